/* Puts the rows of a system into nodes, given their fields, in any order and without stored zeros.
 */
#ifndef RBAMG_CORE_NODE_MATCHING_H
#define RBAMG_CORE_NODE_MATCHING_H

#include "core/field_search.h"
#include "core/row_groups.h"

/* Collective. The groups are the nodes, and have no `settled`. They share the fields' arrays.
 * The size is 1 if the fields have no common nodes. */
bool rbamg_match_nodes(rbamg_pool *pool, const rbamg_fields *fields,
                       rbamg_row_groups *nodes /* [out] */);

#endif
