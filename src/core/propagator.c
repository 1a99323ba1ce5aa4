#include "core/propagator.h"

#include "core/loops/strength_loops.h"

bool rbamg_propagator_create(rbamg_pool *pool, const rbamg_sparse *A, rbamg_propagator *T) {
  const int size = rbamg_halo_size(&A->columns);
  *T = (rbamg_propagator){.A = A,
                          .inverse_diagonal = RBAMG_NEW(pool, double, size),
                          .decoupled = RBAMG_NEW(pool, bool, size),
                          .first_singular_row = -1,
                          .first_broken_row = -1};
  if (!rbamg_agree(pool)) {
    return false;
  }
  rbamg_invert_diagonal(T);
  double largest[3] = {T->largest_coupling, T->largest_opposed_coupling, T->largest_target};
  rbamg_reduce(A->columns.network, RBAMG_MAX, 3, largest);
  T->largest_coupling = largest[0];
  T->largest_opposed_coupling = largest[1];
  T->largest_target = largest[2];
  rbamg_halo_update(&A->columns, T->inverse_diagonal, sizeof(double));
  rbamg_halo_update(&A->columns, T->decoupled, sizeof(bool));
  return true;
}

double rbamg_propagator_entry(const rbamg_propagator *T, int i, int j) {
  const rbamg_csr *A = &T->A->local;
  const double *entry = i < A->rows ? rbamg_find_entry(rbamg_row_of(A, i), j, 0) : NULL;
  return entry ? -T->inverse_diagonal[i] * *entry : 0;
}

bool rbamg_propagator_has_one_sign(const rbamg_propagator *T) {
  bool positive = false;
  bool negative = false;
  for (int i = 0; i < T->A->local.rows; i++) {
    positive |= T->inverse_diagonal[i] > 0;
    negative |= T->inverse_diagonal[i] < 0;
  }
  double seen[2] = {positive, negative};
  rbamg_reduce(T->A->columns.network, RBAMG_MAX, 2, seen);
  return seen[0] == 0 || seen[1] == 0;
}
