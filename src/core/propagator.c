#include "core/propagator.h"

#include "kernels/relaxation.h"

bool rbamg_propagator_create(rbamg_pool *pool, const rbamg_sparse *A, rbamg_propagator *T) {
  *T = (rbamg_propagator){A, RBAMG_NEW(pool, double, rbamg_halo_size(&A->columns)), -1, -1};
  if (!rbamg_agree(pool)) {
    return false;
  }
  for (int i = A->local.rows - 1; i >= 0; i--) {
    double magnitude;
    const double diagonal = rbamg_diagonal_of(rbamg_row_of(&A->local, i), i, &magnitude);
    T->inverse_diagonal[i] = 1 / diagonal;
    if (!isfinite(magnitude)) {
      T->first_broken_row = i;
    } else if (!isfinite(T->inverse_diagonal[i])) {
      T->first_singular_row = i;
      T->inverse_diagonal[i] = 0;
    }
  }
  rbamg_halo_update(&A->columns, T->inverse_diagonal, sizeof(double));
  return true;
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
