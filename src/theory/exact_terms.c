#include "theory/exact_terms.h"

#include "theory/memory_terms.h"
#include "theory/product.h"

rbamg_dense_lu rbamg_dense_exact_resolvent(rbamg_dense_arena *arena,
                                           const rbamg_dense_model *model) {
  if (model->sweeps < 1) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT, "the exact scheme needs at least one sweep");
  }
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix identity = rbamg_dense_identity(arena, model->compatible.rows);
  const rbamg_dense_matrix power = rbamg_dense_power(arena, model->compatible, model->sweeps);
  /* I - K^k as the product [I K^k] [I; -I], so that cancellation leaves zeros, not noise. */
  const rbamg_dense_matrix signs = rbamg_dense_adjoint(
      arena, rbamg_dense_join(arena, identity, rbamg_dense_scale(arena, -1, identity)));
  const rbamg_dense_matrix difference =
      rbamg_dense_galerkin(arena, identity, rbamg_dense_join(arena, identity, power), signs);
  rbamg_dense_lu resolvent = rbamg_dense_factor(arena, difference, "I - K^k");
  resolvent.factors = rbamg_dense_keep(arena, mark, resolvent.factors);
  return resolvent;
}

rbamg_dense_matrix rbamg_dense_exact_weights(rbamg_dense_arena *arena,
                                             const rbamg_dense_model *model,
                                             rbamg_dense_lu resolvent, int l) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix weights = rbamg_dense_memory_weights(arena, model, l);
  return rbamg_dense_keep(arena, mark, rbamg_dense_lu_solve(arena, resolvent, weights));
}

rbamg_dense_matrix rbamg_dense_exact_prolongation(rbamg_dense_arena *arena,
                                                  const rbamg_dense_model *model,
                                                  rbamg_dense_lu resolvent, int l) {
  if (l == 0) {
    return model->basis.p;
  }
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix weights = rbamg_dense_exact_weights(arena, model, resolvent, l);
  return rbamg_dense_keep(arena, mark, rbamg_dense_multiply(arena, model->basis.q, weights));
}

rbamg_dense_matrix rbamg_dense_exact_restriction(rbamg_dense_arena *arena,
                                                 const rbamg_dense_model *model,
                                                 rbamg_dense_lu resolvent, int l) {
  if (l == 0) {
    return model->r;
  }
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix fine = rbamg_dense_lu_solve(
      arena, resolvent,
      rbamg_dense_apply_power(arena, model->compatible, l - 1, model->basis.q_dual));
  const rbamg_dense_matrix leak =
      rbamg_dense_multiply3(arena, model->r, model->relaxation.a_hat, model->basis.q);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_scale(arena, -1, rbamg_dense_multiply(arena, leak, fine)));
}

rbamg_dense_matrix rbamg_dense_exact_coarse_operator(rbamg_dense_arena *arena,
                                                     const rbamg_dense_model *model,
                                                     rbamg_dense_lu resolvent, int l) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix p = rbamg_dense_exact_prolongation(arena, model, resolvent, l);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_multiply3(arena, model->r, model->relaxation.a_hat, p));
}

rbamg_dense_matrix rbamg_dense_exact_affine_term(rbamg_dense_arena *arena,
                                                 const rbamg_dense_model *model,
                                                 rbamg_dense_lu resolvent,
                                                 const rbamg_dense_history *history) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix travel = rbamg_dense_subtract(arena, history->last, history->first);
  rbamg_dense_matrix fine = rbamg_dense_multiply(arena, model->basis.q_dual, travel);
  fine = rbamg_dense_apply_power(arena, model->compatible, model->sweeps, fine);
  return rbamg_dense_keep(arena, mark, rbamg_dense_lu_solve(arena, resolvent, fine));
}

rbamg_dense_matrix rbamg_dense_exact_memory(rbamg_dense_arena *arena,
                                            const rbamg_dense_model *model,
                                            rbamg_dense_lu resolvent,
                                            const rbamg_dense_history *history) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix y =
      rbamg_dense_lu_solve(arena, resolvent, rbamg_dense_fine_memory(arena, model, history));
  const rbamg_dense_matrix xi = rbamg_dense_exact_affine_term(arena, model, resolvent, history);
  return rbamg_dense_keep(
      arena, mark, rbamg_dense_multiply(arena, model->basis.q, rbamg_dense_add(arena, y, xi)));
}
