/* Relaxation x <- x + M(b - Ax) with a diagonal M, one row at a time. */
#ifndef RBAMG_KERNELS_RELAXATION_H
#define RBAMG_KERNELS_RELAXATION_H

#include "kernels/row.h"

typedef struct {
  double diagonal;
  double sum, magnitude; /* of all entries, and of their sizes */
} rbamg_row_survey;

RBAMG_KERNEL rbamg_row_survey rbamg_survey_row(rbamg_row row, int i) {
  rbamg_row_survey survey = {0, 0, 0};
  int position = -1;
  for (int k = 0; k < row.length; k++) {
    position = row.column[k] == i ? k : position;
    survey.sum += row.value[k];
    survey.magnitude += fabs(row.value[k]);
  }
  survey.diagonal = position < 0 ? 0 : row.value[position];
  return survey;
}

/* The sum of the row of |T|. */
RBAMG_KERNEL double rbamg_total_coupling(rbamg_row_survey survey, double inverse_diagonal) {
  return survey.magnitude * fabs(inverse_diagonal) - 1;
}

/* The size of the row's negative entries of T: those of A that share the diagonal's sign. */
RBAMG_KERNEL double rbamg_opposed_coupling(rbamg_row_survey survey, double inverse_diagonal) {
  return (survey.magnitude * fabs(inverse_diagonal) + survey.sum * inverse_diagonal) / 2 - 1;
}

/* Gauss-Seidel can diverge on a nonsymmetric matrix with more opposed coupling than this. */
#define RBAMG_HARMLESS_OPPOSITION 0.1

/* Central differences of convection give T imaginary eigenvalues of up to 1 + 2 opposed, and a
 * sweep is just stable with all of the opposed coupling added to the diagonal. */
RBAMG_KERNEL double rbamg_safe_weight(double opposed, double inverse_diagonal) {
  const double added = rbamg_smaller(opposed, 3 * (opposed - RBAMG_HARMLESS_OPPOSITION));
  return added > 0 ? inverse_diagonal / (1 + added) : inverse_diagonal;
}

/* M for l1-Jacobi: the reciprocal of the row's l1 norm, with the diagonal's sign. */
RBAMG_KERNEL double rbamg_l1_jacobi_weight(rbamg_row row, int i) {
  const rbamg_row_survey survey = rbamg_survey_row(row, i);
  return survey.diagonal == 0 ? 0 : copysign(1 / survey.magnitude, survey.diagonal);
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
