/* Sums and products of distributed sparse matrices, without truncation. */
#ifndef RBAMG_CORE_COMBINATION_H
#define RBAMG_CORE_COMBINATION_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* base + factor diag(row_scale) left right. All but `right` may be NULL, which leaves them out. */
typedef struct {
  const rbamg_sparse *base;
  double factor;
  const double *row_scale;
  const rbamg_sparse *left;
  const rbamg_sparse *right;
} rbamg_combination;

/* Collective. The result has sorted rows, and no entry that cancelled exactly. */
bool rbamg_sparse_combine(rbamg_pool *pool, rbamg_combination terms,
                          rbamg_sparse *result /* [out] */);

/* The matrix's rows with their columns numbered as in a halo of the same layout, which gains the
 * ghosts that it lacks. */
rbamg_csr rbamg_rows_in_halo(rbamg_pool *pool, const rbamg_sparse *matrix,
                             rbamg_halo *columns /* [in,out] */);

/* Collective. The Frobenius norm. */
double rbamg_sparse_norm(const rbamg_pool *pool, const rbamg_sparse *matrix);

#ifdef __cplusplus
}
#endif
#endif
