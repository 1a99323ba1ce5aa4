/* A step of the flow for one row, without an accumulator as wide as the level.
 *
 * The row's neighbourhood is copied into a small work area, with the coarse columns renumbered by a
 * hash table. The kernels of flow.h then run on that copy, and add the same terms in the same order
 * as they would on the level. */
#ifndef RBAMG_KERNELS_NEIGHBOURHOOD_H
#define RBAMG_KERNELS_NEIGHBOURHOOD_H

#include "kernels/flow.h"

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

/* Point k is the row's k-th column; the row's own point comes after them all. */
typedef struct {
  int slots;
  int *key; /* the level's coarse column in each slot, or -1 */
  int *point, *coarse_index, *neighbours;
  double *mass;
  rbamg_row_facts facts;
  rbamg_overlap before;
  rbamg_accumulator sums;
} rbamg_neighbourhood;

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
  const size_t of_point = 4 * sizeof(double) + sizeof(size_t) + 3 * sizeof(int);
  const size_t of_slot = 2 * sizeof(double) + 3 * sizeof(int) + sizeof(bool);
  return (((size_t)row_length + 2) * of_point + (size_t)slots * of_slot + 7) / 8 * 8;
}

/* Lays out an empty neighbourhood, the widest items first. */
RBAMG_KERNEL rbamg_neighbourhood rbamg_neighbourhood_in(void *work, int row_length, int slots) {
  const size_t points = (size_t)row_length + 2;
  rbamg_neighbourhood near;
  near.slots = slots;
  near.mass = (double *)work;
  near.facts.target = near.mass + points;
  near.facts.reach = near.facts.target + points;
  near.facts.negligible = near.facts.reach + points;
  near.sums.sum = near.facts.negligible + points;
  near.before.own.rows = row_length + 1;
  near.before.own.value = near.sums.sum + slots;
  near.before.own.start = (size_t *)(near.before.own.value + slots);
  near.before.own.column = (int *)(near.before.own.start + points);
  near.before.ghost = near.before.own; /* never read */
  near.key = near.before.own.column + slots;
  near.sums.touched = near.key + slots;
  near.point = near.sums.touched + slots;
  near.coarse_index = near.point + points;
  near.neighbours = near.coarse_index + points;
  near.sums.fresh = (bool *)(near.neighbours + points);
  for (int slot = 0; slot < slots; slot++) {
    near.key[slot] = -1;
    near.sums.sum[slot] = 0;
    near.sums.fresh[slot] = true;
  }
  return near;
}

RBAMG_KERNEL int rbamg_slot_of(const rbamg_neighbourhood *near, int column) {
  const uint32_t hash = (uint32_t)column * UINT32_C(0x9E3779B9);
  int slot = (int)(((uint64_t)hash * (uint64_t)near->slots) >> 32);
  while (near->key[slot] >= 0 && near->key[slot] != column) {
    slot = slot + 1 < near->slots ? slot + 1 : 0;
  }
  near->key[slot] = column;
  return slot;
}

/* Makes the level's point j point k. Its weights go from `next` on; returns where they end. */
RBAMG_KERNEL size_t rbamg_copy_neighbour(const rbamg_flow_inputs *in, int j,
                                         const rbamg_neighbourhood *near, int k, size_t next) {
  if (in->coarse_index[j] >= 0) {
    near->coarse_index[k] = rbamg_slot_of(near, in->coarse_index[j]);
    return next;
  }
  const rbamg_row weights = rbamg_overlap_row(&in->before, j);
  near->coarse_index[k] = -1;
  near->facts.target[k] = in->facts.target[j];
  near->facts.reach[k] = in->facts.reach[j];
  near->mass[k] = in->mass[j];
  for (int w = 0; w < weights.length; w++) {
    near->before.own.column[next] = rbamg_slot_of(near, weights.column[w]);
    near->before.own.value[next++] = weights.value[w];
  }
  return next;
}

RBAMG_KERNEL void rbamg_copy_neighbourhood(const rbamg_flow_inputs *in, int i,
                                           const rbamg_neighbourhood *near) {
  const rbamg_row row = rbamg_row_of(&in->A, i);
  const rbamg_csr copy = near->before.own;
  size_t next = 0;
  copy.start[0] = 0;
  for (int k = 0; k < row.length; k++) {
    near->point[k] = row.length; /* which the flow passes over */
    if (rbamg_flows_through(row, k, i, in->inverse_diagonal[i], in->facts.negligible[i])) {
      near->point[k] = k;
      next = rbamg_copy_neighbour(in, row.column[k], near, k, next);
    }
    copy.start[k + 1] = next;
  }
  near->coarse_index[row.length] = -1;
  near->facts.target[row.length] = in->facts.target[i];
  near->facts.negligible[row.length] = in->facts.negligible[i];
}

/* The truncated and sorted row after the step, for a row that is not final. It lies in `work`,
 * which is aligned for a double and has rbamg_neighbourhood_bytes. */
RBAMG_KERNEL rbamg_row rbamg_flow_in_neighbourhood(const rbamg_flow_inputs *in, int i, void *work) {
  const rbamg_row row = rbamg_row_of(&in->A, i);
  const rbamg_neighbourhood near =
      rbamg_neighbourhood_in(work, row.length, rbamg_neighbourhood_slots(in, i));
  int *column = near.before.own.column;
  double *weight = near.before.own.value;
  double target = in->facts.target[i];
  int count = 0;
  if (in->mass) {
    const rbamg_row renumbered = {row.length, near.point, row.value};
    rbamg_copy_neighbourhood(in, i, &near);
    count =
        rbamg_flow_row(renumbered, row.length, in->inverse_diagonal[i], near.coarse_index,
                       near.facts, &near.before, near.mass, near.sums, near.neighbours, &target);
    rbamg_drain(near.sums, count, column, weight);
    count =
        rbamg_truncate_positive(count, column, weight, in->truncation, in->stretch_mark, target);
    for (int k = 0; k < count; k++) {
      column[k] = near.key[column[k]];
    }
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
