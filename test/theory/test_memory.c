/* The memory operators against the true errors of a relaxation. */
#include "samples.h"

static rbamg_dense_matrix true_error(rbamg_dense_arena *arena, sample *s, int l) {
  return error_of(s, rbamg_dense_relax(arena, &s->model.relaxation, l, s->b, s->start));
}

static rbamg_dense_matrix true_coarse_error(rbamg_dense_arena *arena, sample *s, int l) {
  return rbamg_dense_multiply(arena, s->model.basis.p_dual, true_error(arena, s, l));
}

static rbamg_dense_matrix true_coarse_errors(rbamg_dense_arena *arena, sample *s) {
  rbamg_dense_matrix errors = true_coarse_error(arena, s, 0);
  for (int l = 1; l <= s->k; l++) {
    errors = rbamg_dense_join(arena, errors, true_coarse_error(arena, s, l));
  }
  return errors;
}

static void interpolation(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_model *model = &s->model;
  const rbamg_dense_history history = rbamg_dense_record(arena, model, s->b, s->start);
  const rbamg_dense_matrix errors =
      rbamg_dense_coarse_errors(arena, model, &history, true_coarse_error(arena, s, s->k));
  assert_same(arena, errors, true_coarse_errors(arena, s));
  assert_same(arena,
              rbamg_dense_add(arena, rbamg_dense_interpolate(arena, model, errors),
                              rbamg_dense_unresolved(arena, model, true_error(arena, s, 0))),
              true_error(arena, s, s->k));
}

static void the_coarse_history_and_the_unresolved_part_give_the_error(void **state) {
  (void)state;
  for_all_samples(interpolation);
}

static void coarse_equation(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_model *model = &s->model;
  const rbamg_dense_history history = rbamg_dense_record(arena, model, s->b, s->start);
  const rbamg_dense_matrix right_side =
      rbamg_dense_add(arena, rbamg_dense_multiply(arena, model->r, history.residual),
                      rbamg_dense_noise(arena, model, true_error(arena, s, 0)));
  rbamg_dense_matrix left_side = rbamg_dense_zeros(arena, s->coarse, 2, false);
  rbamg_dense_matrix summed = rbamg_dense_zeros(arena, s->coarse, s->coarse, false);
  for (int l = 0; l <= s->k; l++) {
    const rbamg_dense_matrix term = rbamg_dense_memory_coarse_operator(arena, model, l);
    summed = rbamg_dense_add(arena, summed, term);
    left_side = rbamg_dense_add(
        arena, left_side, rbamg_dense_multiply(arena, term, true_coarse_error(arena, s, s->k - l)));
  }
  assert_same(arena, left_side, right_side);
  assert_same(
      arena, rbamg_dense_multiply(arena, summed, true_coarse_error(arena, s, s->k)),
      rbamg_dense_add(arena, right_side, rbamg_dense_memory_correction(arena, model, &history)));
  assert_same(arena, summed,
              rbamg_dense_method_create(arena, model, RBAMG_DENSE_NON_MARKOVIAN).coarse_operator);
}

static void the_coarse_equation_is_exact_with_its_noise(void **state) {
  (void)state;
  for_all_samples(coarse_equation);
}

static void coarse_relaxation(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_model model = with_basis(s, s->model.basis, s->model.basis.p_dual);
  assert_same(arena,
              rbamg_dense_add(arena,
                              rbamg_dense_coarse_relax(arena, &model, true_coarse_errors(arena, s)),
                              rbamg_dense_noise(arena, &model, true_error(arena, s, 0))),
              true_coarse_error(arena, s, s->k + 1));
}

static void coarse_grained_relaxation_and_noise_give_the_next_error(void **state) {
  (void)state;
  for_all_samples(coarse_relaxation);
}

static void no_noise(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_matrix first = true_error(arena, s, 0);
  assert_true(rbamg_dense_norm(arena, rbamg_dense_noise(arena, &s->model, first)) > 1e-10);
  const rbamg_dense_matrix r =
      rbamg_dense_ideal_restriction(arena, s->model.relaxation.a_hat, &s->model.basis, s->model.r);
  const rbamg_dense_model model = with_basis(s, s->model.basis, r);
  assert_zero(arena, rbamg_dense_noise(arena, &model, first));
  for (int l = 1; l <= s->k; l++) {
    assert_zero(arena, rbamg_dense_memory_coarse_operator(arena, &model, l));
  }
}

static void an_orthogonal_restriction_removes_noise_and_coarse_memory(void **state) {
  (void)state;
  for_all_samples(no_noise);
}

static void exact_terms(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_model *model = &s->model;
  const rbamg_dense_matrix a_hat = model->relaxation.a_hat;
  const rbamg_dense_lu resolvent = rbamg_dense_exact_resolvent(arena, model);
  const rbamg_dense_history history = rbamg_dense_record(arena, model, s->b, s->start);
  rbamg_dense_matrix error = rbamg_dense_multiply(
      arena, model->basis.q, rbamg_dense_exact_affine_term(arena, model, resolvent, &history));
  rbamg_dense_matrix p = rbamg_dense_zeros(arena, s->n, s->coarse, false);
  rbamg_dense_matrix r = rbamg_dense_zeros(arena, s->coarse, s->n, false);
  rbamg_dense_matrix coarse = rbamg_dense_zeros(arena, s->coarse, s->coarse, false);
  for (int l = 0; l <= s->k; l++) {
    const rbamg_dense_matrix term = rbamg_dense_exact_prolongation(arena, model, resolvent, l);
    error = rbamg_dense_add(
        arena, error, rbamg_dense_multiply(arena, term, true_coarse_error(arena, s, s->k - l)));
    p = rbamg_dense_add(arena, p, term);
    r = rbamg_dense_add(arena, r, rbamg_dense_exact_restriction(arena, model, resolvent, l));
    coarse = rbamg_dense_add(arena, coarse,
                             rbamg_dense_exact_coarse_operator(arena, model, resolvent, l));
  }
  assert_same(arena, error, true_error(arena, s, s->k));
  assert_same(arena, p, rbamg_dense_ideal_prolongation(arena, a_hat, &model->basis));
  assert_same(arena, r, rbamg_dense_ideal_restriction(arena, a_hat, &model->basis, model->r));
  assert_same(arena, coarse, rbamg_dense_multiply3(arena, r, a_hat, model->basis.p));
  assert_same(arena, coarse,
              rbamg_dense_multiply3(arena, model->r,
                                    rbamg_dense_reduced_operator(arena, a_hat, &model->basis),
                                    model->basis.p));
}

static void the_exact_terms_rebuild_the_error_and_sum_to_the_ideal_operators(void **state) {
  (void)state;
  for_all_samples(exact_terms);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_coarse_history_and_the_unresolved_part_give_the_error),
      cmocka_unit_test(the_coarse_equation_is_exact_with_its_noise),
      cmocka_unit_test(coarse_grained_relaxation_and_noise_give_the_next_error),
      cmocka_unit_test(an_orthogonal_restriction_removes_noise_and_coarse_memory),
      cmocka_unit_test(the_exact_terms_rebuild_the_error_and_sum_to_the_ideal_operators),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
