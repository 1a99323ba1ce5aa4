#include "theory/schemes.h"

#include "theory/exact_terms.h"
#include "theory/memory_terms.h"
#include "theory/product.h"

static rbamg_dense_matrix resolved_prolongation(rbamg_dense_arena *arena,
                                                const rbamg_dense_model *model,
                                                rbamg_dense_lu resolvent) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix weights = rbamg_dense_lu_solve(
      arena, resolvent,
      rbamg_dense_apply_series(arena, model->compatible, model->sweeps, model->coupling));
  const rbamg_dense_matrix memory = rbamg_dense_multiply(arena, model->basis.q, weights);
  return rbamg_dense_keep(arena, mark, rbamg_dense_add(arena, model->basis.p, memory));
}

rbamg_dense_method rbamg_dense_method_create(rbamg_dense_arena *arena,
                                             const rbamg_dense_model *model,
                                             rbamg_dense_scheme scheme) {
  rbamg_dense_method method = {.model = *model, .scheme = scheme};
  rbamg_dense_matrix galerkin_p = model->basis.p;
  const char *name = "the coarse operator R M A P";
  switch (scheme) {
  case RBAMG_DENSE_MARKOVIAN:
    method.prolongation = model->basis.p;
    break;
  case RBAMG_DENSE_SEMI_MARKOVIAN:
    method.prolongation = rbamg_dense_effective_prolongation(arena, model);
    break;
  case RBAMG_DENSE_NON_MARKOVIAN:
    galerkin_p = method.prolongation = rbamg_dense_effective_prolongation(arena, model);
    name = "the coarse operator R M A P'";
    break;
  case RBAMG_DENSE_EXACT:
    method.resolvent = rbamg_dense_exact_resolvent(arena, model);
    galerkin_p = method.prolongation = resolved_prolongation(arena, model, method.resolvent);
    name = "the exact coarse operator";
    break;
  default:
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT, "there is no scheme %d", (int)scheme);
  }
  method.coarse_operator =
      rbamg_dense_galerkin(arena, model->r, model->relaxation.a_hat, galerkin_p);
  method.coarse_factors = rbamg_dense_factor(arena, method.coarse_operator, name);
  return method;
}

static rbamg_dense_matrix add_coarse_correction(rbamg_dense_arena *arena,
                                                const rbamg_dense_method *method,
                                                rbamg_dense_matrix x, rbamg_dense_matrix residual) {
  const rbamg_dense_matrix coarse_error = rbamg_dense_lu_solve(
      arena, method->coarse_factors, rbamg_dense_multiply(arena, method->model.r, residual));
  return rbamg_dense_add(arena, x, rbamg_dense_multiply(arena, method->prolongation, coarse_error));
}

static rbamg_dense_matrix memory_term(rbamg_dense_arena *arena, const rbamg_dense_method *method,
                                      const rbamg_dense_history *history) {
  const rbamg_dense_model *model = &method->model;
  if (method->scheme == RBAMG_DENSE_EXACT) {
    return rbamg_dense_exact_memory(arena, model, method->resolvent, history);
  }
  return rbamg_dense_multiply(arena, model->basis.q,
                              rbamg_dense_fine_memory(arena, model, history));
}

rbamg_dense_matrix rbamg_dense_correct(rbamg_dense_arena *arena, const rbamg_dense_method *method,
                                       const rbamg_dense_history *history) {
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_matrix x = history->last;
  rbamg_dense_matrix residual = history->residual;
  if (method->scheme != RBAMG_DENSE_MARKOVIAN) {
    const rbamg_dense_matrix h = memory_term(arena, method, history);
    x = rbamg_dense_add(arena, x, h);
    if (method->scheme != RBAMG_DENSE_SEMI_MARKOVIAN) {
      residual = rbamg_dense_subtract(
          arena, residual, rbamg_dense_multiply(arena, method->model.relaxation.a_hat, h));
    }
  }
  return rbamg_dense_keep(arena, mark, add_coarse_correction(arena, method, x, residual));
}

rbamg_dense_matrix rbamg_dense_cycle(rbamg_dense_arena *arena, const rbamg_dense_method *method,
                                     rbamg_dense_matrix b, rbamg_dense_matrix x) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_history history = rbamg_dense_record(arena, &method->model, b, x);
  return rbamg_dense_keep(arena, mark, rbamg_dense_correct(arena, method, &history));
}

rbamg_dense_matrix rbamg_dense_collapsed_cycle(rbamg_dense_arena *arena,
                                               const rbamg_dense_method *method,
                                               rbamg_dense_matrix b, rbamg_dense_matrix x) {
  if (method->scheme != RBAMG_DENSE_NON_MARKOVIAN) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT,
                     "the collapsed cycle needs the non-Markovian scheme");
  }
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_model *model = &method->model;
  for (int l = 0; l < model->sweeps; l++) {
    const rbamg_dense_matrix step =
        rbamg_dense_preconditioned_residual(arena, &model->relaxation, b, x);
    const rbamg_dense_matrix fine_step =
        rbamg_dense_multiply3(arena, model->basis.q, model->basis.q_dual, step);
    x = rbamg_dense_keep(arena, mark, rbamg_dense_add(arena, x, fine_step));
  }
  const rbamg_dense_matrix residual =
      rbamg_dense_preconditioned_residual(arena, &model->relaxation, b, x);
  return rbamg_dense_keep(arena, mark, add_coarse_correction(arena, method, x, residual));
}

rbamg_dense_matrix rbamg_dense_measured_propagator(rbamg_dense_arena *arena,
                                                   const rbamg_dense_method *method) {
  const size_t mark = rbamg_dense_mark(arena);
  const int n = method->model.basis.p.rows;
  const rbamg_dense_matrix zeros = rbamg_dense_zeros(arena, n, n, false);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_cycle(arena, method, zeros, rbamg_dense_identity(arena, n)));
}

rbamg_dense_matrix rbamg_dense_preconditioner(rbamg_dense_arena *arena,
                                              const rbamg_dense_method *method) {
  const size_t mark = rbamg_dense_mark(arena);
  const int n = method->model.basis.p.rows;
  const rbamg_dense_matrix zeros = rbamg_dense_zeros(arena, n, n, false);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_cycle(arena, method, rbamg_dense_identity(arena, n), zeros));
}
