#include "core/product.h"

#include "core/loops/product_loops.h"
#include "kernels/product.h"

#include <string.h>

static size_t overlap_entries(const rbamg_overlap *matrix) {
  return rbamg_csr_entries(&matrix->own) + rbamg_csr_entries(&matrix->ghost);
}

rbamg_accumulator rbamg_accumulator_for(rbamg_pool *scratch, const rbamg_halo *columns) {
  const size_t size = (size_t)rbamg_halo_size(columns);
  const rbamg_accumulator accumulator = {RBAMG_NEW_ZEROED(scratch, double, size),
                                         RBAMG_NEW(scratch, bool, size),
                                         RBAMG_RESERVE(scratch, int, size + 1, 0)};
  if (accumulator.fresh) {
    memset(accumulator.fresh, true, size);
  }
  return accumulator;
}

static void multiply(rbamg_pool *pool, const rbamg_product *product, rbamg_csr *coarse) {
  size_t capacity = 2 * overlap_entries(&product->A);
  rbamg_csr_allocate_up_to(pool, product->R.rows, capacity, capacity / 3, coarse);
  for (int done = 0; rbamg_sound(pool);) {
    done = rbamg_multiply_rows(product, done, capacity, coarse);
    if (done == coarse->rows) {
      return;
    }
    capacity = 2 * capacity + 1;
    rbamg_csr_resize(pool, coarse, capacity);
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
  const rbamg_product product = {R->local,
                                 A_rows,
                                 P_rows,
                                 eliminated,
                                 rbamg_accumulator_for(scratch, &fine_columns),
                                 rbamg_accumulator_for(scratch, &coarse_columns)};
  if (rbamg_sound(pool)) {
    for (int i = 0; i < A->local.rows; i++) {
      eliminated[i] = rbamg_row_is_eliminated(&A_rows.own, &P_rows, i);
    }
    multiply(pool, &product, &coarse->local);
  }
  return rbamg_sparse_complete(pool, &coarse_columns, &P->columns.layout, coarse);
}

bool rbamg_coarse_product(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_sparse *A,
                          const rbamg_sparse *P, rbamg_sparse *coarse) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, coarse_product(pool, &scratch, R, A, P, coarse));
}
