/* Finds the field of each row in a system that shows no nodes: its grids are staggered, its fields
 * differ in their degree, or its zeros were dropped. doc/systems.md has the rules. */
#ifndef RBAMG_CORE_FIELD_SEARCH_H
#define RBAMG_CORE_FIELD_SEARCH_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int apparent_size;    /* of the whole nodes that a sample has shown, or 1 */
  const int *positions; /* of the caller's rows in A, or NULL if they have not moved */
  bool may_reorder;
} rbamg_node_clues;

typedef struct {
  int count;          /* if it is 1, nothing else is set */
  signed char *field; /* of own rows and ghosts */
  bool by_ranges;     /* alone, without any sign of nodes */
  rbamg_propagator T;
} rbamg_fields;

/* Collective. Apparent nodes stand, unless fields suit some of the rows far better. */
bool rbamg_find_fields(rbamg_pool *pool, const rbamg_sparse *A, rbamg_node_clues clues,
                       rbamg_fields *found /* [out] */);

/* Collective. For fields that get no nodes. Ranges that drive each other may be several fields
 * each, and do better as one. */
bool rbamg_fields_suit_translations(const rbamg_fields *fields);

#ifdef __cplusplus
}
#endif
#endif
