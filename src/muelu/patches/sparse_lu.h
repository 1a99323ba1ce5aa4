/* The LU factors of a sparse matrix, by Trilinos's KLU, if they stay within a budget. */
#ifndef RBAMG_MUELU_PATCHES_SPARSE_LU_H
#define RBAMG_MUELU_PATCHES_SPARSE_LU_H

#include "core/patch_matrix.h"

typedef struct rbamg_sparse_lu rbamg_sparse_lu;

typedef struct {
  double entries, operations;
} rbamg_lu_cost;

typedef enum {
  RBAMG_LU_DONE,
  RBAMG_LU_TOO_COSTLY,
  RBAMG_LU_SINGULAR,
  RBAMG_LU_NO_MEMORY
} rbamg_lu_outcome;

/* *lu is NULL unless it is done. */
rbamg_lu_outcome rbamg_sparse_lu_create(const rbamg_patch_matrix *A, rbamg_lu_cost budget,
                                        rbamg_sparse_lu **lu /* [out] */);

double rbamg_sparse_lu_entries(const rbamg_sparse_lu *lu);

void rbamg_sparse_lu_solve(rbamg_sparse_lu *lu, double *vector /* [in,out] */);

void rbamg_sparse_lu_destroy(rbamg_sparse_lu *lu);

#endif
