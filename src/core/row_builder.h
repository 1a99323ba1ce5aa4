/* Builds rows of unknown lengths in one pass. One thread writes them in place. Several each write
 * a few rows aside, where they stay in cache, and move them once the earlier rows have a place. */
#ifndef RBAMG_CORE_ROW_BUILDER_H
#define RBAMG_CORE_ROW_BUILDER_H

#include "core/sparse.h"
#include "core/threads.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  size_t *start; /* one of these two is NULL */
  uint32_t *short_start;
  void *items[2]; /* the second may be NULL */
  size_t item_bytes[2];
  size_t capacity;
} rbamg_row_store;

static inline rbamg_row_store rbamg_store_of_csr(const rbamg_csr *matrix, size_t capacity) {
  const rbamg_row_store store = {matrix->start,
                                 NULL,
                                 {matrix->column, matrix->value},
                                 {sizeof *matrix->column, sizeof *matrix->value},
                                 capacity};
  return store;
}

static inline rbamg_csr rbamg_csr_of_store(const rbamg_row_store *store) {
  const rbamg_csr matrix = {0, store->start, (int *)store->items[0], (double *)store->items[1]};
  return matrix;
}

/* Writes the rows from `first` up to `end` at the front of each store's items, and the end of row
 * i to start[i + 1]. Returns false if they do not fit. */
typedef bool (*rbamg_row_writer)(void *context, int first, int end, int thread,
                                 const rbamg_row_store *stores);

/* Fills one or two stores. False if the rows do not fit, or after a fault. */
bool rbamg_build_rows(rbamg_pool *pool, int rows, int count, const rbamg_row_store *stores,
                      rbamg_row_writer write, void *context);

/* Allocates and fills a matrix, and starts again with more room if that runs out. */
bool rbamg_build_csr(rbamg_pool *pool, int rows, size_t capacity, size_t expected,
                     rbamg_row_writer write, void *context, rbamg_csr *matrix /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
