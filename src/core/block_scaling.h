/* A system's rows, multiplied by the inverses of its diagonal blocks. */
#ifndef RBAMG_CORE_BLOCK_SCALING_H
#define RBAMG_CORE_BLOCK_SCALING_H

#include "core/nodes.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Whether the diagonal entries are too poor an image of the blocks to derive a
 * propagator from. They are where one is zero, where they are only the real parts of complex
 * numbers, and where their reciprocals are far from the diagonals of the inverse blocks. */
bool rbamg_needs_block_scaling(const rbamg_propagator *T, const rbamg_nodes *nodes);

/* Local. The nonzero entries of the scaled A that join like equations. */
bool rbamg_scale_like_couplings(rbamg_pool *pool, const rbamg_sparse *A, const rbamg_nodes *nodes,
                                rbamg_csr *like /* [out] */);

/* Collective. R times the inverse blocks, with sorted rows. `coarse` is how those are spread. */
bool rbamg_restrict_scaled_rows(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_layout *coarse,
                                const rbamg_nodes *nodes, rbamg_sparse *product /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
