/* Finds the nodes of a system whose boundary values were eliminated for some unknowns only, in any
 * order of the rows. doc/systems.md has the rules. */
#ifndef RBAMG_CORE_PARTIAL_NODES_H
#define RBAMG_CORE_PARTIAL_NODES_H

#include "core/padding.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int apparent_size;    /* of the whole nodes that a sample has shown, or 1 */
  const int *positions; /* of the caller's rows in A, or NULL if they have not moved */
  bool may_reorder;
} rbamg_node_clues;

/* Collective. The node size is 1 if there are no such nodes. */
bool rbamg_find_partial_nodes(rbamg_pool *pool, const rbamg_sparse *A, rbamg_node_clues clues,
                              rbamg_padding *found /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
