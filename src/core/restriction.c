#include "core/restriction.h"

/* Decoupled rows have no residual to restrict, and get no weights. */
static bool dual_flow(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_splitting *splitting,
                      const double *scale, const rbamg_flow_settings *settings,
                      const rbamg_layout *coarse, rbamg_sparse *Z) {
  const int rows = T->A->local.rows;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse adjoint;
  const rbamg_propagator dual = {.A = &adjoint,
                                 .inverse_diagonal = RBAMG_NEW(&scratch, double, rows)};
  for (int i = 0; dual.inverse_diagonal && i < rows; i++) {
    dual.inverse_diagonal[i] =
        T->decoupled[i] ? 0 : T->inverse_diagonal[i] / (scale ? scale[i] : 1);
  }
  return rbamg_pool_close_after(&scratch,
                                rbamg_sparse_transpose(&scratch, T->A, scale, &adjoint) &&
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
