/* The loops over nodes of the fused cycle. A forward sweep leaves in `residual` the right-hand side
 * plus the terms below the diagonal, which no later step of that sweep changes. Past the rows,
 * `residual` has room for one node. */
#ifndef RBAMG_CORE_LOOPS_NODE_CYCLE_LOOPS_H
#define RBAMG_CORE_LOOPS_NODE_CYCLE_LOOPS_H

#include "core/packed_level.h"

/* Block Gauss-Seidel on one half of the nodes. */
void rbamg_sweep_nodes(const rbamg_packed_level *level, rbamg_half half, rbamg_sweep_kind kind,
                       double *residual);

/* After a forward sweep. Adds the other terms. */
void rbamg_complete_node_residual(const rbamg_packed_level *level, double *residual);

#endif
