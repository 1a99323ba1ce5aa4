#include "theory/transfer.h"

#include "theory/factor.h"
#include "theory/product.h"
#include "theory/spectrum.h"

#include <math.h>

/* Q (Q† Â Q)^-1 Q† x. */
static rbamg_dense_matrix fine_solve(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                     const rbamg_dense_basis *basis, rbamg_dense_matrix x) {
  const rbamg_dense_matrix fine_block = rbamg_dense_galerkin(arena, basis->q_dual, a_hat, basis->q);
  const rbamg_dense_matrix fine = rbamg_dense_solve(
      arena, fine_block, rbamg_dense_multiply(arena, basis->q_dual, x), "the fine block of M A");
  return rbamg_dense_multiply(arena, basis->q, fine);
}

rbamg_dense_matrix rbamg_dense_ideal_prolongation(rbamg_dense_arena *arena,
                                                  rbamg_dense_matrix a_hat,
                                                  const rbamg_dense_basis *basis) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix excess =
      fine_solve(arena, a_hat, basis, rbamg_dense_multiply(arena, a_hat, basis->p));
  return rbamg_dense_keep(arena, mark, rbamg_dense_subtract(arena, basis->p, excess));
}

rbamg_dense_matrix rbamg_dense_ideal_restriction(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                                 const rbamg_dense_basis *basis,
                                                 rbamg_dense_matrix r) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix fine_inverse =
      fine_solve(arena, a_hat, basis, rbamg_dense_identity(arena, a_hat.rows));
  const rbamg_dense_matrix excess = rbamg_dense_multiply3(arena, r, a_hat, fine_inverse);
  return rbamg_dense_keep(arena, mark, rbamg_dense_subtract(arena, r, excess));
}

rbamg_dense_matrix rbamg_dense_reduced_operator(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                                const rbamg_dense_basis *basis) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix excess =
      rbamg_dense_multiply(arena, a_hat, fine_solve(arena, a_hat, basis, a_hat));
  return rbamg_dense_keep(arena, mark, rbamg_dense_subtract(arena, a_hat, excess));
}

rbamg_dense_basis rbamg_dense_optimal_basis(rbamg_dense_arena *arena, rbamg_dense_matrix t,
                                            int coarse) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_schur schur = rbamg_dense_slow_schur(arena, t, coarse, false);
  const rbamg_dense_matrix x = rbamg_dense_schur_coupling(arena, &schur);
  const rbamg_dense_matrix fast =
      rbamg_dense_columns(arena, schur.vectors, coarse, t.rows - coarse);
  rbamg_dense_basis basis;
  basis.p = rbamg_dense_columns(arena, schur.vectors, 0, coarse);
  basis.q = rbamg_dense_subtract(arena, fast, rbamg_dense_multiply(arena, basis.p, x));
  basis.q_dual = rbamg_dense_adjoint(arena, fast);
  const rbamg_dense_matrix tilt = rbamg_dense_multiply(arena, x, basis.q_dual);
  basis.p_dual = rbamg_dense_add(arena, rbamg_dense_adjoint(arena, basis.p), tilt);
  return rbamg_dense_basis_keep(arena, mark, basis);
}

double rbamg_dense_optimal_rate(rbamg_dense_matrix moduli, int coarse, int sweeps) {
  return coarse == moduli.rows ? 0 : pow(rbamg_dense_real(moduli, coarse, 0), sweeps);
}
