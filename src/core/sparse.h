/* A distributed sparse matrix, and the building of one row by row. */
#ifndef RBAMG_CORE_SPARSE_H
#define RBAMG_CORE_SPARSE_H

#include "core/halo.h"
#include "kernels/row.h"

#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  rbamg_csr local;
  rbamg_halo columns;
} rbamg_sparse;

/* A whole square matrix, in the types that KLU reads. */
typedef struct {
  int rows;
  int *start, *column;
  double *value;
} rbamg_int_csr;

static inline size_t rbamg_csr_entries(const rbamg_csr *matrix) {
  return matrix->start ? matrix->start[matrix->rows] : 0;
}

int rbamg_csr_longest_row(const rbamg_csr *matrix);

/* The first row from `first` on with an entry in a ghost's column, or the number of rows. */
int rbamg_next_row_with_ghosts(const rbamg_sparse *matrix, int first);

/* Marks, among own rows and ghosts, all that a marked own row reads here or may read from another
 * rank. That takes no message. */
void rbamg_mark_read_rows(const rbamg_sparse *matrix, const bool *marked, bool *read /* [out] */);

static inline bool rbamg_same_columns(rbamg_row a, rbamg_row b) {
  return a.length == b.length && memcmp(a.column, b.column, a.length * sizeof *a.column) == 0;
}

/* Collective. Whether the ranks' amounts add up to more than the bound for each row. */
static inline bool rbamg_exceeds_per_row(const rbamg_sparse *A, double amount, double bound) {
  return rbamg_reduced(A->columns.network, RBAMG_SUM, amount) >
         bound * (double)A->columns.layout.total;
}

/* Collective. On all ranks together. */
static inline double rbamg_sparse_entries(const rbamg_sparse *A) {
  return rbamg_reduced(A->columns.network, RBAMG_SUM, (double)rbamg_csr_entries(&A->local));
}

/* Collective. Of a square matrix, on average. */
static inline bool rbamg_has_more_entries_a_row(const rbamg_sparse *A, int entries) {
  return rbamg_sparse_entries(A) > entries * (double)A->columns.layout.total;
}

/* Allocates rows and room for entries, and sets start[0]. */
bool rbamg_csr_allocate(rbamg_pool *pool, int rows, size_t capacity, rbamg_csr *matrix /* [out] */);

/* The same, where only about `expected` entries will be used. */
bool rbamg_csr_allocate_up_to(rbamg_pool *pool, int rows, size_t capacity, size_t expected,
                              rbamg_csr *matrix /* [out] */);

/* Changes the room for entries. */
bool rbamg_csr_resize(rbamg_pool *pool, rbamg_csr *matrix, size_t capacity);

/* Grows a matrix under construction until it has room for the entries needed. */
static inline bool rbamg_csr_reserve(rbamg_pool *pool, rbamg_csr *matrix, size_t *capacity,
                                     size_t needed) {
  if (needed <= *capacity) {
    return true;
  }
  *capacity = 2 * needed;
  return rbamg_csr_resize(pool, matrix, *capacity);
}

void rbamg_csr_release(rbamg_pool *pool, rbamg_csr *matrix);

/* Collective. y = Ax. `work` has room for the own columns and the ghosts. */
void rbamg_sparse_multiply(const rbamg_sparse *A, const double *x, double *work,
                           double *y /* [out] */);

/* Collective. Completes a matrix whose sorted rows were built with the columns of a wider halo:
 * it gets connected columns of the given layout with just the ghosts that it uses, and its rows
 * stay sorted. The layout may spread the same ids differently. */
bool rbamg_sparse_complete(rbamg_pool *pool, const rbamg_halo *built_with,
                           const rbamg_layout *layout, rbamg_sparse *matrix /* [in,out] */);

/* Collective. Copies the rows of the matrix that belong to the ghosts of the halo `wanted`. The
 * overlap's own rows are the matrix's. `columns` extends the matrix's halo, and is not connected.
 */
bool rbamg_sparse_overlap(rbamg_pool *pool, const rbamg_sparse *matrix, const rbamg_halo *wanted,
                          rbamg_overlap *overlap /* [out] */, rbamg_halo *columns /* [out] */);

/* Collective. The transpose of diag(row_scale) matrix, with sorted rows; row_scale may be NULL.
 * `rows` is how the matrix's rows are spread. */
bool rbamg_sparse_transpose(rbamg_pool *pool, const rbamg_sparse *matrix, const rbamg_layout *rows,
                            const double *row_scale, rbamg_sparse *transpose /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
