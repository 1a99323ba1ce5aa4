/* Matrices and regions in which the diagonal dominates, as in a short time step. Relaxation alone
 * reduces the error there at a known rate, for less than coarse points would cost.
 *
 * A row passes if its |T| sums to at most a bound. A consistent mass matrix and central convection
 * put negative entries into T, which leave no smooth error, so the sum may keep its signs.
 * `may_have_mass` allows that, and is for a discretization whose smooth error would follow the
 * constant.
 *
 * All functions are collective. They find nothing for a bound of 0, in a level that is too small to
 * matter, or after a fault. */
#ifndef RBAMG_CORE_DOMINANCE_H
#define RBAMG_CORE_DOMINANCE_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A matrix that is dominant throughout saves all of its hierarchy, and so may be less so. */
#define RBAMG_WHOLE_DOMINANCE_BOUND 0.9

/* Flags the own rows that pass, as do all their neighbours. NULL where they are few. */
bool *rbamg_find_dominant_region(rbamg_pool *pool, const rbamg_propagator *T, double bound,
                                 bool may_have_mass);

bool rbamg_has_dominant_rows(const rbamg_propagator *T, double bound, bool may_have_mass);

/* As in a discounted Markov chain. T must have no negative entries, whose guard would stall a row
 * with a large sum. */
bool rbamg_has_dominant_columns(rbamg_pool *pool, const rbamg_propagator *T, double bound);

/* Whether all rows pass with their signs, however strong the convection, but for a layer at the
 * outflow. Only sweeps with guarded pivots converge on such a matrix. With strong convection it may
 * be small. */
bool rbamg_is_convective_step(rbamg_pool *pool, const rbamg_propagator *T, double bound);

#ifdef __cplusplus
}
#endif
#endif
