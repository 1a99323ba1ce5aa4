/* A system whose columns were scaled, node by node. Splitting, flows and guards all take the
 * constant in each equation as near null, so the scale is undone in a copy of the matrix. */
#ifndef RBAMG_CORE_SYSTEM_SCALE_H
#define RBAMG_CORE_SYSTEM_SCALE_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. A positive v for which the like couplings of A diag(v) keep the constant far better
 * than those of A. NULL if none is found, or if a rank's rows are no whole nodes of `size`. */
bool rbamg_find_system_scale(rbamg_pool *pool, const rbamg_sparse *A, int size,
                             double **v /* [out] */);

/* Collective. diag(left) matrix diag(right). Each has this rank's own entries, or is NULL. */
bool rbamg_scale_sides(rbamg_pool *pool, const double *left, const rbamg_sparse *matrix,
                       const double *right, rbamg_sparse *scaled /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
