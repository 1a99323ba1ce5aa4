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

/* Local. A matrix of the rows that `add_row` leaves in the sums, whose touched columns it counts.
 */
bool rbamg_collect_rows(rbamg_pool *pool, int rows, size_t expected, const rbamg_halo *columns,
                        int (*add_row)(const void *context, int i, rbamg_accumulator sums),
                        const void *context, rbamg_csr *matrix /* [out] */);

/* Collective. RAP, with sorted rows, for any R and P that fit A. It is found faster
 * if each `node_size` successive rows of R reach like columns. */
bool rbamg_coarse_product(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_sparse *A,
                          const rbamg_sparse *P, int node_size, rbamg_sparse *coarse /* [out] */);

/* Collective. The same for a scalar matrix, unless a sample of its rows promises more than
 * `most_entries` on all ranks together. Then there is no product, and *fits is false. */
bool rbamg_coarse_product_within(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_sparse *A,
                                 const rbamg_sparse *P, double most_entries,
                                 rbamg_sparse *coarse /* [out] */, bool *fits /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
