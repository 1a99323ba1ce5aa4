/* Promotes the nodes of a definite system at which interpolation misses what relaxation leaves.
 *
 * Strength alone shrinks a stiff body in a soft one to a node, about which it then turns at no
 * cost. It also overlooks hinges, and the bending of thin members. */
#ifndef RBAMG_CORE_MISSED_NODES_H
#define RBAMG_CORE_MISSED_NODES_H

#include "core/flow.h"
#include "core/weight_fit.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Tries P at all nodes, or only at those much stiffer than a neighbour. The result
 * shares the arrays of the given splitting if nothing is promoted. */
bool rbamg_promote_missed_nodes(rbamg_pool *pool, const rbamg_fitted_system *system,
                                const rbamg_flow_settings *flow, bool at_all_nodes,
                                const rbamg_splitting *given,
                                rbamg_splitting *promoted /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
