#include "theory/propagators.h"

#include "theory/memory_terms.h"
#include "theory/product.h"

/* (R Â P)^-1 R Â: the coarse error that the Petrov-Galerkin equation finds. */
static rbamg_dense_matrix coarse_solution(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                          rbamg_dense_matrix p, rbamg_dense_matrix r) {
  const rbamg_dense_matrix coarse_operator = rbamg_dense_galerkin(arena, r, a_hat, p);
  return rbamg_dense_solve(arena, coarse_operator, rbamg_dense_multiply(arena, r, a_hat),
                           "the coarse operator");
}

rbamg_dense_matrix rbamg_dense_coarse_projection(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                                 rbamg_dense_matrix p, rbamg_dense_matrix r) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix removed =
      rbamg_dense_multiply(arena, p, coarse_solution(arena, a_hat, p, r));
  return rbamg_dense_keep(arena, mark, rbamg_dense_identity_minus(arena, removed));
}

static rbamg_dense_matrix unresolved(rbamg_dense_arena *arena, const rbamg_dense_model *model) {
  return rbamg_dense_unresolved(arena, model, rbamg_dense_identity(arena, model->basis.p.rows));
}

static rbamg_dense_matrix markovian(rbamg_dense_arena *arena, const rbamg_dense_model *model) {
  const rbamg_dense_matrix projection =
      rbamg_dense_coarse_projection(arena, model->relaxation.a_hat, model->basis.p, model->r);
  return rbamg_dense_multiply(arena, projection,
                              rbamg_dense_power(arena, model->relaxation.t, model->sweeps));
}

/* Q K^k Q† + P' (P† - (R Â P)^-1 R Â) T^k. */
static rbamg_dense_matrix semi_markovian(rbamg_dense_arena *arena, const rbamg_dense_model *model) {
  const rbamg_dense_matrix missed = rbamg_dense_subtract(
      arena, model->basis.p_dual,
      coarse_solution(arena, model->relaxation.a_hat, model->basis.p, model->r));
  const rbamg_dense_matrix p = rbamg_dense_effective_prolongation(arena, model);
  const rbamg_dense_matrix relaxed = rbamg_dense_power(arena, model->relaxation.t, model->sweeps);
  const rbamg_dense_matrix spread = rbamg_dense_multiply3(arena, p, missed, relaxed);
  return rbamg_dense_add(arena, unresolved(arena, model), spread);
}

static rbamg_dense_matrix non_markovian(rbamg_dense_arena *arena, const rbamg_dense_model *model) {
  const rbamg_dense_matrix projection = rbamg_dense_coarse_projection(
      arena, model->relaxation.a_hat, rbamg_dense_effective_prolongation(arena, model), model->r);
  return rbamg_dense_multiply(arena, projection, unresolved(arena, model));
}

rbamg_dense_matrix rbamg_dense_propagator(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                          rbamg_dense_scheme scheme) {
  const size_t mark = rbamg_dense_mark(arena);
  switch (scheme) {
  case RBAMG_DENSE_MARKOVIAN:
    return rbamg_dense_keep(arena, mark, markovian(arena, model));
  case RBAMG_DENSE_SEMI_MARKOVIAN:
    return rbamg_dense_keep(arena, mark, semi_markovian(arena, model));
  case RBAMG_DENSE_NON_MARKOVIAN:
    return rbamg_dense_keep(arena, mark, non_markovian(arena, model));
  case RBAMG_DENSE_EXACT:
    break;
  default:
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT, "there is no scheme %d", (int)scheme);
  }
  return rbamg_dense_zeros(arena, model->basis.p.rows, model->basis.p.rows, false);
}
