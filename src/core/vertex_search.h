/* Finds the vertex functions of a hierarchical basis, which each rank numbers first. They alone sum
 * to the constant, and span the elements of degree 1. doc/systems.md has the rules. */
#ifndef RBAMG_CORE_VERTEX_SEARCH_H
#define RBAMG_CORE_VERTEX_SEARCH_H

#include "core/locality.h"
#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. `nodes` is how the caller has grouped the rows, and `positions` where they are in A,
 * or NULL if they have not moved. The result has a flag for each own row, or is NULL on all ranks.
 */
bool rbamg_find_vertices(rbamg_pool *pool, const rbamg_sparse *A, rbamg_row_order nodes,
                         const int *positions, signed char **is_vertex /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
