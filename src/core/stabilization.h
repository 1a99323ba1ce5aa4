/* Restores the stabilization of a coarse system of flow.
 *
 * Equal-order velocity and pressure need a diffusion of the pressure that grows with the square of
 * the mesh width. RAP keeps the finest level's, so each level is less stable than the last. */
#ifndef RBAMG_CORE_STABILIZATION_H
#define RBAMG_CORE_STABILIZATION_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Raises the like couplings of the equation that the others drive most, where they
 * drive it too hard. Row sums and symmetry stay. The rows must be sorted. */
bool rbamg_stabilize(rbamg_pool *pool, int node_size, const rbamg_sparse *A /* [in,out] */);

#ifdef __cplusplus
}
#endif
#endif
