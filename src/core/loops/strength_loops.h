/* The loops over rows that survey a matrix: its diagonal and its strong couplings. */
#ifndef RBAMG_CORE_LOOPS_STRENGTH_LOOPS_H
#define RBAMG_CORE_LOOPS_STRENGTH_LOOPS_H

#include "core/propagator.h"
#include "kernels/splitting.h"

/* Fills in the propagator for the own rows. */
void rbamg_invert_diagonal(rbamg_propagator *T);

/* Fills the graph, which has room for every entry of A and one more. Rows that are `left_out`
 * depend on nothing; that may be NULL. */
bool rbamg_find_strong(rbamg_pool *pool, const rbamg_propagator *T, rbamg_strength strength,
                       const bool *left_out, const rbamg_graph *strong);

#endif
