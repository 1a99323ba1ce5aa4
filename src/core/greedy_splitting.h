/* Sequential choices of coarse points among one rank's rows. */
#ifndef RBAMG_CORE_GREEDY_SPLITTING_H
#define RBAMG_CORE_GREEDY_SPLITTING_H

#include "core/pool.h"
#include "kernels/splitting.h"

/* The first pass of Ruge and Stueben: again and again makes the undecided point with the most
 * influence coarse, and those that depend on it fine. Points left with no influence on this rank
 * stay undecided. `kind` has `size` entries, ghosts included; the ghosts' are not changed. */
void rbamg_split_greedily(rbamg_pool *scratch, const rbamg_graph *strong,
                          const rbamg_graph *influence, int size, signed char *kind);

/* Whether the rows are many and nearly all repeat one symmetric stencil, as on a grid in its
 * natural order. All points then have the same influence, and there is nothing to rank them by. */
bool rbamg_is_uniform_stencil(const rbamg_graph *strong);

/* Takes the undecided points as they come, and makes each coarse that depends on no coarse one. */
void rbamg_split_in_order(const rbamg_graph *strong, signed char *kind);

#endif
