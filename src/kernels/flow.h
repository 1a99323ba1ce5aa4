/* One fine row of W: its tentative weights, a step of the flow, and its truncation. */
#ifndef RBAMG_KERNELS_FLOW_H
#define RBAMG_KERNELS_FLOW_H

#include "kernels/accumulator.h"
#include "kernels/splitting.h"

typedef struct {
  int most_entries;
  double threshold; /* share of the row's largest weight below which a weight is dropped */
} rbamg_truncation;

/* What the weights of row i should add up to: the constant after one sweep on the fine points. */
RBAMG_KERNEL double rbamg_flow_target(rbamg_row row, double inverse_diagonal) {
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    sum += row.value[k];
  }
  return inverse_diagonal != 0 ? 1 - inverse_diagonal * sum : 0;
}

/* The positive entries of T_fc that reach a share of their largest, scaled to add up to the target.
 * coarse_index is negative at fine points. Returns their number; the outputs need room for the row.
 */
RBAMG_KERNEL int rbamg_tentative_row(rbamg_row row, double inverse_diagonal,
                                     const int *coarse_index, double threshold, double target,
                                     int *RBAMG_RESTRICT column, double *RBAMG_RESTRICT weight) {
  int count = 0;
  for (int k = 0; k < row.length; k++) {
    column[count] = coarse_index[row.column[k]];
    weight[count] = -inverse_diagonal * row.value[k];
    count += (column[count] >= 0) & (weight[count] > 0);
  }
  double largest = 0;
  for (int k = 0; k < count; k++) {
    largest = rbamg_larger(largest, weight[k]);
  }
  const double bound = threshold * RBAMG_TIE_MARGIN * largest;
  int kept = 0;
  double sum = 0;
  for (int k = 0; k < count; k++) {
    const bool keep = weight[k] >= bound;
    sum += keep * weight[k];
    column[kept] = column[k];
    weight[kept] = weight[k];
    kept += keep;
  }
  const double factor = kept > 0 ? target / sum : 0;
  for (int k = 0; k < kept; k++) {
    weight[k] *= factor;
  }
  return kept;
}

/* Accumulates row i of (1 - step) P + step T P, and returns the number of touched columns. */
RBAMG_KERNEL int rbamg_flow_row(rbamg_row row, int i, double inverse_diagonal, double step,
                                const rbamg_overlap *P, rbamg_accumulator accumulator) {
  int count = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    const double weight = j == i ? 1 - step : -step * inverse_diagonal * row.value[k];
    count = rbamg_accumulate(accumulator, count, weight, rbamg_overlap_row(P, j));
  }
  return count;
}

/* Keeps the largest weights, in their order, and spreads over them what the row's sum then lacks of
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
  for (; kept > truncation.most_entries; kept--) {
    int smallest = kept - 1;
    for (int k = kept - 2; k >= 0; k--) {
      smallest = fabs(weight[k]) < RBAMG_TIE_MARGIN * fabs(weight[smallest]) ? k : smallest;
    }
    for (int k = smallest + 1; k < kept; k++) {
      column[k - 1] = column[k];
      weight[k - 1] = weight[k];
    }
  }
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
