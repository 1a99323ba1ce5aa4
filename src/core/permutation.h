/* Moves the items of vectors, and the rows and columns of matrices, within their ranks. */
#ifndef RBAMG_CORE_PERMUTATION_H
#define RBAMG_CORE_PERMUTATION_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* `positions` is NULL if no item has moved. */
static inline int rbamg_position_of(const int *positions, int item) {
  return positions ? positions[item] : item;
}

/* The item at each position. */
void rbamg_invert_positions(int count, const int *positions, int *items /* [out] */);

/* Item i goes to positions[i]. */
void rbamg_to_positions(int count, const int *positions, const double *from,
                        double *to /* [out] */);

/* Item i comes from positions[i]. */
void rbamg_from_positions(int count, const int *positions, const double *from,
                          double *to /* [out] */);

/* Collective. The id in a new layout of each own column and ghost, which is negative where its
 * place is. */
void rbamg_renamed_columns(const rbamg_halo *halo, const int *places, const rbamg_layout *layout,
                           int64_t *ids /* [out] */);

/* Collective. A copy with sorted rows, in which row i is at row_positions[i] and each rank's own
 * column j at column_positions[j]. Either may be NULL, on all ranks, to move none. */
bool rbamg_sparse_permute(rbamg_pool *pool, const rbamg_sparse *A, const int *row_positions,
                          const int *column_positions, rbamg_sparse *moved /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
