/* Adds coarse points to a splitting where measured compatible relaxation is slow. */
#ifndef RBAMG_CORE_COMPATIBLE_SPLITTING_H
#define RBAMG_CORE_COMPATIBLE_SPLITTING_H

#include "core/splitting.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Promotes fine points until Jacobi on the fine points alone, K = T_ff, contracts by
 * the target in a sweep, for a limited number of rounds. `rate` is the last measurement. */
bool rbamg_refine_splitting(rbamg_pool *pool, const rbamg_propagator *T, double target,
                            rbamg_splitting *splitting /* [in,out] */, double *rate /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
