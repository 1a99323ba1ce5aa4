/* One fine row of W: its tentative weights, a step of the flow, and its truncation. */
#ifndef RBAMG_KERNELS_FLOW_H
#define RBAMG_KERNELS_FLOW_H

#include "kernels/accumulator.h"
#include "kernels/prefetch.h"
#include "kernels/splitting.h"

/* A coarse neighbour gets no tentative weight below the first share of the largest coarse one's
 * entry of T. Below the second share of the row's largest, a neighbour takes no part at all. */
#define RBAMG_TENTATIVE_SHARE 0.4
#define RBAMG_NEGLIGIBLE_SHARE 0.1

/* Negative entries of T from convection, up to this sum, leave a row's target as it is. */
#define RBAMG_SLIGHT_CONVECTION 0.5

/* Weights that only a guard brings back fill the coarse operator. A row gets none below the first
 * target, and one below the second. */
#define RBAMG_LEAST_GUARDED_TARGET 0.3
#define RBAMG_SINGLE_WEIGHT_TARGET 0.75

/* A smaller sum of weights is the rounding error of zero. */
#define RBAMG_SMALLEST_TARGET 1e-12

/* An ideal row may be this much longer than the others, as it costs the coarse product and the
 * cycle nothing. */
enum { RBAMG_EXTRA_IDEAL_WEIGHTS = 2 };

/* Each fine neighbour reads a row's tentative weights, so a hub's would take quadratic time. */
enum { RBAMG_MOST_TENTATIVE_WEIGHTS = 32 };

typedef struct {
  int most_entries;
  double threshold; /* share of the row's largest weight below which a weight is dropped */
} rbamg_truncation;

/* What the flow needs to know of each fine row. */
typedef struct {
  double *target;  /* the constant after one sweep on the fine points: the sum of the weights */
  double *reach;   /* the sum of the entries of T behind the tentative weights */
  double *largest; /* entry of T; negative where the row is final already */
} rbamg_row_facts;

/* Whether entry k of row i takes part in the flow. `largest` is that of the row's facts. */
RBAMG_KERNEL bool rbamg_flows_through(rbamg_row row, int k, int i, double inverse_diagonal,
                                      double largest) {
  const double negligible = RBAMG_NEGLIGIBLE_SHARE * RBAMG_TIE_MARGIN * largest;
  return (fabs(inverse_diagonal * row.value[k]) > negligible) & (row.column[k] != i);
}

/* A sweep with an enlarged pivot takes less off the constant than T does. With T's own target, the
 * mass of a time step would cancel the weights, and the correction would be an unguarded sweep. */
RBAMG_KERNEL double rbamg_guarded_target(rbamg_row row, int i, double inverse_diagonal,
                                         double largest, double target) {
  double opposed = 0;
  for (int k = 0; k < row.length; k++) {
    opposed += rbamg_flows_through(row, k, i, inverse_diagonal, largest) *
               rbamg_positive_part(inverse_diagonal * row.value[k]);
  }
  /* Negative entries that no positive ones balance are the mass's, and need no guard. */
  const double added = opposed + rbamg_smaller(target, 0) - RBAMG_SLIGHT_CONVECTION;
  const double guarded = added > 0 ? 1 - (1 - target) / (1 + added) : target;
  return guarded > RBAMG_TIE_MARGIN * RBAMG_LEAST_GUARDED_TARGET ? guarded : target;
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
                                         double target) {
  double bound = 0;
  for (int k = 0; k < count; k++) {
    bound = rbamg_larger(bound, weight[k]);
  }
  bound *= truncation.threshold * RBAMG_TIE_MARGIN;
  size_t listed = 0;
  for (int k = 0; k < count; k++) {
    const double w = weight[k];
    column[listed] = column[k];
    weight[listed] = w;
    listed += w > bound;
  }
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

/* Lists the entries of T_fc from which row i starts, unscaled, and notes the row's facts. A row
 * with a few strong coarse neighbours and no others is final at once: its weights are ideal.
 * coarse_index is negative at fine points. Returns their number; the outputs need room for the row.
 * row_sum is NULL, or has the sums of the whole rows where these lack their negligible entries.
 * `guarded` says that the level's sweeps enlarge their pivots. */
RBAMG_KERNEL int rbamg_tentative_row(rbamg_row row, int i, double inverse_diagonal, bool guarded,
                                     const double *row_sum, const int *coarse_index,
                                     rbamg_truncation truncation, rbamg_row_facts facts,
                                     int *RBAMG_RESTRICT column, double *RBAMG_RESTRICT weight) {
  size_t count = 0;
  double listed = 1; /* cancels the diagonal's own term */
  double largest = 0;
  for (int k = 0; k < row.length; k++) {
    const int c = coarse_index[row.column[k]];
    const double t = -inverse_diagonal * row.value[k];
    column[count] = c;
    weight[count] = t;
    count += c >= 0;
    listed += t;
    largest = rbamg_larger(largest, t);
  }
  const double plain = row_sum ? 1 - inverse_diagonal * row_sum[i] : listed;
  const double target = guarded && plain < RBAMG_TIE_MARGIN
                            ? rbamg_guarded_target(row, i, inverse_diagonal, largest, plain)
                            : plain;
  facts.target[i] = target > RBAMG_SMALLEST_TARGET && inverse_diagonal != 0 ? target : 0;
  double bound = 0;
  double least = largest;
  for (size_t k = 0; k < count; k++) {
    bound = rbamg_larger(bound, weight[k]);
    least = rbamg_smaller(least, weight[k]);
  }
  if ((int)count + 1 == row.length && fabs(target - listed) < RBAMG_SMALLEST_TARGET &&
      (int)count - RBAMG_EXTRA_IDEAL_WEIGHTS <= truncation.most_entries &&
      least > truncation.threshold * RBAMG_TIE_MARGIN * largest) {
    facts.reach[i] = target;
    facts.largest[i] = -1;
    return (int)count;
  }
  if (plain <= RBAMG_SMALLEST_TARGET && target > RBAMG_SMALLEST_TARGET &&
      target < RBAMG_TIE_MARGIN * RBAMG_SINGLE_WEIGHT_TARGET &&
      bound > RBAMG_NEGLIGIBLE_SHARE * RBAMG_TIE_MARGIN * largest) {
    facts.reach[i] = target;
    facts.largest[i] = -1;
    const rbamg_truncation single = {1, 0};
    return rbamg_truncate_positive((int)count, column, weight, single, target);
  }
  bound = RBAMG_TIE_MARGIN *
          rbamg_larger(RBAMG_TENTATIVE_SHARE * bound, RBAMG_NEGLIGIBLE_SHARE * largest);
  size_t kept = 0;
  for (size_t k = 0; k < count; k++) {
    const double t = weight[k];
    column[kept] = column[k];
    weight[kept] = t;
    kept += t > bound;
  }
  double reach = 0;
  for (size_t k = 0; k < kept; k++) {
    reach += weight[k];
  }
  facts.reach[i] = reach;
  facts.largest[i] = largest;
  return rbamg_keep_largest((int)kept, column, weight,
                            truncation.most_entries > RBAMG_MOST_TENTATIVE_WEIGHTS
                                ? truncation.most_entries
                                : RBAMG_MOST_TENTATIVE_WEIGHTS);
}

/* Accumulates row i of T_fc + T_ff W, and returns the number of touched columns.
 *
 * A fine neighbour k depends on i about as much as i on k. The share of T_ik that comes straight
 * back, T_ik / (reach_k + T_ik), is left out, and the final scaling restores it to all weights.
 * The rows of W are `rows` times mass / reach. `neighbours` is work, with room for the row. */
RBAMG_KERNEL int rbamg_flow_row(rbamg_row row, int i, double inverse_diagonal,
                                const int *coarse_index, rbamg_row_facts facts,
                                const rbamg_overlap *rows, const double *mass,
                                rbamg_accumulator accumulator, int *RBAMG_RESTRICT neighbours,
                                double *target) {
  /* Fine neighbours are listed from the front and coarse ones from the back, without a branch. */
  const double largest = facts.largest[i];
  ptrdiff_t fine = 0;
  ptrdiff_t coarse = row.length - 1;
  for (int k = 0; k < row.length; k++) {
    const ptrdiff_t counts = rbamg_flows_through(row, k, i, inverse_diagonal, largest);
    const ptrdiff_t is_fine = counts & ((uint32_t)coarse_index[row.column[k]] >> 31);
    neighbours[fine] = neighbours[coarse] = k;
    fine += is_fine;
    coarse -= counts - is_fine;
  }
  int count = 0;
  for (ptrdiff_t n = row.length - 1; n > coarse; n--) {
    const int c = coarse_index[row.column[neighbours[n]]];
    const double t = -inverse_diagonal * row.value[neighbours[n]];
    accumulator.touched[count++] = c;
    accumulator.sum[c] = t;
    accumulator.fresh[c] = false;
  }
  *target = facts.target[i];
  for (ptrdiff_t n = 0; n < fine; n++) {
    const int k = row.column[neighbours[n]];
    const double t = -inverse_diagonal * row.value[neighbours[n]];
    const rbamg_row weights = rbamg_overlap_row(rows, k);
    /* Later rows have their neighbours just past this one's. */
    RBAMG_PREFETCH(facts.target + k, 128);
    RBAMG_PREFETCH(facts.reach + k, 128);
    RBAMG_PREFETCH(rows->own.start, k * sizeof(size_t) + 128);
    RBAMG_PREFETCH(weights.column, 128);
    RBAMG_PREFETCH(weights.value, 192);
    if (facts.target[k] == 0) { /* a boundary value, where the error is zero */
      *target -= rbamg_positive_part(t);
    } else if (facts.reach[k] > 0) {
      count = rbamg_accumulate(accumulator, count,
                               t * mass[k] / (facts.reach[k] + rbamg_positive_part(t)), weights);
    }
  }
  return count;
}

/* The row of the ideal restriction for coarse row i, where A_ff is diagonal. Returns its length. */
RBAMG_KERNEL int rbamg_ideal_restriction_row(rbamg_row row, int i, double scale,
                                             const signed char *kind,
                                             const double *inverse_diagonal,
                                             int *RBAMG_RESTRICT column,
                                             double *RBAMG_RESTRICT value) {
  int count = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    column[count] = j;
    value[count] = j == i ? scale : -scale * row.value[k] * inverse_diagonal[j];
    count += j == i || kind[j] == RBAMG_FINE;
  }
  return count;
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

/* The constant after one sweep on the fine points. */
RBAMG_KERNEL double rbamg_flow_target(rbamg_row row, double inverse_diagonal) {
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    sum += row.value[k];
  }
  return inverse_diagonal != 0 ? 1 - inverse_diagonal * sum : 0;
}

#endif
