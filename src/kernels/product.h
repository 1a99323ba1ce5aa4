/* The rows of A that the coarse product RAP can do without. */
#ifndef RBAMG_KERNELS_PRODUCT_H
#define RBAMG_KERNELS_PRODUCT_H

#include "kernels/row.h"

/* Whether row i of AP vanishes up to rounding because i interpolates ideally from neighbours that
 * are all coarse. The coarse product may skip such rows. */
RBAMG_KERNEL bool rbamg_row_is_eliminated(const rbamg_csr *A, const rbamg_overlap *P, int i) {
  const rbamg_row row = rbamg_row_of(A, i);
  const rbamg_row weights = rbamg_row_of(&P->own, i);
  if (row.length != weights.length + 1) {
    return false;
  }
  double diagonal = 0;
  for (int k = 0; k < row.length; k++) {
    diagonal = row.column[k] == i ? row.value[k] : diagonal;
  }
  int next = 0;
  for (int k = 0; k < row.length; k++) {
    if (row.column[k] == i) {
      continue;
    }
    const rbamg_row source = rbamg_overlap_row(P, row.column[k]);
    if (next == weights.length || source.length != 1 || source.column[0] != weights.column[next]) {
      return false;
    }
    const double term = row.value[k] * source.value[0];
    if (fabs(term + diagonal * weights.value[next++]) > 1e-15 * fabs(term)) {
      return false;
    }
  }
  return true;
}

#endif
