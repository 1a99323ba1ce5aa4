/* The target of a fine row: what its weights add up to. */
#ifndef RBAMG_KERNELS_TARGET_H
#define RBAMG_KERNELS_TARGET_H

#include "kernels/row.h"

/* Negative entries of T from convection, up to this sum, leave a row's target as it is. */
#define RBAMG_SLIGHT_CONVECTION 0.5

/* Weights that only a guard brings back fill the coarse operator: a row gets none below this. */
#define RBAMG_LEAST_GUARDED_TARGET 0.3

/* A smaller sum of weights is the rounding error of zero. */
#define RBAMG_SMALLEST_TARGET 1e-12

/* The constant after one sweep on the fine points. */
RBAMG_KERNEL double rbamg_flow_target(rbamg_row row, double inverse_diagonal) {
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    sum += row.value[k];
  }
  return inverse_diagonal != 0 ? 1 - inverse_diagonal * sum : 0;
}

/* The constant after one sweep whose pivot is larger by this share. */
RBAMG_KERNEL double rbamg_damped_target(double target, double added) {
  return added > 0 ? 1 - (1 - target) / (1 + added) : target;
}

/* A sweep with an enlarged pivot takes less off the constant than T does. With T's own target, the
 * mass of a time step would cancel the weights, and the correction would be an unguarded sweep. */
RBAMG_KERNEL double rbamg_guarded_target(double target, double opposed) {
  /* Negative entries that no positive ones balance are the mass's, and need no guard. */
  const double guarded =
      rbamg_damped_target(target, opposed + rbamg_smaller(target, 0) - RBAMG_SLIGHT_CONVECTION);
  return guarded > RBAMG_TIE_MARGIN * RBAMG_LEAST_GUARDED_TARGET ? guarded : target;
}

/* The sum of a row's weights, from that of its entries of T. Beside a boundary, a stretched row
 * has lost positive entries and kept the negative ones that cancelled them. With those on its
 * diagonal, it interpolates linearly again. */
RBAMG_KERNEL double rbamg_row_target(double sum, double opposed, bool guarded, bool marked) {
  if (sum >= RBAMG_TIE_MARGIN) {
    return sum;
  }
  return guarded ? rbamg_guarded_target(sum, opposed) : rbamg_damped_target(sum, marked * opposed);
}

#endif
