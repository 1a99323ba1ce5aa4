/* Thins a coarse operator.
 *
 * A small entry A_ij is a flux from j to i. It is rerouted through a point k to which both are
 * coupled more strongly: A_ik and A_kj gain it, and A_kk loses it. That keeps the sums of rows and
 * columns, and cuts no connection, however weak. An entry without such a path stays. */
#ifndef RBAMG_CORE_THINNING_H
#define RBAMG_CORE_THINNING_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Whether the level is heavy, and this rank's rows are long and full of small entries,
 * and near enough to an M-matrix. An entry is small below `threshold` times the largest of its row.
 * The rows must be sorted. */
bool rbamg_suits_thinning(const rbamg_sparse *A, double threshold, double finest_entries);

/* Entries in the columns of ghosts stay, so the ranks need not agree. A symmetric matrix remains
 * so. The arrays must belong to the pool, and may be replaced. */
bool rbamg_thin(rbamg_pool *pool, double threshold, bool symmetric, rbamg_csr *A /* [in,out] */);

#ifdef __cplusplus
}
#endif
#endif
