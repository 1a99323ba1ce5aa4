#include "theory/flow.h"

#include "theory/product.h"
#include "theory/transfer.h"

/* Written with Â, since Q† T P = -Q† Â P in a true basis and only this form holds when Q† is
 * frozen. */
static rbamg_dense_matrix flowed_prolongation(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                              const rbamg_dense_basis *basis, int depth) {
  if (depth == RBAMG_DENSE_INFINITE_DEPTH) {
    return rbamg_dense_ideal_prolongation(arena, a_hat, basis);
  }
  const rbamg_dense_matrix defect = rbamg_dense_multiply3(arena, basis->q_dual, a_hat, basis->p);
  const rbamg_dense_matrix compatible = rbamg_dense_identity_minus(
      arena, rbamg_dense_multiply3(arena, basis->q_dual, a_hat, basis->q));
  const rbamg_dense_matrix weights = rbamg_dense_apply_series(arena, compatible, depth, defect);
  return rbamg_dense_subtract(arena, basis->p, rbamg_dense_multiply(arena, basis->q, weights));
}

rbamg_dense_basis rbamg_dense_flow(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                   const rbamg_dense_basis *start, rbamg_dense_flow_kind kind,
                                   int depth, int steps) {
  if (steps < 0) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT, "the number of flow steps is %d", steps);
  }
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_basis basis =
      kind == RBAMG_DENSE_FLOW_ORTHOGONAL ? rbamg_dense_basis_orthogonal(arena, start->p) : *start;
  for (int step = 0; step < steps && !rbamg_dense_failed(arena); step++) {
    basis.p = flowed_prolongation(arena, a_hat, &basis, depth);
    rbamg_dense_require_finite(arena, basis.p, "P of the diverging flow");
    if (kind == RBAMG_DENSE_FLOW_STATIONARY) {
      basis = rbamg_dense_basis_with_p(arena, start, basis.p);
    } else if (kind == RBAMG_DENSE_FLOW_ORTHOGONAL) {
      basis = rbamg_dense_basis_orthogonal(arena, basis.p);
    }
    basis = rbamg_dense_basis_keep(arena, mark, basis);
  }
  if (kind == RBAMG_DENSE_FLOW_FROZEN) {
    basis = rbamg_dense_basis_with_p(arena, start, basis.p);
  }
  return rbamg_dense_basis_keep(arena, mark, basis);
}

rbamg_dense_matrix rbamg_dense_flow_restriction(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                                const rbamg_dense_basis *start,
                                                rbamg_dense_flow_kind kind, int depth, int steps) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_basis adjoint = rbamg_dense_basis_adjoint(arena, start);
  const rbamg_dense_basis flowed =
      rbamg_dense_flow(arena, rbamg_dense_adjoint(arena, a_hat), &adjoint, kind, depth, steps);
  return rbamg_dense_keep(arena, mark, rbamg_dense_adjoint(arena, flowed.p));
}

double rbamg_dense_flow_defect(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                               const rbamg_dense_basis *basis) {
  const size_t mark = rbamg_dense_mark(arena);
  const double defect =
      rbamg_dense_norm(arena, rbamg_dense_multiply3(arena, basis->q_dual, a_hat, basis->p));
  rbamg_dense_rewind(arena, mark);
  return defect;
}

rbamg_dense_matrix rbamg_dense_energies(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                        rbamg_dense_matrix p) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix image = rbamg_dense_multiply(arena, a_hat, p);
  const rbamg_dense_matrix energies = rbamg_dense_zeros(arena, 1, p.columns, false);
  for (int j = 0; j < energies.columns; j++) {
    for (int i = 0; i < p.rows; i++) {
      energies.values[j] += rbamg_dense_real(p, i, j) * rbamg_dense_real(image, i, j) +
                            rbamg_dense_imaginary(p, i, j) * rbamg_dense_imaginary(image, i, j);
    }
  }
  return rbamg_dense_keep(arena, mark, energies);
}
