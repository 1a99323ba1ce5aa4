/* A direct solver for a sparse matrix on one rank: KLU, or a band where that is faster. */
#ifndef RBAMG_MUELU_DIRECT_SPARSE_SOLVER_H
#define RBAMG_MUELU_DIRECT_SPARSE_SOLVER_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_sparse_solver rbamg_sparse_solver;

typedef struct {
  bool symmetric;      /* up to rounding */
  double shift;        /* the share by which the diagonal is enlarged */
  double largest_gain; /* of the inverse on scaled rows; beyond it, the matrix counts as singular */
} rbamg_sparse_solver_settings;

/* The solver belongs to the pool. NULL if the matrix is singular, or with a fault. */
rbamg_sparse_solver *rbamg_sparse_solver_create(rbamg_pool *pool, const rbamg_int_csr *A,
                                                rbamg_sparse_solver_settings settings);

/* "sparse LU", "band LU" or "band Cholesky". */
const char *rbamg_sparse_solver_method(const rbamg_sparse_solver *solver);

void rbamg_sparse_solver_apply(const rbamg_sparse_solver *solver, double *vector /* [in,out] */);

#ifdef __cplusplus
}
#endif
#endif
