/* The part of the fit for nodes with rotations: see kernels/linking.h. */
#ifndef RBAMG_CORE_LOOPS_LINKING_LOOPS_H
#define RBAMG_CORE_LOOPS_LINKING_LOOPS_H

#include "core/loops/fit_loops.h"
#include "kernels/linking.h"

/* Of the room's `blocks`. */
enum { RBAMG_BLOCKS_OF_ROOM = RBAMG_LINKING_BLOCKS + 1 };

/* Links or relaxes the weights in the room, as the level says. It has the node's targets too. False
 * if the node is not rigid with its coarse nodes, and the weights are then undefined. */
bool rbamg_link_node(const rbamg_fit_node *at);

#endif
