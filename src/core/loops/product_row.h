/* One row of the coarse product: a row of RA, and that times P. */
#ifndef RBAMG_CORE_LOOPS_PRODUCT_ROW_H
#define RBAMG_CORE_LOOPS_PRODUCT_ROW_H

#include "core/loops/lanes.h"
#include "core/loops/product_loops.h"
#include "kernels/prefetch.h"

/* The rows of A that R asks for lie in too many streams for the processor to foresee. */
RBAMG_PREFETCHER void rbamg_fetch_rows_ahead(const rbamg_product *in, size_t entry,
                                             const double *sums) {
  enum { ROWS_AHEAD = 16, STARTS_AHEAD = 32 };
  const rbamg_csr *A = &in->A.own;
  if (entry + STARTS_AHEAD >= rbamg_csr_entries(&in->R)) {
    return;
  }
  const int later = in->R.column[entry + STARTS_AHEAD];
  const int i = in->R.column[entry + ROWS_AHEAD];
  if (later >= A->rows || i >= A->rows) {
    return;
  }
  const size_t first = A->start[i];
  RBAMG_PREFETCH(A->start + later, 0);
  RBAMG_PREFETCH(A->column + first, 0);
  RBAMG_PREFETCH(A->column + first, 64);
  RBAMG_PREFETCH(A->value + first, 0);
  RBAMG_PREFETCH(A->value + first, 64);
  RBAMG_PREFETCH(A->value + first, 128);
  RBAMG_PREFETCH(sums + i, 64);
}

/* Rows of P differ in length at random, so a loop over each would be mispredicted. The usual ones
 * are copied to a list four entries at a time, and the list is added in one loop. */
RBAMG_INLINE int rbamg_interpolate_sums(rbamg_accumulator fine, int reached, const rbamg_overlap *P,
                                        rbamg_accumulator coarse) {
  enum { BATCH = 128, WIDTH = RBAMG_LANES };
  int column[WIDTH * BATCH];
  double term[WIDTH * BATCH];
  const rbamg_csr own = P->own;
  const size_t entries = rbamg_csr_entries(&own);
  int count = 0;
  for (int done = 0; done < reached; done += BATCH) {
    size_t listed = 0;
    for (int k = done, end = reached - done > BATCH ? done + BATCH : reached; k < end; k++) {
      const int j = fine.touched[k];
      const double sum = rbamg_take_sum(fine, j);
      if (__builtin_expect(j >= own.rows || own.start[j + 1] - own.start[j] > WIDTH ||
                               own.start[j] + WIDTH > entries,
                           0)) {
        count = rbamg_accumulate(coarse, count, sum, rbamg_overlap_row(P, j));
        continue;
      }
      const rbamg_row weights = rbamg_row_of(&own, j);
      RBAMG_PREFETCH(own.start + j, 128);
      RBAMG_PREFETCH(weights.column, 128);
      RBAMG_PREFETCH(weights.value, 192);
      memcpy(column + listed, weights.column, WIDTH * sizeof *column);
      rbamg_store(term + listed, sum * rbamg_load(weights.value));
      listed += weights.length;
    }
    count = rbamg_accumulate(coarse, count, 1, (rbamg_row){(int)listed, column, term});
  }
  return count;
}

/* The place of the one entry in a row of R that is not eliminated, or -1. */
RBAMG_INLINE int rbamg_lone_source(rbamg_row restriction, const bool *eliminated) {
  int sources = 0;
  int last = 0;
  for (int k = 0; k < restriction.length && sources < 2; k++) {
    sources += !eliminated[restriction.column[k]];
    last = eliminated[restriction.column[k]] ? last : k;
  }
  return sources == 1 ? last : -1;
}

/* Leaves row c in `coarse`, and returns its number of touched columns. */
RBAMG_INLINE int rbamg_triple_product_row(const rbamg_product *in, int c, rbamg_accumulator fine,
                                          rbamg_accumulator coarse) {
  const rbamg_row restriction = rbamg_row_of(&in->R, c);
  const int lone = rbamg_lone_source(restriction, in->eliminated);
  if (lone >= 0) { /* the row of RA is a row of A */
    int count = 0;
    const rbamg_row row = rbamg_overlap_row(&in->A, restriction.column[lone]);
    for (int k = 0; k < row.length; k++) {
      const rbamg_row weights = rbamg_overlap_row(&in->P, row.column[k]);
      count = rbamg_accumulate(coarse, count, restriction.value[lone] * row.value[k], weights);
    }
    return count;
  }
  int reached = 0;
  for (int r = 0; r < restriction.length; r++) {
    const int i = restriction.column[r];
    rbamg_fetch_rows_ahead(in, in->R.start[c] + r, fine.sum);
    if (!in->eliminated[i]) {
      reached = rbamg_accumulate(fine, reached, restriction.value[r], rbamg_overlap_row(&in->A, i));
    }
  }
  return rbamg_interpolate_sums(fine, reached, &in->P, coarse);
}

#endif
