/* Finds the nodes of a system whose boundary values were eliminated for some unknowns only, in any
 * order of the rows. doc/systems.md has the rules. */
#ifndef RBAMG_CORE_PARTIAL_NODES_H
#define RBAMG_CORE_PARTIAL_NODES_H

#include "core/field_search.h"
#include "core/padding.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. The node size is 1 if there are no such nodes. */
bool rbamg_find_partial_nodes(rbamg_pool *pool, const rbamg_sparse *A, rbamg_node_clues clues,
                              rbamg_padding *found /* [out] */);

/* Collective. The same for a matrix whose fields are known, if they drive each other. Other fields
 * do as well without nodes, and need no copy. */
bool rbamg_find_nodes_of_fields(rbamg_pool *pool, const rbamg_fields *fields, bool may_reorder,
                                rbamg_padding *found /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
