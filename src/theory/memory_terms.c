#include "theory/memory_terms.h"

#include "theory/product.h"

rbamg_dense_matrix rbamg_dense_memory_weights(rbamg_dense_arena *arena,
                                              const rbamg_dense_model *model, int l) {
  return rbamg_dense_apply_power(arena, model->compatible, l - 1, model->coupling);
}

rbamg_dense_matrix rbamg_dense_memory_prolongation(rbamg_dense_arena *arena,
                                                   const rbamg_dense_model *model, int l) {
  if (l == 0) {
    return model->basis.p;
  }
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix weights = rbamg_dense_memory_weights(arena, model, l);
  return rbamg_dense_keep(arena, mark, rbamg_dense_multiply(arena, model->basis.q, weights));
}

rbamg_dense_matrix rbamg_dense_memory_propagator(rbamg_dense_arena *arena,
                                                 const rbamg_dense_model *model, int l) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix p = rbamg_dense_memory_prolongation(arena, model, l);
  return rbamg_dense_keep(
      arena, mark, rbamg_dense_multiply3(arena, model->basis.p_dual, model->relaxation.t, p));
}

rbamg_dense_matrix rbamg_dense_memory_coarse_operator(rbamg_dense_arena *arena,
                                                      const rbamg_dense_model *model, int l) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix p = rbamg_dense_memory_prolongation(arena, model, l);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_multiply3(arena, model->r, model->relaxation.a_hat, p));
}

rbamg_dense_matrix rbamg_dense_effective_prolongation(rbamg_dense_arena *arena,
                                                      const rbamg_dense_model *model) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix weights =
      rbamg_dense_apply_series(arena, model->compatible, model->sweeps, model->coupling);
  const rbamg_dense_matrix memory = rbamg_dense_multiply(arena, model->basis.q, weights);
  return rbamg_dense_keep(arena, mark, rbamg_dense_add(arena, model->basis.p, memory));
}

typedef rbamg_dense_matrix (*memory_operator)(rbamg_dense_arena *, const rbamg_dense_model *, int);

static rbamg_dense_matrix convolve(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                   memory_operator term, int rows, rbamg_dense_matrix errors) {
  const size_t mark = rbamg_dense_mark(arena);
  const int k = rbamg_dense_failed(arena) ? 0 : model->sweeps;
  const int width = errors.columns / (k + 1);
  rbamg_dense_require_shape(arena, errors, model->basis.p.columns, width * (k + 1),
                            "the history of coarse errors");
  rbamg_dense_matrix sum = rbamg_dense_zeros(arena, rows, width, false);
  for (int l = 0; l <= k; l++) {
    const rbamg_dense_matrix error = rbamg_dense_columns(arena, errors, (k - l) * width, width);
    const rbamg_dense_matrix part = rbamg_dense_multiply(arena, term(arena, model, l), error);
    sum = rbamg_dense_keep(arena, mark, rbamg_dense_add(arena, sum, part));
  }
  return sum;
}

rbamg_dense_matrix rbamg_dense_interpolate(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                           rbamg_dense_matrix errors) {
  return convolve(arena, model, rbamg_dense_memory_prolongation, model->basis.p.rows, errors);
}

rbamg_dense_matrix rbamg_dense_coarse_relax(rbamg_dense_arena *arena,
                                            const rbamg_dense_model *model,
                                            rbamg_dense_matrix errors) {
  return convolve(arena, model, rbamg_dense_memory_propagator, model->basis.p.columns, errors);
}

rbamg_dense_matrix rbamg_dense_unresolved(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                          rbamg_dense_matrix first_error) {
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_matrix fine = rbamg_dense_multiply(arena, model->basis.q_dual, first_error);
  fine = rbamg_dense_apply_power(arena, model->compatible, model->sweeps, fine);
  return rbamg_dense_keep(arena, mark, rbamg_dense_multiply(arena, model->basis.q, fine));
}

/* -R Â error, with everything since the mark freed. */
static rbamg_dense_matrix coarse_defect(rbamg_dense_arena *arena, size_t mark,
                                        const rbamg_dense_model *model, rbamg_dense_matrix error) {
  const rbamg_dense_matrix restricted =
      rbamg_dense_multiply3(arena, model->r, model->relaxation.a_hat, error);
  return rbamg_dense_keep(arena, mark, rbamg_dense_scale(arena, -1, restricted));
}

rbamg_dense_matrix rbamg_dense_noise(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                     rbamg_dense_matrix first_error) {
  const size_t mark = rbamg_dense_mark(arena);
  return coarse_defect(arena, mark, model, rbamg_dense_unresolved(arena, model, first_error));
}

rbamg_dense_matrix rbamg_dense_fine_memory(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                           const rbamg_dense_history *history) {
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_matrix y =
      rbamg_dense_zeros(arena, model->compatible.rows, history->first.columns, false);
  for (int l = 0; l < model->sweeps; l++) {
    const rbamg_dense_matrix shift = rbamg_dense_shift(arena, model, history, l);
    const rbamg_dense_matrix fed = rbamg_dense_multiply(arena, model->coupling, shift);
    y = rbamg_dense_add(arena, rbamg_dense_multiply(arena, model->compatible, y), fed);
    y = rbamg_dense_keep(arena, mark, y);
  }
  return y;
}

rbamg_dense_matrix rbamg_dense_memory_correction(rbamg_dense_arena *arena,
                                                 const rbamg_dense_model *model,
                                                 const rbamg_dense_history *history) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix y = rbamg_dense_fine_memory(arena, model, history);
  return coarse_defect(arena, mark, model, rbamg_dense_multiply(arena, model->basis.q, y));
}
