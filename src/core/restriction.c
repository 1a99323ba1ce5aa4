#include "core/restriction.h"

static bool dual_flow(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_splitting *splitting,
                      const double *scale, const rbamg_flow_settings *settings,
                      const rbamg_layout *coarse, rbamg_sparse *Z) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse adjoint;
  rbamg_propagator dual;
  return rbamg_pool_close_after(&scratch,
                                rbamg_sparse_transpose(&scratch, T->A, scale, &adjoint) &&
                                    rbamg_propagator_create(&scratch, &adjoint, &dual) &&
                                    rbamg_flow(pool, &dual, splitting, settings, coarse, Z));
}

bool rbamg_restriction(rbamg_pool *pool, const rbamg_propagator *T,
                       const rbamg_splitting *splitting, const rbamg_balance *balance,
                       const rbamg_flow_settings *settings, const rbamg_sparse *P,
                       rbamg_sparse *R) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse Z = *P;
  const bool sound = balance->symmetric || dual_flow(&scratch, T, splitting, balance->scale,
                                                     settings, &P->columns.layout, &Z);
  return rbamg_pool_close_after(&scratch,
                                sound && rbamg_sparse_transpose(pool, &Z, balance->scale, R));
}
