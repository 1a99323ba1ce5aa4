/* The restriction, from the dual flow. */
#ifndef RBAMG_CORE_RESTRICTION_H
#define RBAMG_CORE_RESTRICTION_H

#include "core/balance.h"
#include "core/flow.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. R = Z' diag(scale), where Z comes from the flow on the transpose of diag(scale) A.
 * Where that matrix is symmetric, or nearly so, Z is P. The rows of R are spread as the columns of
 * P. */
bool rbamg_restriction(rbamg_pool *pool, const rbamg_propagator *T,
                       const rbamg_splitting *splitting, const rbamg_balance *balance,
                       const rbamg_flow_settings *settings, const rbamg_sparse *P,
                       rbamg_sparse *R /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
