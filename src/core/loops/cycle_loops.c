#include "core/loops/cycle_loops.h"

bool rbamg_pack_triangles(const rbamg_relaxation *relaxation, rbamg_packed_level *level) {
  const rbamg_csr A = relaxation->A->local;
  const int *order = relaxation->splitting->order;
  const double *weights = relaxation->weight;
  const double *inverse_diagonal = relaxation->inverse_diagonal;
  const rbamg_packed_level out = *level;
  rbamg_row_parts parts = {out.lower.entry, out.upper.entry, 0, false};
  double all_rounded_off = 0;
  int lagged = 0;
  for (int p = 0; p < A.rows; p++) {
    const int i = order[p];
    const double scale = -rbamg_packed_scale(out.scale[i]);

    parts = rbamg_split_row(rbamg_row_of(&A, i), scale, out.position, A.rows, p, parts);
    out.lower.start[p + 1] = (uint32_t)(parts.lower - out.lower.entry);
    out.upper.start[p + 1] = (uint32_t)(parts.upper - out.upper.entry);
    if (parts.has_ghosts || weights[i] != inverse_diagonal[i]) {
      out.lagged.row[lagged++] = p;
    }
    /* The diagonal takes up what rounding took from the row, so that smooth error sees none. */
    out.weight[p] = -weights[i] / (scale + weights[i] * parts.rounded_off);
    all_rounded_off += parts.rounded_off;
  }
  level->lagged.terms.rows = lagged;
  return isfinite(all_rounded_off);
}

void rbamg_sweep_from_zero(const rbamg_packed_level *level, int first, int end) {
  const rbamg_packed_level at = *level;
  for (int p = first; p < end; p++) {
    rbamg_prefetch_rows(at.lower, p, RBAMG_AHEAD);
    at.x[p] = at.weight[p] * rbamg_packed_dot(at.lower, p, at.x, at.b[p]);
  }
}

void rbamg_sweep_forward(const rbamg_packed_level *level, int first, int end, double *above) {
  const rbamg_packed_level at = *level;
  for (int p = first; p < end; p++) {
    rbamg_prefetch_rows(at.lower, p, RBAMG_AHEAD);
    rbamg_prefetch_rows(at.upper, p, RBAMG_AHEAD);
    const double term = rbamg_packed_dot(at.upper, p, at.x, 0);
    above[p] = -term;
    at.x[p] = at.weight[p] * rbamg_packed_dot(at.lower, p, at.x, at.b[p] + term);
  }
}

void rbamg_sweep_backward(const rbamg_packed_level *level, int first, int end) {
  const rbamg_packed_level at = *level;
  for (int p = end - 1; p >= first; p--) {
    rbamg_prefetch_rows(at.lower, p, RBAMG_BEHIND);
    rbamg_prefetch_rows(at.upper, p, RBAMG_BEHIND);
    rbamg_prefetch(at.b + p, RBAMG_BEHIND / 2);
    rbamg_prefetch(at.weight + p, RBAMG_BEHIND / 2);
    const double old_part = rbamg_packed_dot(at.lower, p, at.x, at.b[p]);
    at.x[p] = at.weight[p] * (old_part + rbamg_packed_dot_reversed(at.upper, p, at.x));
  }
}

void rbamg_multiply_packed(const rbamg_packed_rows *M, int count, const double *x, double *y) {
  const rbamg_packed_rows rows = *M;
  for (int p = 0; p < count; p++) {
    rbamg_prefetch_rows(rows, p, RBAMG_AHEAD);
    y[p] = rbamg_packed_dot(rows, p, x, 0);
  }
}

void rbamg_add_packed(const rbamg_packed_rows *M, const double *x, double *y) {
  const rbamg_packed_rows rows = *M;
  for (int p = 0; p < rows.filled_rows; p++) {
    rbamg_prefetch_rows(rows, p, RBAMG_AHEAD);
    y[p] = rbamg_packed_dot(rows, p, x, y[p]);
  }
}
