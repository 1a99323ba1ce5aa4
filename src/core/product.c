#include "core/product.h"

static size_t overlap_entries(const rbamg_overlap *matrix) {
  return rbamg_csr_entries(&matrix->own) + rbamg_csr_entries(&matrix->ghost);
}

/* The list has room for every entry of the matrix, but only its start is ever touched. */
rbamg_accumulator rbamg_accumulator_for(rbamg_pool *scratch, const rbamg_overlap *matrix,
                                        const rbamg_halo *columns) {
  return (rbamg_accumulator){RBAMG_NEW_ZEROED(scratch, double, rbamg_halo_size(columns)),
                             RBAMG_NEW(scratch, int, overlap_entries(matrix) + 1)};
}

static void multiply(rbamg_pool *pool, const rbamg_csr R, const rbamg_overlap A,
                     const rbamg_overlap P, bool *eliminated, rbamg_accumulator fine,
                     rbamg_accumulator sums, rbamg_csr *coarse) {
  for (int i = 0; i < A.own.rows; i++) {
    eliminated[i] = rbamg_row_is_eliminated(&A.own, &P, i);
  }
  size_t capacity = 2 * overlap_entries(&A);
  if (!rbamg_csr_allocate(pool, R.rows, capacity, coarse)) {
    return;
  }
  size_t filled = 0;
  for (int c = 0; c < R.rows; c++) {
    const int count = rbamg_triple_product_row(rbamg_row_of(&R, c), &A, &P, eliminated, fine, sums);
    if (!rbamg_csr_reserve(pool, coarse, &capacity, filled + count)) {
      return;
    }
    const int length = rbamg_drain(sums, count, coarse->column + filled, coarse->value + filled);
    rbamg_sort_row(length, coarse->column + filled, coarse->value + filled);
    filled += length;
    coarse->start[c + 1] = filled;
  }
}

static bool coarse_product(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_sparse *R,
                           const rbamg_sparse *A, const rbamg_sparse *P, rbamg_sparse *coarse) {
  rbamg_overlap A_rows;
  rbamg_overlap P_rows;
  rbamg_halo fine_columns;
  rbamg_halo coarse_columns;
  if (!rbamg_sparse_overlap(scratch, A, &R->columns, &A_rows, &fine_columns) ||
      !rbamg_halo_connect(scratch, &fine_columns) ||
      !rbamg_sparse_overlap(scratch, P, &fine_columns, &P_rows, &coarse_columns)) {
    return false;
  }
  bool *eliminated = RBAMG_NEW_ZEROED(scratch, bool, rbamg_halo_size(&R->columns));
  const rbamg_accumulator fine = rbamg_accumulator_for(scratch, &A_rows, &fine_columns);
  const rbamg_accumulator sums = rbamg_accumulator_for(scratch, &P_rows, &coarse_columns);
  if (rbamg_sound(pool)) {
    multiply(pool, R->local, A_rows, P_rows, eliminated, fine, sums, &coarse->local);
  }
  return rbamg_sparse_complete(pool, &coarse_columns, &P->columns.layout, coarse);
}

bool rbamg_coarse_product(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_sparse *A,
                          const rbamg_sparse *P, rbamg_sparse *coarse) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, coarse_product(pool, &scratch, R, A, P, coarse));
}
