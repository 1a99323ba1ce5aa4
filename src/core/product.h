/* Sparse products: the coarse operator. */
#ifndef RBAMG_CORE_PRODUCT_H
#define RBAMG_CORE_PRODUCT_H

#include "core/sparse.h"
#include "kernels/accumulator.h"

#ifdef __cplusplus
extern "C" {
#endif

/* An empty accumulator for rows with these columns. */
rbamg_accumulator rbamg_accumulator_for(rbamg_pool *scratch, const rbamg_halo *columns);

/* Collective. RAP, with sorted rows, for any R and P that fit A. It is found faster
 * if each `node_size` successive rows of R reach like columns. */
bool rbamg_coarse_product(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_sparse *A,
                          const rbamg_sparse *P, int node_size, rbamg_sparse *coarse /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
