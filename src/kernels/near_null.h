/* Makes the weights of one fine node reproduce near-null vectors. */
#ifndef RBAMG_KERNELS_NEAR_NULL_H
#define RBAMG_KERNELS_NEAR_NULL_H

#include "kernels/row.h"

/* On a node's coarse points, a vector with less than this share of its square norm outside the
 * span of the earlier vectors is one of their combinations. */
#define RBAMG_DEPENDENT_SHARE 1e-20

/* A vector is passed over where it would change a row's weights by more than this in all, as a
 * rotation does whose axis passes close to all the coarse nodes. */
#define RBAMG_LARGEST_FIT 4.0

/* The rows of a node, dense over the columns that any of them uses. */
typedef struct {
  int rows, columns;
  double *weights;    /* rows x columns */
  const double *ease; /* of each column: how freely its weights change */
  double *directions; /* vectors x columns; those of the vectors fitted so far are orthonormal */
  int fitted;
} rbamg_node_fit;

RBAMG_KERNEL double rbamg_eased_dot(const rbamg_node_fit *fit, const double *x, const double *y) {
  double sum = 0;
  for (int k = 0; k < fit->columns; k++) {
    sum += fit->ease[k] * x[k] * y[k];
  }
  return sum;
}

/* Makes the least change to the weights after which they take `coarse` to the rows' `target`, and
 * do to the vectors fitted earlier what they did before. Overwrites the target. False if the vector
 * is passed over. */
RBAMG_KERNEL bool rbamg_fit_vector(rbamg_node_fit *fit, const double *coarse, double *target) {
  const ptrdiff_t columns = fit->columns;
  double *direction = fit->directions + fit->fitted * columns;
  for (int k = 0; k < columns; k++) {
    direction[k] = coarse[k];
  }
  /* Far from their axis, rotations are nearly translations: one pass would lose their digits. */
  for (int pass = 0; pass < 2 * fit->fitted; pass++) {
    const double *earlier = fit->directions + (pass % fit->fitted) * columns;
    const double overlap = rbamg_eased_dot(fit, direction, earlier);
    for (int k = 0; k < columns; k++) {
      direction[k] -= overlap * earlier[k];
    }
  }
  const double square = rbamg_eased_dot(fit, direction, direction);
  if (!(square > RBAMG_DEPENDENT_SHARE * rbamg_eased_dot(fit, coarse, coarse))) {
    return false;
  }
  const double inverse_norm = 1 / sqrt(square);
  double spread = 0;
  for (int k = 0; k < columns; k++) {
    direction[k] *= inverse_norm;
    spread += fit->ease[k] * fabs(direction[k]);
  }
  for (int r = 0; r < fit->rows; r++) {
    for (int k = 0; k < columns; k++) {
      target[r] -= fit->weights[r * columns + k] * coarse[k];
    }
    target[r] *= inverse_norm;
    if (!(fabs(target[r]) * spread <= RBAMG_LARGEST_FIT)) {
      return false;
    }
  }
  for (int r = 0; r < fit->rows; r++) {
    for (int k = 0; k < columns; k++) {
      fit->weights[r * columns + k] += target[r] * fit->ease[k] * direction[k];
    }
  }
  fit->fitted++;
  return true;
}

#endif
