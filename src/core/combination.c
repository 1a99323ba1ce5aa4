#include "core/combination.h"

#include "core/product.h"

rbamg_csr rbamg_rows_in_halo(rbamg_pool *pool, const rbamg_sparse *matrix, rbamg_halo *columns) {
  const rbamg_halo *own = &matrix->columns;
  rbamg_csr rows = matrix->local;
  if (own->ghosts == 0) {
    return rows;
  }
  const size_t entries = rbamg_csr_entries(&rows);
  int *index = RBAMG_NEW(pool, int, own->ghosts);
  rows.column = RBAMG_NEW(pool, int, entries);
  if (rbamg_sound(pool) && rbamg_halo_include(pool, columns, own->ghosts, own->ghost_ids, index)) {
    for (size_t k = 0; k < entries; k++) {
      const int j = matrix->local.column[k];
      rows.column[k] = j < own->layout.owned ? j : index[j - own->layout.owned];
    }
  }
  return rows;
}

static int accumulate_row(const rbamg_combination *terms, const rbamg_csr *base,
                          const rbamg_overlap *right, int i, rbamg_accumulator sums) {
  const double factor = terms->factor * (terms->row_scale ? terms->row_scale[i] : 1);
  int count = terms->base ? rbamg_accumulate(sums, 0, 1, rbamg_row_of(base, i)) : 0;
  if (!terms->left) {
    return rbamg_accumulate(sums, count, factor, rbamg_row_of(&right->own, i));
  }
  const rbamg_row row = rbamg_row_of(&terms->left->local, i);
  for (int k = 0; k < row.length; k++) {
    count = rbamg_accumulate(sums, count, factor * row.value[k],
                             rbamg_overlap_row(right, row.column[k]));
  }
  return count;
}

static void combine_rows(rbamg_pool *pool, const rbamg_combination *terms, const rbamg_csr *base,
                         const rbamg_overlap *right, rbamg_accumulator sums, rbamg_csr *result) {
  const int rows = (terms->left ? terms->left : terms->right)->local.rows;
  size_t capacity = 2 * (rbamg_csr_entries(base) + rbamg_csr_entries(&right->own));
  if (!rbamg_csr_allocate_up_to(pool, rows, capacity, capacity / 2, result)) {
    return;
  }
  size_t next = 0;
  for (int i = 0; i < rows; i++) {
    const int touched = accumulate_row(terms, base, right, i, sums);
    if (!rbamg_csr_reserve(pool, result, &capacity, next + touched)) {
      return;
    }
    int *column = result->column + next;
    double *value = result->value + next;
    int count = 0;
    for (int k = 0; k < touched; k++) {
      column[count] = sums.touched[k];
      value[count] = rbamg_take_sum(sums, column[count]);
      count += value[count] != 0;
    }
    rbamg_sort_row(count, column, value);
    result->start[i + 1] = next += count;
  }
}

static bool combine(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_combination *terms,
                    rbamg_sparse *result) {
  rbamg_overlap right = {.own = terms->right->local};
  rbamg_halo columns = terms->right->columns;
  if (terms->left &&
      !rbamg_sparse_overlap(scratch, terms->right, &terms->left->columns, &right, &columns)) {
    return false;
  }
  const rbamg_csr base =
      terms->base ? rbamg_rows_in_halo(scratch, terms->base, &columns) : (rbamg_csr){0};
  const rbamg_accumulator sums = rbamg_accumulator_for(scratch, &columns);
  if (rbamg_sound(pool)) {
    combine_rows(pool, terms, &base, &right, sums, &result->local);
  }
  return rbamg_sparse_complete(pool, &columns, &columns.layout, result);
}

bool rbamg_sparse_combine(rbamg_pool *pool, rbamg_combination terms, rbamg_sparse *result) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  *result = (rbamg_sparse){0};
  return rbamg_pool_close_after(&scratch, combine(pool, &scratch, &terms, result));
}

double rbamg_sparse_norm(const rbamg_pool *pool, const rbamg_sparse *matrix) {
  double sum = 0;
  for (size_t k = 0, end = rbamg_csr_entries(&matrix->local); k < end; k++) {
    sum += matrix->local.value[k] * matrix->local.value[k];
  }
  return sqrt(rbamg_reduced(rbamg_network_of(pool), RBAMG_SUM, sum));
}
