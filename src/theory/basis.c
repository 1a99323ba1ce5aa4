#include "theory/basis.h"

#include "theory/factor.h"
#include "theory/product.h"

rbamg_dense_basis rbamg_dense_basis_keep(rbamg_dense_arena *arena, size_t mark,
                                         rbamg_dense_basis basis) {
  const void *kept[] = {basis.p.values, basis.q.values, basis.p_dual.values, basis.q_dual.values};
  rbamg_dense_rewind_except(arena, mark, 4, kept);
  return rbamg_dense_failed(arena) ? (rbamg_dense_basis){0} : basis;
}

rbamg_dense_basis rbamg_dense_basis_general(rbamg_dense_arena *arena, rbamg_dense_matrix p,
                                            rbamg_dense_matrix q) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix duals =
      rbamg_dense_inverse(arena, rbamg_dense_join(arena, p, q), "the basis [P Q]");
  rbamg_dense_basis basis = {.p = p, .q = q};
  basis.p_dual = rbamg_dense_block(arena, duals, 0, p.columns, 0, p.rows);
  basis.q_dual = rbamg_dense_block(arena, duals, p.columns, q.columns, 0, p.rows);
  return rbamg_dense_basis_keep(arena, mark, basis);
}

rbamg_dense_basis rbamg_dense_basis_injection(rbamg_dense_arena *arena, int rows,
                                              const int *is_coarse) {
  int coarse = 0;
  for (int i = 0; i < rows; i++) {
    coarse += is_coarse[i] != 0;
  }
  rbamg_dense_basis basis;
  basis.p = rbamg_dense_zeros(arena, rows, coarse, false);
  basis.q = rbamg_dense_zeros(arena, rows, rows - coarse, false);
  for (int i = 0, c = 0, f = 0; i < rows; i++) {
    if (is_coarse[i]) {
      rbamg_dense_add_entry(basis.p, i, c++, 1, 0);
    } else {
      rbamg_dense_add_entry(basis.q, i, f++, 1, 0);
    }
  }
  basis.p_dual = rbamg_dense_adjoint(arena, basis.p);
  basis.q_dual = rbamg_dense_adjoint(arena, basis.q);
  return basis;
}

rbamg_dense_basis rbamg_dense_basis_with_p(rbamg_dense_arena *arena, const rbamg_dense_basis *basis,
                                           rbamg_dense_matrix p) {
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_basis moved = *basis;
  const rbamg_dense_matrix overlap = rbamg_dense_multiply(arena, basis->q_dual, p);
  moved.p = p;
  moved.q_dual = rbamg_dense_subtract(arena, basis->q_dual,
                                      rbamg_dense_multiply(arena, overlap, basis->p_dual));
  return rbamg_dense_basis_keep(arena, mark, moved);
}

rbamg_dense_basis rbamg_dense_basis_local(rbamg_dense_arena *arena, rbamg_dense_matrix p,
                                          const int *is_coarse) {
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_basis basis = rbamg_dense_basis_injection(arena, p.rows, is_coarse);
  rbamg_dense_require_shape(arena, p, p.rows, basis.p.columns, "P");
  basis.p_dual = rbamg_dense_solve(arena, rbamg_dense_multiply(arena, basis.p_dual, p),
                                   basis.p_dual, "the block of P's coarse rows");
  return rbamg_dense_basis_keep(arena, mark, rbamg_dense_basis_with_p(arena, &basis, p));
}

rbamg_dense_basis rbamg_dense_basis_orthogonal(rbamg_dense_arena *arena, rbamg_dense_matrix p) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix unitary = rbamg_dense_orthonormal(arena, p, p.rows, "P");
  const rbamg_dense_matrix q = rbamg_dense_columns(arena, unitary, p.columns, p.rows - p.columns);
  return rbamg_dense_basis_keep(arena, mark, rbamg_dense_basis_general(arena, p, q));
}

rbamg_dense_basis rbamg_dense_basis_in_kernel(rbamg_dense_arena *arena,
                                              const rbamg_dense_basis *basis, rbamg_dense_matrix r,
                                              rbamg_dense_matrix a_hat) {
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_basis moved = *basis;
  moved.p_dual =
      rbamg_dense_solve(arena, rbamg_dense_galerkin(arena, r, a_hat, basis->p),
                        rbamg_dense_multiply(arena, r, a_hat), "the coarse operator R M A P");
  moved.q = rbamg_dense_subtract(arena, basis->q,
                                 rbamg_dense_multiply3(arena, basis->p, moved.p_dual, basis->q));
  return rbamg_dense_basis_keep(arena, mark, moved);
}

rbamg_dense_basis rbamg_dense_basis_adjoint(rbamg_dense_arena *arena,
                                            const rbamg_dense_basis *basis) {
  rbamg_dense_basis adjoint;
  adjoint.p = rbamg_dense_adjoint(arena, basis->p_dual);
  adjoint.q = rbamg_dense_adjoint(arena, basis->q_dual);
  adjoint.p_dual = rbamg_dense_adjoint(arena, basis->p);
  adjoint.q_dual = rbamg_dense_adjoint(arena, basis->q);
  return adjoint;
}
