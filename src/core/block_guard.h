/* Damping for block Gauss-Seidel where a node's couplings outweigh its diagonal block. Coarse
 * operators of flow and waves lose their upwinding, and an undamped sweep diverges on them. */
#ifndef RBAMG_CORE_BLOCK_GUARD_H
#define RBAMG_CORE_BLOCK_GUARD_H

#include "core/nodes.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Gives the nodes their damping if most are outweighed. *driven is whether unlike
 * equations do that, as velocity and pressure drive each other. */
bool rbamg_guard_nodes(rbamg_pool *pool, const rbamg_sparse *A, rbamg_nodes *nodes /* [in,out] */,
                       bool *driven /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
