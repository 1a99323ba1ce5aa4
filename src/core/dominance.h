/* Regions in which the diagonal dominates, as in a short time step. Relaxation alone reduces the
 * error there at a known rate, for less than coarse points would cost. */
#ifndef RBAMG_CORE_DOMINANCE_H
#define RBAMG_CORE_DOMINANCE_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Flags the own rows whose |T| sums to at most the bound, as do those of all their
 * neighbours. NULL after a fault, and where the level or the region is too small to matter.
 *
 * A consistent mass matrix and central convection put negative entries into T, which leave no
 * smooth error. So the sum keeps its signs if most rows then pass. `may_have_mass` allows that, and
 * is for a discretization whose smooth error would follow the constant. */
bool *rbamg_find_dominant_region(rbamg_pool *pool, const rbamg_propagator *T, double bound,
                                 bool may_have_mass);

#ifdef __cplusplus
}
#endif
#endif
