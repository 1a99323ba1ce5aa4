/* The prolongator P = [I; W], from tentative weights and steps of the flow. */
#ifndef RBAMG_CORE_FLOW_H
#define RBAMG_CORE_FLOW_H

#include "core/splitting.h"
#include "kernels/flow.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int steps;

  rbamg_truncation truncation;
} rbamg_flow_settings;

/* Collective. Only the splitting's own rows are read, so T may be the adjoint of the propagator
 * that was split. `coarse` says which ranks own the columns of P. */
bool rbamg_flow(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_splitting *splitting,
                const rbamg_flow_settings *settings, const rbamg_layout *coarse,
                rbamg_sparse *P /* [out] */);

/* Collective. The same with the splitting's own layout, where only the wanted rows need be right.
 */
bool rbamg_flow_in_part(rbamg_pool *pool, const rbamg_propagator *T,
                        const rbamg_splitting *splitting, const rbamg_flow_settings *settings,
                        const bool *wanted, rbamg_sparse *P /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
