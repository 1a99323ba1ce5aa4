/* Whether convection is so weak on a level that the dual flow would only find P again. */
#ifndef RBAMG_CORE_ASYMMETRY_H
#define RBAMG_CORE_ASYMMETRY_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Whether each row of diag(scale) A is close to its column, beside its diagonal. scale
 * may be NULL. Decoupled rows and their columns do not count. */
bool rbamg_test_weak_asymmetry(rbamg_pool *pool, const rbamg_propagator *T, const double *scale,
                               bool *weak /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
