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

/* Collective. Whether each fine row has only coarse neighbours and P keeps them all, and each
 * coarse point stays on its rank. */
static bool reduces_exactly(const rbamg_sparse *A, const rbamg_splitting *splitting,
                            const rbamg_sparse *P) {
  bool exact = P->columns.layout.first == splitting->coarse_layout.first &&
               P->columns.layout.owned == splitting->coarse;
  for (int p = splitting->coarse; exact && p < A->local.rows; p++) {
    const rbamg_row row = rbamg_row_of(&A->local, splitting->order[p]);
    int coarse = 0;
    for (int k = 0; k < row.length; k++) {
      coarse += splitting->kind[row.column[k]] == RBAMG_COARSE;
    }
    exact =
        coarse + 1 == row.length && coarse == rbamg_row_of(&P->local, splitting->order[p]).length;
  }
  return !rbamg_on_any_rank(A->columns.network, !exact);
}

/* Collective. What the dual flow tends to, read straight from the coarse rows of A. */
static bool ideal_restriction(rbamg_pool *pool, const rbamg_propagator *T,
                              const rbamg_splitting *splitting, const double *scale,
                              rbamg_sparse *R) {
  const rbamg_csr A = T->A->local;
  const size_t entries = rbamg_csr_entries(&A);
  rbamg_csr_allocate_up_to(pool, splitting->coarse, entries, entries / 2, &R->local);
  const rbamg_csr out = R->local;
  for (int c = 0; rbamg_sound(pool) && c < out.rows; c++) {
    const int i = splitting->order[c];
    const size_t first = out.start[c];
    const int length =
        rbamg_ideal_restriction_row(rbamg_row_of(&A, i), i, scale ? scale[i] : 1, splitting->kind,
                                    T->inverse_diagonal, out.column + first, out.value + first);
    rbamg_sort_row(length, out.column + first, out.value + first);
    out.start[c + 1] = first + length;
  }
  return rbamg_sparse_complete(pool, &T->A->columns, &T->A->columns.layout, R);
}

bool rbamg_restriction(rbamg_pool *pool, const rbamg_propagator *T,
                       const rbamg_splitting *splitting, const rbamg_balance *balance,
                       const rbamg_flow_settings *settings, const rbamg_sparse *P,
                       rbamg_sparse *R) {
  if (!balance->symmetric && reduces_exactly(T->A, splitting, P)) {
    return ideal_restriction(pool, T, splitting, balance->scale, R);
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse Z = *P;
  const bool sound = balance->symmetric || dual_flow(&scratch, T, splitting, balance->scale,
                                                     settings, &P->columns.layout, &Z);
  return rbamg_pool_close_after(&scratch,
                                sound && rbamg_sparse_transpose(pool, &Z, balance->scale, R));
}
