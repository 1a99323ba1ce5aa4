/* The matrices that the command reads, generates and writes. Their arrays come from malloc, and a
 * complex value is two doubles, real part first. */
#ifndef RBAMG_CLI_MATRICES_H
#define RBAMG_CLI_MATRICES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* CSR with base 0. A row's columns may be unsorted and may repeat; repeats add up. */
typedef struct {
  int64_t rows, cols;
  bool is_complex;
  int64_t *offsets;
  int64_t *columns;
  double *values;
} rbamg_global_rows;

/* Stored one column after another. */
typedef struct {
  int64_t rows, cols;
  bool is_complex;
  double *values;
} rbamg_dense;

static inline int64_t rbamg_doubles_per_value(bool is_complex) {
  return is_complex ? 2 : 1;
}

/* Zeroed memory. Never NULL for a count of 0, so that NULL always means failure. */
static inline void *rbamg_zeros(int64_t count, size_t item_bytes) {
  return calloc(count > 0 ? (size_t)count : 1, item_bytes);
}

/* Frees the arrays and keeps the sizes. */
static inline void rbamg_global_rows_free(rbamg_global_rows *matrix) {
  free(matrix->offsets);
  free(matrix->columns);
  free(matrix->values);
  matrix->offsets = NULL;
  matrix->columns = NULL;
  matrix->values = NULL;
}

static inline void rbamg_dense_free(rbamg_dense *matrix) {
  free(matrix->values);
  matrix->values = NULL;
}

#endif
