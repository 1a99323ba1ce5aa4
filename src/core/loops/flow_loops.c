#include "core/loops/flow_loops.h"

bool rbamg_write_tentative_rows(void *start, int first, int end, int thread,
                                const rbamg_row_store *store) {
  rbamg_flow_start *work = start;
  const rbamg_flow_level in = *work->level;
  const rbamg_csr out = rbamg_csr_of_store(store);
  const bool *read = work->read;
  bool final = true;
  size_t next = 0;
  for (int i = first; i < end; i++) {
    if (in.coarse_index[i] >= 0) {
      out.column[next] = in.coarse_index[i];
      out.value[next++] = 1;
      in.facts.negligible[i] = -1;
    } else if (read && !read[i]) {
      in.facts.negligible[i] = -1;
    } else {
      const int count =
          rbamg_tentative_row(rbamg_row_of(&in.A, i), i, in.inverse_diagonal[i], in.guarded,
                              in.stretch_mark, in.row_sum, in.coarse_index, in.truncation, in.facts,
                              out.column + next, out.value + next);
      if (in.facts.negligible[i] < 0) {
        rbamg_sort_row(count, out.column + next, out.value + next);
      } else {
        final = false;
      }
      next += count;
    }
    out.start[i + 1] = next;
  }
  work->unfinished[thread] |= !final;
  return true;
}

static inline int copy_row(rbamg_row row, int *restrict column, double *restrict value) {
  for (int k = 0; k < row.length; k++) {
    column[k] = row.column[k];
    value[k] = row.value[k];
  }
  return row.length;
}

/* In a network, a row's neighbours tell nothing of the next row's. So those of later rows are
 * fetched in two stages: where their weights start, and then the weights. */
RBAMG_PREFETCHER void fetch_neighbours_ahead(const rbamg_flow_level *in, const rbamg_csr *before,
                                             int i) {
  enum { WEIGHTS_AHEAD = 1, FACTS_AHEAD = 2 };
  if (i + FACTS_AHEAD >= in->A.rows) {
    return;
  }
  if (in->facts.negligible[i + FACTS_AHEAD] >= 0) {
    const rbamg_row row = rbamg_row_of(&in->A, i + FACTS_AHEAD);
    for (int k = 0; k < row.length; k++) {
      const size_t j = (size_t)row.column[k];
      RBAMG_PREFETCH(in->coarse_index + j, 0);
      RBAMG_PREFETCH(in->facts.target + j, 0);
      RBAMG_PREFETCH(in->facts.reach + j, 0);
      RBAMG_PREFETCH(before->start, j * sizeof(size_t));
    }
  }
  if (in->facts.negligible[i + WEIGHTS_AHEAD] >= 0) {
    const rbamg_row row = rbamg_row_of(&in->A, i + WEIGHTS_AHEAD);
    for (int k = 0; k < row.length; k++) {
      const size_t first = before->start[row.column[k] < before->rows ? row.column[k] : 0];
      RBAMG_PREFETCH(before->column + first, 0);
      RBAMG_PREFETCH(before->value + first, 0);
    }
  }
}

bool rbamg_write_flow_rows(void *step, int first, int end, int thread,
                           const rbamg_row_store *store) {
  const rbamg_flow_step *with = step;
  const rbamg_flow_level in = *with->level;
  const rbamg_overlap rows_before = with->before;
  const double *mass = with->mass;
  const rbamg_accumulator sums = with->sums[thread];
  int *neighbours = with->neighbours[thread];
  const rbamg_csr out = rbamg_csr_of_store(store);
  const size_t capacity = store->capacity;
  size_t next = 0;
  for (int i = first; i < end; i++) {
    if (with->scattered) {
      fetch_neighbours_ahead(&in, &rows_before.own, i);
    }
    const rbamg_row before = rbamg_row_of(&rows_before.own, i);
    int *column = out.column + next;
    double *weight = out.value + next;
    const bool final = in.facts.negligible[i] < 0;
    double target = final ? 0 : in.facts.target[i];
    int count = 0;
    if (!final && mass) {
      count = rbamg_flow_row(rbamg_row_of(&in.A, i), i, in.inverse_diagonal[i], in.coarse_index,
                             in.facts, &rows_before, mass, sums, neighbours, &target);
    }
    if (next + count + before.length > capacity) {
      rbamg_discard(sums, count);
      return false;
    }
    if (final) {
      next += copy_row(before, column, weight);
    } else {
      rbamg_drain(sums, count, column, weight);
      count =
          rbamg_truncate_positive(count, column, weight, in.truncation, in.stretch_mark, target);
      if (count == 0) {
        count = copy_row(before, column, weight);
        count =
            rbamg_truncate_positive(count, column, weight, in.truncation, in.stretch_mark, target);
      }
      rbamg_sort_row(count, column, weight);
      next += count;
    }
    out.start[i + 1] = next;
  }
  return true;
}
