/* One fine row of W: its tentative weights, and a step of the flow. */
#ifndef RBAMG_KERNELS_FLOW_H
#define RBAMG_KERNELS_FLOW_H

#include "kernels/accumulator.h"
#include "kernels/prefetch.h"
#include "kernels/splitting.h"
#include "kernels/target.h"
#include "kernels/truncation.h"

/* A coarse neighbour gets no tentative weight below the first share of the largest coarse one's
 * entry of T. Below the second share of the row's largest, a neighbour takes no part at all. */
#define RBAMG_TENTATIVE_SHARE 0.4
#define RBAMG_NEGLIGIBLE_SHARE 0.1

/* A row whose weights only a guard brings back gets one below this target. */
#define RBAMG_SINGLE_WEIGHT_TARGET 0.75

/* An ideal row may be this much longer than the others, as it costs the coarse product and the
 * cycle nothing. */
enum { RBAMG_EXTRA_IDEAL_WEIGHTS = 2 };

/* Each fine neighbour reads a row's tentative weights, so a hub's would take quadratic time. */
enum { RBAMG_MOST_TENTATIVE_WEIGHTS = 32 };

/* What the flow needs to know of each fine row. */
typedef struct {
  double *target;     /* the constant after one sweep on the fine points: the sum of the weights */
  double *reach;      /* the sum of the entries of T behind the tentative weights */
  double *negligible; /* the size that an entry of T must exceed to flow; negative in a final row */
} rbamg_row_facts;

RBAMG_KERNEL bool rbamg_flows_through(rbamg_row row, int k, int i, double inverse_diagonal,
                                      double negligible) {
  return (fabs(inverse_diagonal * row.value[k]) > negligible) & (row.column[k] != i);
}

/* The sizes of a row's negative entries of T. */
typedef struct {
  double sum, largest;
} rbamg_opposed_entries;

/* Negligible ones do not count, as the matrix of the dual flow may lack them. */
RBAMG_KERNEL rbamg_opposed_entries rbamg_opposed_in_flow(rbamg_row row, int i,
                                                         double inverse_diagonal,
                                                         double negligible) {
  rbamg_opposed_entries opposed = {0, 0};
  for (int k = 0; k < row.length; k++) {
    const double size = rbamg_flows_through(row, k, i, inverse_diagonal, negligible) *
                        rbamg_positive_part(inverse_diagonal * row.value[k]);
    opposed.sum += size;
    opposed.largest = rbamg_larger(opposed.largest, size);
  }
  return opposed;
}

/* Lists the entries of T_fc from which row i starts, unscaled, and notes the row's facts. A row
 * with a few strong coarse neighbours and no others is final at once: its weights are ideal.
 * coarse_index is negative at fine points. Returns their number; the outputs need room for the row.
 * row_sum is NULL, or has the sums of the whole rows where these lack their negligible entries.
 * `guarded` says that the level's sweeps enlarge their pivots. */
RBAMG_KERNEL int rbamg_tentative_row(rbamg_row row, int i, double inverse_diagonal, bool guarded,
                                     double stretch_mark, const double *row_sum,
                                     const int *coarse_index, rbamg_truncation truncation,
                                     rbamg_row_facts facts, int *RBAMG_RESTRICT column,
                                     double *RBAMG_RESTRICT weight) {
  size_t count = 0;
  double listed = 1; /* cancels the diagonal's own term */
  double largest = 0;
  const double marking = rbamg_marking_entry(stretch_mark);
  int marks = -1; /* the diagonal counts as one */
  for (int k = 0; k < row.length; k++) {
    const int c = coarse_index[row.column[k]];
    const double t = -inverse_diagonal * row.value[k];
    column[count] = c;
    weight[count] = t;
    count += c >= 0;
    listed += t;
    largest = rbamg_larger(largest, t);
    if (stretch_mark > 0) { /* compilers lift this out of the loop */
      marks += t < marking;
    }
  }
  const double plain = row_sum ? 1 - inverse_diagonal * row_sum[i] : listed;
  const double negligible = RBAMG_NEGLIGIBLE_SHARE * RBAMG_TIE_MARGIN * largest;
  rbamg_opposed_entries opposed = {0, 0};
  if (marks > 0 || (guarded && plain < RBAMG_TIE_MARGIN)) {
    opposed = rbamg_opposed_in_flow(row, i, inverse_diagonal, negligible);
  }
  const bool marked = -opposed.largest < marking;
  const double target = rbamg_row_target(plain, opposed.sum, guarded, marked);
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
    facts.negligible[i] = -1;
    return (int)count;
  }
  if (guarded && plain <= RBAMG_SMALLEST_TARGET && target > RBAMG_SMALLEST_TARGET &&
      target < RBAMG_TIE_MARGIN * RBAMG_SINGLE_WEIGHT_TARGET && bound > negligible) {
    facts.reach[i] = target;
    facts.negligible[i] = -1;
    const rbamg_truncation single = {1, 0};
    return rbamg_truncate_positive((int)count, column, weight, single, 0, target);
  }
  const bool stretched = marked && rbamg_heeds_stretching(truncation, stretch_mark);
  const double share = stretched && !guarded ? RBAMG_MOST_CANCELLED_SHARE : RBAMG_TENTATIVE_SHARE;
  bound = rbamg_larger(RBAMG_TIE_MARGIN * share * bound, negligible);
  const size_t kept = rbamg_keep_above(count, column, weight, bound);
  double reach = 0;
  for (size_t k = 0; k < kept; k++) {
    reach += weight[k];
  }
  facts.reach[i] = reach;
  const double cancelled = rbamg_cancelled_size(largest, opposed.largest);
  facts.negligible[i] = rbamg_larger(negligible, stretched * RBAMG_TIE_MARGIN * cancelled);
  return rbamg_keep_largest((int)kept, column, weight,
                            truncation.most_entries > RBAMG_MOST_TENTATIVE_WEIGHTS
                                ? truncation.most_entries
                                : RBAMG_MOST_TENTATIVE_WEIGHTS);
}

/* Places in a row: its fine neighbours stand before `fine`, and its coarse ones after `coarse`. */
typedef struct {
  ptrdiff_t fine, coarse;
} rbamg_neighbour_ends;

/* Lists the fine neighbours in the flow from the front and the coarse ones from the back, without a
 * branch. `neighbours` has room for the row. */
RBAMG_KERNEL rbamg_neighbour_ends rbamg_list_neighbours(rbamg_row row, int i,
                                                        double inverse_diagonal, double negligible,
                                                        const int *coarse_index,
                                                        int *RBAMG_RESTRICT neighbours) {
  rbamg_neighbour_ends ends = {0, row.length - 1};
  for (int k = 0; k < row.length; k++) {
    const ptrdiff_t counts = rbamg_flows_through(row, k, i, inverse_diagonal, negligible);
    const ptrdiff_t is_fine = counts & ((uint32_t)coarse_index[row.column[k]] >> 31);
    neighbours[ends.fine] = neighbours[ends.coarse] = k;
    ends.fine += is_fine;
    ends.coarse -= counts - is_fine;
  }
  return ends;
}

/* Also fetches ahead: later rows have their neighbours just past this one's. */
RBAMG_KERNEL rbamg_row rbamg_weights_of_neighbour(const rbamg_overlap *rows, rbamg_row_facts facts,
                                                  int k) {
  const rbamg_row weights = rbamg_overlap_row(rows, k);
  RBAMG_PREFETCH(facts.target + k, 128);
  RBAMG_PREFETCH(facts.reach + k, 128);
  RBAMG_PREFETCH(rows->own.start, k * sizeof(size_t) + 128);
  RBAMG_PREFETCH(weights.column, 128);
  RBAMG_PREFETCH(weights.value, 192);
  return weights;
}

/* Whether fine neighbour k, with t = T_ik, passes its weights on, and by what factor.
 *
 * It depends on i about as much as i on it. The share of T_ik that comes straight back,
 * T_ik / (reach_k + T_ik), is left out, and the final scaling restores it to all weights. */
RBAMG_KERNEL bool rbamg_passes_weights(rbamg_row_facts facts, const double *mass, int k, double t,
                                       double *target, double *factor) {
  if (facts.target[k] == 0) { /* a boundary value, where the error is zero */
    *target -= rbamg_positive_part(t);
  } else if (facts.reach[k] > 0) {
    *factor = t * mass[k] / (facts.reach[k] + rbamg_positive_part(t));
    return true;
  }
  return false;
}

/* Accumulates row i of T_fc + T_ff W, and returns the number of touched columns.
 * The rows of W are `rows` times mass / reach. `neighbours` is work, with room for the row. */
RBAMG_KERNEL int rbamg_flow_row(rbamg_row row, int i, double inverse_diagonal,
                                const int *coarse_index, rbamg_row_facts facts,
                                const rbamg_overlap *rows, const double *mass,
                                rbamg_accumulator accumulator, int *RBAMG_RESTRICT neighbours,
                                double *target) {
  const rbamg_neighbour_ends ends = rbamg_list_neighbours(
      row, i, inverse_diagonal, facts.negligible[i], coarse_index, neighbours);
  int count = 0;
  for (ptrdiff_t n = row.length - 1; n > ends.coarse; n--) {
    const int c = coarse_index[row.column[neighbours[n]]];
    const double t = -inverse_diagonal * row.value[neighbours[n]];
    accumulator.touched[count++] = c;
    accumulator.sum[c] = t;
    accumulator.fresh[c] = false;
  }
  *target = facts.target[i];
  for (ptrdiff_t n = 0; n < ends.fine; n++) {
    const int k = row.column[neighbours[n]];
    const double t = -inverse_diagonal * row.value[neighbours[n]];
    const rbamg_row weights = rbamg_weights_of_neighbour(rows, facts, k);
    double factor = 0;
    if (rbamg_passes_weights(facts, mass, k, t, target, &factor)) {
      count = rbamg_accumulate(accumulator, count, factor, weights);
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

#endif
