/* A step of the flow for one row, without an accumulator as wide as the level.
 *
 * A small hash table takes its place. The terms are those of rbamg_flow_row, in the same order. */
#ifndef RBAMG_KERNELS_NEIGHBOURHOOD_H
#define RBAMG_KERNELS_NEIGHBOURHOOD_H

#include "kernels/flow.h"

#include <limits.h>

typedef struct {
  rbamg_csr A;
  const double *inverse_diagonal;
  const int *coarse_index;
  rbamg_row_facts facts;
  rbamg_overlap before;
  const double *mass; /* NULL: truncate the rows without a step */
  rbamg_truncation truncation;
  bool guarded;
  double stretch_mark;
} rbamg_flow_inputs;

/* Sums in the order in which their columns were touched. Each array has `slots` items. */
typedef struct {
  int slots, count;
  double *weight;
  int *column;
  int *place; /* the hash table; INT_MAX in an empty slot */
} rbamg_hashed_sums;

/* More than the number of weights that row i can touch. */
RBAMG_KERNEL int rbamg_neighbourhood_slots(const rbamg_flow_inputs *in, int i) {
  const rbamg_row row = rbamg_row_of(&in->A, i);
  int slots = 1 + rbamg_overlap_row(&in->before, i).length;
  for (int k = 0; k < row.length; k++) {
    slots += rbamg_flows_through(row, k, i, in->inverse_diagonal[i], in->facts.negligible[i]) *
             rbamg_overlap_row(&in->before, row.column[k]).length;
  }
  return slots;
}

/* A multiple of 8. */
RBAMG_KERNEL size_t rbamg_neighbourhood_bytes(int row_length, int slots) {
  const size_t of_slot = sizeof(double) + 2 * sizeof(int);
  return (size_t)slots * of_slot + ((size_t)row_length + 1) / 2 * 2 * sizeof(int);
}

/* The term is entered as a new one, which an empty slot then matches: only a collision branches. */
RBAMG_KERNEL void rbamg_add_hashed(rbamg_hashed_sums *sums, int column, double term) {
  const int fresh = sums->count;
  const uint32_t hash = (uint32_t)column * UINT32_C(0x9E3779B9);
  int slot = (int)(((uint64_t)hash * (uint64_t)sums->slots) >> 32);
  sums->column[fresh] = column;
  sums->weight[fresh] = 0;
  for (;; slot = slot + 1 < sums->slots ? slot + 1 : 0) {
    const int place = sums->place[slot] < fresh ? sums->place[slot] : fresh;
    if (sums->column[place] == column) {
      sums->place[slot] = place;
      sums->weight[place] += term;
      sums->count = fresh + (place == fresh);
      return;
    }
  }
}

/* Sums row i of T_fc + T_ff W, and returns the row's target. */
RBAMG_KERNEL double rbamg_hashed_flow_row(const rbamg_flow_inputs *in, int i,
                                          rbamg_hashed_sums *sums, int *neighbours) {
  const rbamg_row row = rbamg_row_of(&in->A, i);
  const double inverse_diagonal = in->inverse_diagonal[i];
  const rbamg_neighbour_ends ends = rbamg_list_neighbours(
      row, i, inverse_diagonal, in->facts.negligible[i], in->coarse_index, neighbours);
  for (int slot = 0; slot < sums->slots; slot++) {
    sums->place[slot] = INT_MAX;
  }
  for (ptrdiff_t n = row.length - 1; n > ends.coarse; n--) {
    rbamg_add_hashed(sums, in->coarse_index[row.column[neighbours[n]]],
                     -inverse_diagonal * row.value[neighbours[n]]);
  }
  double target = in->facts.target[i];
  for (ptrdiff_t n = 0; n < ends.fine; n++) {
    const int k = row.column[neighbours[n]];
    const double t = -inverse_diagonal * row.value[neighbours[n]];
    const rbamg_row weights = rbamg_weights_of_neighbour(&in->before, in->facts, k);
    double factor = 0;
    if (rbamg_passes_weights(in->facts, in->mass, k, t, &target, &factor)) {
      for (int w = 0; w < weights.length; w++) {
        rbamg_add_hashed(sums, weights.column[w], factor * weights.value[w]);
      }
    }
  }
  return target;
}

/* The truncated and sorted row after the step, for a row that is not final. It lies in `work`,
 * which is aligned for a double and has rbamg_neighbourhood_bytes. */
RBAMG_KERNEL rbamg_row rbamg_flow_in_neighbourhood(const rbamg_flow_inputs *in, int i, int slots,
                                                   void *work) {
  double *weight = (double *)work;
  int *column = (int *)(weight + slots);
  double target = in->facts.target[i];
  int count = 0;
  if (in->mass) {
    rbamg_hashed_sums sums = {slots, 0, weight, column, column + slots};
    target = rbamg_hashed_flow_row(in, i, &sums, sums.place + slots);
    count = rbamg_truncate_positive(sums.count, column, weight, in->truncation, in->stretch_mark,
                                    target);
  }
  if (count == 0) {
    const rbamg_row before = rbamg_overlap_row(&in->before, i);
    for (int k = 0; k < before.length; k++) {
      column[k] = before.column[k];
      weight[k] = before.value[k];
    }
    count = rbamg_truncate_positive(before.length, column, weight, in->truncation, in->stretch_mark,
                                    target);
  }
  rbamg_sort_row(count, column, weight);
  const rbamg_row result = {count, column, weight};
  return result;
}

#endif
