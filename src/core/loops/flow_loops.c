#include "core/loops/flow_loops.h"

bool rbamg_tentative_rows(const rbamg_flow_level *level, const rbamg_csr *P) {
  const rbamg_flow_level in = *level;
  const rbamg_csr out = *P;
  bool final = true;
  size_t next = 0;
  for (int i = 0; i < out.rows; i++) {
    if (in.coarse_index[i] >= 0) {
      out.column[next] = in.coarse_index[i];
      out.value[next++] = 1;
      in.facts.largest[i] = -1;
    } else {
      const int count =
          rbamg_tentative_row(rbamg_row_of(&in.A, i), i, in.inverse_diagonal[i], in.coarse_index,
                              in.truncation, in.facts, out.column + next, out.value + next);
      if (in.facts.largest[i] < 0) {
        rbamg_sort_row(count, out.column + next, out.value + next);
      } else {
        final = false;
      }
      next += count;
    }
    out.start[i + 1] = next;
  }
  return final;
}

static inline int copy_row(rbamg_row row, int *restrict column, double *restrict value) {
  for (int k = 0; k < row.length; k++) {
    column[k] = row.column[k];
    value[k] = row.value[k];
  }
  return row.length;
}

int rbamg_flow_rows(const rbamg_flow_level *level, const rbamg_flow_step *step, int first,
                    size_t capacity, const rbamg_csr *P) {
  const rbamg_flow_level in = *level;
  const rbamg_flow_step with = *step;
  const rbamg_csr out = *P;
  size_t next = out.start[first];
  for (int i = first; i < out.rows; i++) {
    const rbamg_row before = rbamg_row_of(&with.before.own, i);
    int *column = out.column + next;
    double *weight = out.value + next;
    const bool final = in.facts.largest[i] < 0;
    double target = final ? 0 : in.facts.target[i];
    int count = 0;
    if (!final && with.mass) {
      count =
          rbamg_flow_row(rbamg_row_of(&in.A, i), i, in.inverse_diagonal[i], in.coarse_index,
                         in.facts, &with.before, with.mass, with.sums, with.neighbours, &target);
    }
    if (next + count + before.length > capacity) {
      rbamg_discard(with.sums, count);
      return i;
    }
    if (final) {
      next += copy_row(before, column, weight);
    } else {
      rbamg_drain(with.sums, count, column, weight);
      count = rbamg_truncate_positive(count, column, weight, in.truncation, target);
      if (count == 0) {
        count = copy_row(before, column, weight);
        count = rbamg_truncate_positive(count, column, weight, in.truncation, target);
      }
      rbamg_sort_row(count, column, weight);
      next += count;
    }
    out.start[i + 1] = next;
  }
  return out.rows;
}
