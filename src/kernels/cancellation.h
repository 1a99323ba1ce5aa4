/* Coarse rows whose terms have cancelled.
 *
 * A part of the domain with a null vector of its own, such as a sealed pocket of fluid, may shrink
 * to one point above the coarsest level. Its row is then rounding error, which relaxation would
 * divide by. */
#ifndef RBAMG_KERNELS_CANCELLATION_H
#define RBAMG_KERNELS_CANCELLATION_H

#include "kernels/relaxation.h"

/* The rounding that the products of all finer levels can leave, as a share of an entry's terms. */
#define RBAMG_COARSE_NOISE 1e-11

/* Whether a coarse diagonal entry is far below one of its terms, as it is in few rows. */
RBAMG_KERNEL bool rbamg_has_cancelled(double diagonal, double term) {
  return 64 * fabs(diagonal) < fabs(term);
}

/* Looks at the rows of A that interpolate from one point only, as all in a shrunken part do. */
RBAMG_KERNEL bool rbamg_row_has_cancelled(rbamg_row restriction, const rbamg_overlap *A,
                                          const rbamg_csr *P, double diagonal) {
  double term = 0;
  for (int r = 0; r < restriction.length; r++) {
    const int i = restriction.column[r];
    if (i >= P->rows || rbamg_row_of(P, i).length == 1) {
      const rbamg_row row = rbamg_overlap_row(A, i);
      for (int k = 0; k < row.length; k++) {
        term = rbamg_larger(term, fabs(restriction.value[r] * row.value[k]));
      }
    }
  }
  return rbamg_has_cancelled(diagonal, term);
}

/* Takes the rounding out of row c, where `terms` is entry (c, c) of R diag(A) P. That replaces a
 * diagonal which is mere rounding, and so holds the point still. In another row the sum may be mere
 * rounding, and later levels could not tell, as their terms are smaller. */
RBAMG_KERNEL void rbamg_remove_noise(int c, double terms, int length, const int *column,
                                     double *value) {
  const rbamg_row row = {length, column, value};
  const rbamg_row_survey survey = rbamg_survey_row(row, c);
  const double noise = RBAMG_COARSE_NOISE * fabs(terms);
  const bool vanishes = fabs(survey.diagonal) < noise;
  if (vanishes || fabs(survey.sum) < rbamg_smaller(noise, 1e-3 * fabs(survey.diagonal))) {
    for (int k = 0; k < length; k++) {
      if (column[k] == c) {
        value[k] = vanishes ? terms : value[k] - survey.sum;
      }
    }
  }
}

#endif
