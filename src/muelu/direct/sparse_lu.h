/* The LU factors of a sparse matrix, by Trilinos's KLU, if they stay within a budget. */
#ifndef RBAMG_MUELU_DIRECT_SPARSE_LU_H
#define RBAMG_MUELU_DIRECT_SPARSE_LU_H

#include "core/sparse.h"

typedef struct rbamg_sparse_lu rbamg_sparse_lu;

typedef struct {
  double entries, operations;
} rbamg_lu_cost;

/* A relaxation can bear small pivots better than the fill that another order brings. */
typedef enum { RBAMG_LU_FOR_SOLUTION, RBAMG_LU_FOR_RELAXATION } rbamg_lu_purpose;

typedef enum {
  RBAMG_LU_DONE,
  RBAMG_LU_TOO_COSTLY,
  RBAMG_LU_SINGULAR,
  RBAMG_LU_NO_MEMORY
} rbamg_lu_outcome;

/* *lu belongs to the pool, and is NULL unless it is done. A lack of memory is also a fault. */
rbamg_lu_outcome rbamg_sparse_lu_create(rbamg_pool *pool, const rbamg_int_csr *A,
                                        rbamg_lu_purpose purpose, rbamg_lu_cost budget,
                                        rbamg_sparse_lu **lu /* [out] */);

double rbamg_sparse_lu_entries(const rbamg_sparse_lu *lu);

void rbamg_sparse_lu_solve(rbamg_sparse_lu *lu, double *vector /* [in,out] */);

#endif
