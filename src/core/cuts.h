/* The width of the cuts through a matrix's graph, which decides what factoring it costs. */
#ifndef RBAMG_CORE_CUTS_H
#define RBAMG_CORE_CUTS_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Whether the fronts of a breadth-first search have at most this many rows on average.
 * Each of them cuts the mesh in two. The search starts at the first marked row of all ranks, or at
 * the first row if `marked` is NULL. */
bool rbamg_test_narrow_cuts(rbamg_pool *pool, const rbamg_sparse *A, const bool *marked,
                            double width, bool *narrow /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
