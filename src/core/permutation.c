#include "core/permutation.h"

#include "core/loops/row_moves.h"

void rbamg_invert_positions(int count, const int *positions, int *items) {
  for (int item = 0; item < count; item++) {
    items[rbamg_position_of(positions, item)] = item;
  }
}

void rbamg_to_positions(int count, const int *positions, const double *from, double *to) {
  for (int i = 0; i < count; i++) {
    to[positions[i]] = from[i];
  }
}

void rbamg_from_positions(int count, const int *positions, const double *from, double *to) {
  for (int i = 0; i < count; i++) {
    to[i] = from[positions[i]];
  }
}

void rbamg_renamed_columns(const rbamg_halo *halo, const int *places, const rbamg_layout *layout,
                           int64_t *ids) {
  for (int j = 0; j < halo->layout.owned; j++) {
    const int place = places ? places[j] : j;
    ids[j] = place < 0 ? place : layout->first + place;
  }
  rbamg_halo_update(halo, ids, sizeof *ids);
}

static void move_rows(const rbamg_csr *A, const int *positions, rbamg_column_mover mover,
                      const rbamg_csr *out) {
  if (positions) {
    rbamg_move_starts(A, positions, out->start);
  }
  for (int i = 0; i < A->rows; i++) {
    const rbamg_row row = rbamg_row_of(A, i);
    if (positions) {
      rbamg_prefetch_moves(out, positions, i);
    } else {
      out->start[i + 1] = out->start[i] + row.length;
    }
    rbamg_prefetch_positions(mover, A, i);
    const size_t start = out->start[positions ? positions[i] : i];
    rbamg_move_columns(mover, row, out->column + start, out->value + start);
  }
}

bool rbamg_sparse_permute(rbamg_pool *pool, const rbamg_sparse *A, const int *row_positions,
                          const int *column_positions, rbamg_sparse *moved) {
  rbamg_halo halo = A->columns;
  const int owned = halo.layout.owned;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const rbamg_column_mover mover = {
      owned, column_positions,
      rbamg_row_sorter_for(&scratch, rbamg_csr_longest_row(&A->local), rbamg_halo_size(&halo))};
  const bool moves_ghosts = column_positions && halo.plan;
  int64_t *ids = RBAMG_NEW(&scratch, int64_t, moves_ghosts ? rbamg_halo_size(&halo) : 0);
  rbamg_csr_allocate(pool, A->local.rows, rbamg_csr_entries(&A->local), &moved->local);
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  if (moves_ghosts) {
    rbamg_renamed_columns(&halo, column_positions, &halo.layout, ids);
    halo.ghost_ids = ids + owned;
  }
  move_rows(&A->local, row_positions, mover, &moved->local);
  return rbamg_pool_close_after(&scratch, rbamg_sparse_complete(pool, &halo, &halo.layout, moved));
}
