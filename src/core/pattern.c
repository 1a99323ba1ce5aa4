#include "core/pattern.h"

#include "core/combination.h"

/* Collective. Extends the vectors to the ghosts of `connected`, and by zeros to `size` entries. */
static bool spread_vectors(rbamg_pool *scratch, const rbamg_halo *connected, int size,
                           rbamg_kept_vectors own, rbamg_kept_vectors *spread) {
  const int count = own.count > 0 ? own.count : 1;
  double *values = RBAMG_NEW_ZEROED(scratch, double, (size_t)count *size);
  if (!rbamg_agree(scratch)) {
    return false;
  }
  for (int a = 0; a < count; a++) {
    double *vector = values + (size_t)a * size;
    for (int j = 0; j < connected->layout.owned; j++) {
      vector[j] = own.count > 0 ? own.value[a * own.stride + j] : 1;
    }
    rbamg_halo_update(connected, vector, sizeof *vector);
  }
  *spread = (rbamg_kept_vectors){count, (size_t)size, values};
  return true;
}

static int sparsify_row(rbamg_row full, rbamg_row offered, const rbamg_pattern *pattern,
                        int *column, double *weight) {
  int count = offered.length;
  for (int k = 0; k < count; k++) {
    column[k] = offered.column[k];
    weight[k] = offered.value[k];
  }
  if (pattern->rule == RBAMG_KEEP_LARGEST) {
    count = rbamg_truncate_row(count, column, weight, pattern->truncation, 0);
  }
  if (pattern->rule != RBAMG_KEEP_ALL) {
    rbamg_weights_on_pattern(full, count, column, weight);
    rbamg_restore_action(full, pattern->vectors, count, column, weight);
  }
  rbamg_sort_row(count, column, weight);
  return count;
}

static bool sparsify(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_sparse *full,
                     const rbamg_sparse *start, rbamg_pattern pattern, rbamg_sparse *result) {
  rbamg_halo columns = full->columns;
  const rbamg_csr offered =
      pattern.rule == RBAMG_KEEP_START ? rbamg_rows_in_halo(scratch, start, &columns) : full->local;
  rbamg_csr *kept = &result->local;
  rbamg_csr_allocate(pool, offered.rows, rbamg_csr_entries(&offered), kept);
  if (!spread_vectors(scratch, &full->columns, rbamg_halo_size(&columns), pattern.vectors,
                      &pattern.vectors)) {
    return false;
  }
  for (int i = 0; i < offered.rows; i++) {
    const size_t first = kept->start[i];
    kept->start[i + 1] =
        first + sparsify_row(rbamg_row_of(&full->local, i), rbamg_row_of(&offered, i), &pattern,
                             kept->column + first, kept->value + first);
  }
  return rbamg_sparse_complete(pool, &columns, &columns.layout, result);
}

bool rbamg_sparsify(rbamg_pool *pool, const rbamg_sparse *full, const rbamg_sparse *start,
                    const rbamg_pattern *pattern, rbamg_sparse *result) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, sparsify(pool, &scratch, full, start, *pattern, result));
}
