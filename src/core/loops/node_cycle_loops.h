/* The loops over nodes of the fused cycle. Past the rows, `residual` has room for one node. */
#ifndef RBAMG_CORE_LOOPS_NODE_CYCLE_LOOPS_H
#define RBAMG_CORE_LOOPS_NODE_CYCLE_LOOPS_H

#include "core/packed_level.h"

/* Block Gauss-Seidel on one half of the nodes. A forward sweep keeps D x in `residual`. The `last`
 * one leaves there the residual without the terms above the diagonal, which are still to change. */
void rbamg_sweep_nodes(const rbamg_packed_level *level, rbamg_half half, rbamg_sweep_kind kind,
                       bool last, double *residual);

/* After the last forward sweep. Adds those terms. */
void rbamg_complete_node_residual(const rbamg_packed_level *level, double *residual);

#endif
