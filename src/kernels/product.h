/* One row of the coarse product RAP. */
#ifndef RBAMG_KERNELS_PRODUCT_H
#define RBAMG_KERNELS_PRODUCT_H

#include "kernels/accumulator.h"
#include "kernels/prefetch.h"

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

/* Leaves one row of RAP in `coarse`, and returns its number of touched columns. */
RBAMG_KERNEL int rbamg_triple_product_row(rbamg_row restriction, const rbamg_overlap *A,
                                          const rbamg_overlap *P, const bool *eliminated,
                                          rbamg_accumulator fine, rbamg_accumulator coarse) {
  int sources = 0;
  int last = 0;
  for (int k = 0; k < restriction.length && sources < 2; k++) {
    sources += !eliminated[restriction.column[k]];
    last = eliminated[restriction.column[k]] ? last : k;
  }
  if (sources == 1) { /* the row of RA is a row of A */
    const rbamg_row row = rbamg_overlap_row(A, restriction.column[last]);
    int count = 0;
    for (int k = 0; k < row.length; k++) {
      count = rbamg_accumulate(coarse, count, restriction.value[last] * row.value[k],
                               rbamg_overlap_row(P, row.column[k]));
    }
    return count;
  }
  int reached = 0;
  for (int k = 0; k < restriction.length; k++) {
    const int i = restriction.column[k];
    if (!eliminated[i]) {
      const rbamg_row row = rbamg_overlap_row(A, i);
      /* The next coarse rows take the rows of A just past this one. */
      RBAMG_PREFETCH(row.column + row.length, 128);
      RBAMG_PREFETCH(row.value + row.length, 256);
      RBAMG_PREFETCH(row.value + row.length, 320);
      reached = rbamg_accumulate(fine, reached, restriction.value[k], row);
    }
  }
  int count = 0;
  for (int k = 0; k < reached; k++) {
    const int j = fine.touched[k];
    count = rbamg_accumulate(coarse, count, rbamg_take_sum(fine, j), rbamg_overlap_row(P, j));
  }
  return count;
}

#endif
