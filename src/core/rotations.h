/* P for nodes that carry rotations beside their displacements, as in shells, plates and frames. */
#ifndef RBAMG_CORE_ROTATIONS_H
#define RBAMG_CORE_ROTATIONS_H

#include "core/weight_fit.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Whether there are as many vectors as a node has rows, and their values at most nodes
 * follow from those at the one before by lever arms alone. */
bool rbamg_test_for_rotations(rbamg_pool *pool, const rbamg_fitted_system *system,
                              bool *found /* [out] */);

/* Collective. As rbamg_fit_weights, for a definite matrix with such nodes. It links the weights,
 * and then lowers their energy. */
bool rbamg_link_rotations(rbamg_pool *pool, const rbamg_fitted_system *system,
                          const rbamg_splitting *splitting, const rbamg_sparse *P,
                          rbamg_sparse *linked /* [out] */, rbamg_near_null *coarse /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
