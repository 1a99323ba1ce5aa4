/* The splitting of a system, whose nodes are coarse or fine as a whole. */
#ifndef RBAMG_CORE_NODE_SPLITTING_H
#define RBAMG_CORE_NODE_SPLITTING_H

#include "core/splitting.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Splits by the mean over a node's equations of a propagator that joins like equations
 * only. */
bool rbamg_split_nodes(rbamg_pool *pool, const rbamg_propagator *like, int size,
                       const rbamg_splitting_settings *settings,
                       rbamg_splitting *splitting /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
