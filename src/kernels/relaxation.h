/* Relaxation x <- x + M(b - Ax) with a diagonal M, one row at a time. */
#ifndef RBAMG_KERNELS_RELAXATION_H
#define RBAMG_KERNELS_RELAXATION_H

#include "kernels/row.h"

/* The diagonal entry of row i, and the sum of the magnitudes of all its entries. */
RBAMG_KERNEL double rbamg_diagonal_of(rbamg_row row, int i, double *magnitude) {
  int position = -1;
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    position = row.column[k] == i ? k : position;
    sum += fabs(row.value[k]);
  }
  *magnitude = sum;
  return position < 0 ? 0 : row.value[position];
}

/* M for l1-Jacobi: the reciprocal of the row's l1 norm, with the diagonal's sign. */
RBAMG_KERNEL double rbamg_l1_jacobi_weight(rbamg_row row, int i) {
  double magnitude;
  const double diagonal = rbamg_diagonal_of(row, i, &magnitude);
  return diagonal == 0 ? 0 : copysign(1 / magnitude, diagonal);
}

/* M for Gauss-Seidel. Ghosts of the row's own kind are relaxed at the same moment as the row; where
 * they weigh much, a larger diagonal keeps the sweep convergent on any definite matrix. */
RBAMG_KERNEL double rbamg_gauss_seidel_weight(rbamg_row row, int i, int owned,
                                              const signed char *kind, double inverse_diagonal) {
  double simultaneous = 0;
  for (int k = 0; k < row.length; k++) {
    if (row.column[k] >= owned && kind[row.column[k]] == kind[i]) {
      simultaneous += fabs(row.value[k] * inverse_diagonal);
    }
  }
  return simultaneous > 2.0 / 3 ? inverse_diagonal / (1 + simultaneous / 2) : inverse_diagonal;
}

/* The relaxed value of x_i. */
RBAMG_KERNEL double rbamg_relax_row(rbamg_row row, int i, double weight, double b,
                                    const double *x) {
  return x[i] + weight * (b - rbamg_row_dot(row, x));
}

#endif
