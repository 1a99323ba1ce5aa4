/* The four algorithms against their propagators, and the cases in which they are exact. */
#include "samples.h"

static void algorithm_equals_propagator(rbamg_dense_arena *arena, sample *s) {
  for (rbamg_dense_scheme scheme = RBAMG_DENSE_MARKOVIAN; scheme <= RBAMG_DENSE_EXACT; scheme++) {
    const rbamg_dense_matrix propagator = rbamg_dense_propagator(arena, &s->model, scheme);
    assert_same(arena, error_after_cycle(s, &s->model, scheme),
                rbamg_dense_multiply(arena, propagator, error_of(s, s->start)));
    const rbamg_dense_method method = rbamg_dense_method_create(arena, &s->model, scheme);
    assert_same(arena, rbamg_dense_measured_propagator(arena, &method), propagator);
    assert_same(arena,
                rbamg_dense_multiply(arena, rbamg_dense_preconditioner(arena, &method),
                                     s->model.relaxation.a),
                rbamg_dense_identity_minus(arena, propagator));
  }
}

static void each_algorithm_equals_its_propagator(void **state) {
  (void)state;
  for_all_samples(algorithm_equals_propagator);
}

static void exact(rbamg_dense_arena *arena, sample *s) {
  assert_true(rbamg_dense_norm(arena, error_after_cycle(s, &s->model, RBAMG_DENSE_NON_MARKOVIAN)) >
              1e-9);
  assert_zero(arena, error_after_cycle(s, &s->model, RBAMG_DENSE_EXACT));
}

static void the_exact_scheme_solves_in_one_cycle(void **state) {
  (void)state;
  for_all_samples(exact);
}

static void orthogonal_restriction(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_basis basis =
      rbamg_dense_basis_in_kernel(arena, &s->model.basis, s->model.r, s->model.relaxation.a_hat);
  const rbamg_dense_model model = with_basis(s, basis, s->model.r);
  const rbamg_dense_matrix first = error_of(s, s->start);
  const rbamg_dense_matrix unresolved = rbamg_dense_unresolved(arena, &model, first);
  assert_same(arena, error_after_cycle(s, &model, RBAMG_DENSE_SEMI_MARKOVIAN), unresolved);
  assert_same(arena, error_after_cycle(s, &model, RBAMG_DENSE_NON_MARKOVIAN), unresolved);
  assert_same(
      arena, error_after_cycle(s, &model, RBAMG_DENSE_MARKOVIAN),
      rbamg_dense_multiply3(arena, basis.q, basis.q_dual,
                            rbamg_dense_apply_power(arena, model.relaxation.t, s->k, first)));
}

static void with_an_orthogonal_restriction_only_compatible_relaxation_is_left(void **state) {
  (void)state;
  for_all_samples(orthogonal_restriction);
}

static void no_compatible_propagator(rbamg_dense_arena *arena, sample *s) {
  /* Takes Q K Q† out of T by changing M. */
  const rbamg_dense_basis *basis = &s->model.basis;
  const rbamg_dense_matrix a = s->model.relaxation.a;
  const rbamg_dense_matrix a_hat =
      rbamg_dense_add(arena, s->model.relaxation.a_hat,
                      rbamg_dense_multiply3(arena, basis->q, s->model.compatible, basis->q_dual));
  const rbamg_dense_relaxation relaxation = rbamg_dense_relaxation_create(
      arena, a, rbamg_dense_multiply(arena, a_hat, rbamg_dense_inverse(arena, a, "A")));
  rbamg_dense_model model = rbamg_dense_model_create(arena, &relaxation, basis, s->model.r, s->k);
  assert_zero(arena, model.compatible);
  assert_zero(arena, error_after_cycle(s, &model, RBAMG_DENSE_NON_MARKOVIAN));

  model.r = rbamg_dense_ideal_restriction(arena, a_hat, basis, model.r);
  assert_zero(arena, error_after_cycle(s, &model, RBAMG_DENSE_SEMI_MARKOVIAN));
  assert_true(rbamg_dense_norm(arena, error_after_cycle(s, &model, RBAMG_DENSE_MARKOVIAN)) > 1e-9);
}

static void without_a_compatible_propagator_both_memory_schemes_are_exact(void **state) {
  (void)state;
  for_all_samples(no_compatible_propagator);
}

static void collapsed(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_method method =
      rbamg_dense_method_create(arena, &s->model, RBAMG_DENSE_NON_MARKOVIAN);
  assert_same(arena, rbamg_dense_collapsed_cycle(arena, &method, s->b, s->start),
              rbamg_dense_cycle(arena, &method, s->b, s->start));
}

static void the_collapsed_form_equals_the_history_form(void **state) {
  (void)state;
  for_all_samples(collapsed);
}

static void invariance(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_relaxation *old = &s->model.relaxation;
  const rbamg_dense_matrix g = near_identity(s, s->n, 0.8);
  const rbamg_dense_relaxation relaxation = rbamg_dense_relaxation_create(
      arena, rbamg_dense_multiply(arena, g, old->a),
      rbamg_dense_multiply(arena, old->m, rbamg_dense_inverse(arena, g, "G")));
  const rbamg_dense_model model =
      rbamg_dense_model_create(arena, &relaxation, &s->model.basis, s->model.r, s->k);
  const rbamg_dense_matrix b = rbamg_dense_multiply(arena, g, s->b);
  for (rbamg_dense_scheme scheme = RBAMG_DENSE_MARKOVIAN; scheme <= RBAMG_DENSE_EXACT; scheme++) {
    const rbamg_dense_method method = rbamg_dense_method_create(arena, &model, scheme);
    assert_same(arena, error_of(s, rbamg_dense_cycle(arena, &method, b, s->start)),
                error_after_cycle(s, &s->model, scheme));
  }
}

static void the_iterates_depend_on_the_propagator_alone(void **state) {
  (void)state;
  for_all_samples(invariance);
}

static void petrov_galerkin(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_relaxation *relaxation = &s->model.relaxation;
  const rbamg_dense_matrix p = s->model.basis.p;
  const rbamg_dense_matrix r_hat =
      rbamg_dense_restriction_on_residual(arena, relaxation, s->model.r);
  assert_same(arena, rbamg_dense_coarse_projection(arena, relaxation->a, p, r_hat),
              rbamg_dense_coarse_projection(arena, relaxation->a_hat, p, s->model.r));
  assert_same(arena, rbamg_dense_restriction_on_preconditioned(arena, relaxation, r_hat),
              s->model.r);
}

static void r_times_m_gives_the_standard_coarse_correction(void **state) {
  (void)state;
  for_all_samples(petrov_galerkin);
}

static void a_scheme_that_does_not_exist_is_refused(void **state) {
  (void)state;
  rbamg_dense_arena arena = {0};
  sample s = make_sample(&arena, 1);
  rbamg_dense_model model =
      with_basis(&s, s.model.basis, rbamg_dense_zeros(&arena, s.coarse, s.n, false));
  error_after_cycle(&s, &model, RBAMG_DENSE_MARKOVIAN);
  assert_refused(&arena, RBAMG_DENSE_SINGULAR, "coarse operator R M A P is singular");
  model = s.model;
  model.sweeps = 0;
  error_after_cycle(&s, &model, RBAMG_DENSE_EXACT);
  assert_refused(&arena, RBAMG_DENSE_BAD_ARGUMENT, "at least one sweep");
  with_basis(&s, s.model.basis, s.model.relaxation.a);
  assert_refused(&arena, RBAMG_DENSE_BAD_ARGUMENT, "R is");

  /* Jacobi with damping 2 on isolated fine points has K = -1, so K^2 = 1. */
  const rbamg_dense_relaxation relaxation = damped_jacobi(&arena, laplacian_1d(&arena, 3), 2);
  const rbamg_dense_basis basis = rbamg_dense_basis_injection(&arena, 3, (int[]){0, 1, 0});
  model = rbamg_dense_model_create(&arena, &relaxation, &basis, basis.p_dual, 2);
  rbamg_dense_method_create(&arena, &model, RBAMG_DENSE_EXACT);
  assert_refused(&arena, RBAMG_DENSE_SINGULAR, "I - K^k is singular");
  rbamg_dense_release(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_algorithm_equals_its_propagator),
      cmocka_unit_test(the_exact_scheme_solves_in_one_cycle),
      cmocka_unit_test(with_an_orthogonal_restriction_only_compatible_relaxation_is_left),
      cmocka_unit_test(without_a_compatible_propagator_both_memory_schemes_are_exact),
      cmocka_unit_test(the_collapsed_form_equals_the_history_form),
      cmocka_unit_test(the_iterates_depend_on_the_propagator_alone),
      cmocka_unit_test(r_times_m_gives_the_standard_coarse_correction),
      cmocka_unit_test(a_scheme_that_does_not_exist_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
