#include "theory/model.h"

#include "theory/product.h"

rbamg_dense_model rbamg_dense_model_create(rbamg_dense_arena *arena,
                                           const rbamg_dense_relaxation *relaxation,
                                           const rbamg_dense_basis *basis, rbamg_dense_matrix r,
                                           int sweeps) {
  const int n = relaxation->a.rows;
  const int coarse = basis->p.columns;
  if (sweeps < 0) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT, "the number of sweeps is %d", sweeps);
  }
  rbamg_dense_require_shape(arena, basis->p, n, coarse, "P");
  rbamg_dense_require_shape(arena, basis->q, n, n - coarse, "Q");
  rbamg_dense_require_shape(arena, basis->p_dual, coarse, n, "the dual of P");
  rbamg_dense_require_shape(arena, basis->q_dual, n - coarse, n, "the dual of Q");
  rbamg_dense_require_shape(arena, r, coarse, n, "R");
  rbamg_dense_require_finite(arena, basis->p, "P");
  rbamg_dense_require_finite(arena, r, "R");
  rbamg_dense_model model = {.relaxation = *relaxation, .basis = *basis, .r = r, .sweeps = sweeps};
  model.compatible = rbamg_dense_multiply3(arena, basis->q_dual, relaxation->t, basis->q);
  model.coupling = rbamg_dense_multiply3(arena, basis->q_dual, relaxation->t, basis->p);
  return model;
}

rbamg_dense_history rbamg_dense_record(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                       rbamg_dense_matrix b, rbamg_dense_matrix x) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix p_dual = model->basis.p_dual;
  rbamg_dense_history history = {.first = x, .last = x};
  history.residual = rbamg_dense_preconditioned_residual(arena, &model->relaxation, b, x);
  history.coarse = rbamg_dense_multiply(arena, p_dual, x);
  for (int l = 0; l < model->sweeps; l++) {
    history.last = rbamg_dense_add(arena, history.last, history.residual);
    history.residual =
        rbamg_dense_preconditioned_residual(arena, &model->relaxation, b, history.last);
    history.coarse =
        rbamg_dense_join(arena, history.coarse, rbamg_dense_multiply(arena, p_dual, history.last));
    const void *kept[] = {history.last.values, history.residual.values, history.coarse.values};
    rbamg_dense_rewind_except(arena, mark, 3, kept);
  }
  return history;
}

rbamg_dense_matrix rbamg_dense_shift(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                     const rbamg_dense_history *history, int l) {
  const size_t mark = rbamg_dense_mark(arena);
  const int width = history->first.columns;
  const rbamg_dense_matrix now =
      rbamg_dense_columns(arena, history->coarse, model->sweeps * width, width);
  const rbamg_dense_matrix then = rbamg_dense_columns(arena, history->coarse, l * width, width);
  return rbamg_dense_keep(arena, mark, rbamg_dense_subtract(arena, now, then));
}

rbamg_dense_matrix rbamg_dense_coarse_errors(rbamg_dense_arena *arena,
                                             const rbamg_dense_model *model,
                                             const rbamg_dense_history *history,
                                             rbamg_dense_matrix last_error) {
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_matrix errors = rbamg_dense_zeros(arena, last_error.rows, 0, false);
  for (int l = 0; l <= model->sweeps; l++) {
    const rbamg_dense_matrix error =
        rbamg_dense_add(arena, last_error, rbamg_dense_shift(arena, model, history, l));
    errors = rbamg_dense_keep(arena, mark, rbamg_dense_join(arena, errors, error));
  }
  return errors;
}
