/* For the module's own C files: where entries lie, and how LAPACK is called on them. */
#ifndef RBAMG_THEORY_STORAGE_H
#define RBAMG_THEORY_STORAGE_H

#include "theory/matrix.h"

#include <complex.h>
#include <lapacke.h>

static const rbamg_dense_matrix empty_matrix = {0, 0, false, NULL};

static inline size_t entry_doubles(rbamg_dense_matrix a) {
  return a.is_complex ? 2 : 1;
}

static inline size_t matrix_doubles(rbamg_dense_matrix a) {
  return entry_doubles(a) * (size_t)a.rows * (size_t)a.columns;
}

static inline double *entry_address(rbamg_dense_matrix a, int row, int column) {
  return a.values + entry_doubles(a) * ((size_t)row + (size_t)column * (size_t)a.rows);
}

static inline double complex *complex_values(rbamg_dense_matrix a) {
  return (double complex *)a.values;
}

/* Gives both matrices the same field. */
static inline void match_fields(rbamg_dense_arena *arena, rbamg_dense_matrix *a,
                                rbamg_dense_matrix *b) {
  if (a->is_complex != b->is_complex) {
    *a = rbamg_dense_as_complex(arena, *a);
    *b = rbamg_dense_as_complex(arena, *b);
  }
}

/* LAPACK stops the program on an illegal argument, so callers pass only finite, non-empty ones. */
static inline bool lapack_succeeded(rbamg_dense_arena *arena, lapack_int info, const char *task) {
  if (info == LAPACK_WORK_MEMORY_ERROR) {
    rbamg_dense_fail(arena, RBAMG_DENSE_OUT_OF_MEMORY, "out of memory in %s", task);
  } else if (info < 0) {
    rbamg_dense_fail(arena, RBAMG_DENSE_NOT_FINITE, "%s overflowed", task);
  } else if (info > 0) {
    rbamg_dense_fail(arena, RBAMG_DENSE_NOT_CONVERGED, "%s did not converge", task);
  }
  return info == 0;
}

#endif
