/* The first pass of Ruge and Stueben on one rank's rows. */
#ifndef RBAMG_CORE_GREEDY_SPLITTING_H
#define RBAMG_CORE_GREEDY_SPLITTING_H

#include "core/pool.h"
#include "kernels/splitting.h"

/* Again and again makes the undecided point with the most influence coarse, and those that depend
 * on it fine. Points left with no influence on this rank stay undecided. `kind` has `size` entries,
 * ghosts included; the ghosts' are not changed. */
void rbamg_split_greedily(rbamg_pool *scratch, const rbamg_graph *strong,
                          const rbamg_graph *influence, int size, signed char *kind);

#endif
