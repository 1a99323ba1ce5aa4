/* The weights that a row of W keeps. */
#ifndef RBAMG_KERNELS_TRUNCATION_H
#define RBAMG_KERNELS_TRUNCATION_H

#include "kernels/stretching.h"
#include "kernels/target.h"

typedef struct {
  int most_entries;
  double threshold; /* share of the row's largest weight below which a weight is dropped */
} rbamg_truncation;

RBAMG_KERNEL bool rbamg_heeds_stretching(rbamg_truncation truncation, double stretch_mark) {
  return stretch_mark > 0 && truncation.threshold > RBAMG_PRECISE_THRESHOLD;
}

/* Keeps the weights above the bound, in their order. Returns their number. */
RBAMG_KERNEL size_t rbamg_keep_above(size_t count, int *RBAMG_RESTRICT column,
                                     double *RBAMG_RESTRICT weight, double bound) {
  size_t kept = 0;
  for (size_t k = 0; k < count; k++) {
    const double w = weight[k];
    column[kept] = column[k];
    weight[kept] = w;
    kept += w > bound;
  }
  return kept;
}

/* Drops the smallest weights, of equal ones the last, until few enough are left. They are taken in
 * one at a time, so the time is linear in a row that is coupled to the whole matrix. */
RBAMG_KERNEL int rbamg_keep_largest(int count, int *RBAMG_RESTRICT column,
                                    double *RBAMG_RESTRICT weight, int most_entries) {
  for (int next = most_entries; next < count; next++) {
    column[most_entries] = column[next];
    weight[most_entries] = weight[next];
    int smallest = most_entries;
    double bound = RBAMG_TIE_MARGIN * fabs(weight[smallest]);
    for (int k = most_entries - 1; k >= 0; k--) {
      smallest = fabs(weight[k]) < bound ? k : smallest;
      bound = rbamg_smaller(bound, RBAMG_TIE_MARGIN * fabs(weight[k]));
    }
    for (int k = smallest; k < most_entries; k++) {
      column[k] = column[k + 1];
      weight[k] = weight[k + 1];
    }
  }
  return count < most_entries ? count : most_entries;
}

/* Keeps the largest positive weights, scaled to add up to the target. Returns their number. */
RBAMG_KERNEL int rbamg_truncate_positive(int count, int *RBAMG_RESTRICT column,
                                         double *RBAMG_RESTRICT weight, rbamg_truncation truncation,
                                         double stretch_mark, double target) {
  double largest = 0;
  double least = 0;
  for (int k = 0; k < count; k++) {
    largest = rbamg_larger(largest, weight[k]);
    least = rbamg_smaller(least, weight[k]);
  }
  /* A negative weight that is dropped takes along the positive ones that it may have cancelled. */
  const double cancelled = rbamg_heeds_stretching(truncation, stretch_mark)
                               ? rbamg_smaller(-least, RBAMG_MOST_CANCELLED_SHARE * largest)
                               : 0;
  const double bound = RBAMG_TIE_MARGIN * rbamg_larger(truncation.threshold * largest, cancelled);
  const size_t listed = rbamg_keep_above((size_t)count, column, weight, bound);
  const int kept = target > RBAMG_SMALLEST_TARGET
                       ? rbamg_keep_largest((int)listed, column, weight, truncation.most_entries)
                       : 0;
  double sum = 0;
  for (int k = 0; k < kept; k++) {
    sum += weight[k];
  }
  const double factor = kept > 0 ? target / sum : 0;
  for (int k = 0; k < kept; k++) {
    weight[k] *= factor;
  }
  return kept;
}

/* Keeps the largest weights of either sign, and spreads over them what the row's sum then lacks of
 * the target, in proportion to their size. Returns their number. */
RBAMG_KERNEL int rbamg_truncate_row(int count, int *RBAMG_RESTRICT column,
                                    double *RBAMG_RESTRICT weight, rbamg_truncation truncation,
                                    double target) {
  double largest = 0;
  for (int k = 0; k < count; k++) {
    largest = rbamg_larger(largest, fabs(weight[k]));
  }
  const double bound = truncation.threshold * RBAMG_TIE_MARGIN * largest;
  int kept = 0;
  for (int k = 0; k < count; k++) {
    column[kept] = column[k];
    weight[kept] = weight[k];
    kept += fabs(weight[k]) >= bound;
  }
  kept = rbamg_keep_largest(kept, column, weight, truncation.most_entries);
  double sum = 0;
  double size = 0;
  for (int k = 0; k < kept; k++) {
    sum += weight[k];
    size += fabs(weight[k]);
  }
  const double share = size > 0 ? (target - sum) / size : 0;
  for (int k = 0; k < kept; k++) {
    weight[k] += share * fabs(weight[k]);
  }
  return kept;
}

#endif
