/* Equations of a node that exchange a conserved quantity, as species do in a reaction.
 *
 * The like couplings take what an equation loses to another for decay, and would give a mode that
 * is in equilibrium too little weight, or no coarse points at all. */
#ifndef RBAMG_CORE_EXCHANGE_H
#define RBAMG_CORE_EXCHANGE_H

#include "core/nodes.h"

/* Collective. Leaves each row of `like` the decay that remains when the other equations follow it,
 * and adds to it the couplings of those that are tied to it, so that they get the same weights.
 * `like` belongs to the pool and comes from A, or from A times the inverse blocks if
 * `scaled`. Returns false, with no change, if few nodes have an exchange. */
bool rbamg_allow_for_exchange(rbamg_pool *pool, const rbamg_sparse *A, const rbamg_nodes *nodes,
                              bool scaled, rbamg_csr *like /* [in,out] */);

#endif
