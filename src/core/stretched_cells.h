/* Whether a matrix has many rows as in kernels/stretching.h, as a boundary layer does.
 *
 * Convection and elasticity give negative entries of T too, and a row alone does not show where
 * they come from. Taking them for stretching slows those problems down, so for them the finest
 * level decides. */
#ifndef RBAMG_CORE_STRETCHED_CELLS_H
#define RBAMG_CORE_STRETCHED_CELLS_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Judged by a sample of the nodes, whose rows should be sorted. */
bool rbamg_has_stretched_cells(const rbamg_propagator *T, int node_size);

#ifdef __cplusplus
}
#endif
#endif
