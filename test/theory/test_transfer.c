/* The flow, and its ideal and optimal limits. */
#include "samples.h"

#include <math.h>

static void flow_step(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_relaxation *relaxation = &s->model.relaxation;
  rbamg_dense_basis basis = s->model.basis;
  for (int step = 0; step < 3; step++) {
    const rbamg_dense_model model = with_basis(s, basis, s->model.r);
    const rbamg_dense_matrix projected =
        rbamg_dense_multiply3(arena, basis.q, basis.q_dual, relaxation->t);
    const rbamg_dense_matrix series = rbamg_dense_apply_series(arena, projected, s->k + 1, basis.p);
    basis =
        rbamg_dense_flow(arena, relaxation->a_hat, &basis, RBAMG_DENSE_FLOW_STATIONARY, s->k, 1);
    assert_same(arena, basis.p, series);
    assert_same(arena, basis.p, rbamg_dense_effective_prolongation(arena, &model));
    assert_same(arena, rbamg_dense_multiply(arena, s->model.basis.p_dual, basis.p),
                rbamg_dense_identity(arena, s->coarse));
    assert_same(arena, basis.q_dual, rbamg_dense_basis_general(arena, basis.p, basis.q).q_dual);
  }
  assert_same(arena, basis.p,
              rbamg_dense_flow(arena, relaxation->a_hat, &s->model.basis,
                               RBAMG_DENSE_FLOW_STATIONARY, s->k, 3)
                  .p);
}

static void the_flow_follows_its_formulas_and_keeps_its_dual(void **state) {
  (void)state;
  for_all_samples(flow_step);
}

static void energy(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_matrix g = random_matrix(s, s->n, s->n);
  const rbamg_dense_matrix gram = rbamg_dense_multiply(arena, rbamg_dense_adjoint(arena, g), g);
  const rbamg_dense_matrix a_hat = rbamg_dense_combine(
      arena, 1.8 / rbamg_dense_norm2(arena, gram), gram, 0.1, rbamg_dense_identity(arena, s->n));
  const int depths[] = {s->k, RBAMG_DENSE_INFINITE_DEPTH};
  for (int d = 0; d < 2; d++) {
    rbamg_dense_basis basis = s->model.basis;
    for (int step = 0; step < 5; step++) {
      const rbamg_dense_matrix before = rbamg_dense_energies(arena, a_hat, basis.p);
      basis = rbamg_dense_flow(arena, a_hat, &basis, RBAMG_DENSE_FLOW_ORTHOGONAL, depths[d], 1);
      const rbamg_dense_matrix after = rbamg_dense_energies(arena, a_hat, basis.p);
      for (int j = 0; j < s->coarse; j++) {
        assert_at_most(arena, rbamg_dense_real(after, 0, j) / rbamg_dense_real(before, 0, j),
                       step == 0 ? 1 - 1e-9 : 1 + 1e-12);
      }
    }
  }
}

static void the_orthogonal_flow_raises_no_energy_in_the_hermitian_case(void **state) {
  (void)state;
  for_all_samples(energy);
}

static void ideal(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_matrix a = near_identity(s, s->n, 0.5);
  const rbamg_dense_relaxation relaxation = damped_jacobi(arena, a, 0.7);
  const rbamg_dense_matrix a_hat = relaxation.a_hat;
  const rbamg_dense_basis unit = rbamg_dense_basis_injection(arena, s->n, s->is_coarse);
  const rbamg_dense_matrix p = rbamg_dense_ideal_prolongation(arena, a_hat, &unit);
  const rbamg_dense_matrix r = rbamg_dense_ideal_restriction(arena, a_hat, &unit, unit.p_dual);

  /* These four equations fix the classical operators, written with A. */
  const rbamg_dense_matrix identity = rbamg_dense_identity(arena, s->coarse);
  assert_same(arena, rbamg_dense_multiply(arena, unit.p_dual, p), identity);
  assert_zero(arena, rbamg_dense_multiply3(arena, unit.q_dual, a, p));
  assert_same(arena, rbamg_dense_multiply(arena, r, unit.p), identity);
  assert_zero(arena,
              rbamg_dense_multiply3(
                  arena, rbamg_dense_restriction_on_residual(arena, &relaxation, r), a, unit.q));

  assert_same(arena, rbamg_dense_flow(arena, a_hat, &unit, RBAMG_DENSE_FLOW_STATIONARY, 100, 1).p,
              p);
  assert_same(arena, rbamg_dense_flow(arena, a_hat, &unit, RBAMG_DENSE_FLOW_FROZEN, s->k, 100).p,
              p);
  assert_same(arena,
              rbamg_dense_flow_restriction(arena, a_hat, &unit, RBAMG_DENSE_FLOW_FROZEN, s->k, 100),
              r);
}

static void deep_memory_and_the_frozen_flow_reach_the_ideal_operators(void **state) {
  (void)state;
  for_all_samples(ideal);
}

static void optimal(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_matrix t = s->model.relaxation.t;
  const rbamg_dense_basis basis = rbamg_dense_optimal_basis(arena, t, s->coarse);
  const rbamg_dense_model model = with_basis(s, basis, basis.p_dual);
  assert_zero(arena, model.coupling);
  assert_zero(arena, rbamg_dense_multiply3(arena, basis.p_dual, t, basis.q));
  assert_same(arena, basis.p_dual, rbamg_dense_basis_general(arena, basis.p, basis.q).p_dual);

  const double rate = rbamg_dense_optimal_rate(rbamg_dense_moduli(arena, t), s->coarse, s->k);
  const rbamg_dense_matrix fast_part =
      rbamg_dense_unresolved(arena, &model, rbamg_dense_identity(arena, s->n));
  assert_at_most(arena, fabs(rbamg_dense_spectral_radius(arena, fast_part) - rate), 1e-11);
  for (rbamg_dense_scheme scheme = RBAMG_DENSE_MARKOVIAN; scheme < RBAMG_DENSE_EXACT; scheme++) {
    const rbamg_dense_method method = rbamg_dense_method_create(arena, &model, scheme);
    assert_same(arena, rbamg_dense_measured_propagator(arena, &method), fast_part);
  }
}

static void on_the_optimal_basis_memory_adds_nothing(void **state) {
  (void)state;
  for_all_samples(optimal);
}

static void flow_to_optimal(rbamg_dense_arena *arena, sample *s) {
  /* A nonnormal T with a gap, whose eigenvectors are known and near the starting basis. */
  const rbamg_dense_basis *start = &s->model.basis;
  const rbamg_dense_matrix v = rbamg_dense_multiply(
      arena, rbamg_dense_join(arena, start->p, start->q), near_identity(s, s->n, 0.3));
  const rbamg_dense_matrix v_inverse = rbamg_dense_inverse(arena, v, "V");
  const rbamg_dense_matrix lambda = rbamg_dense_zeros(arena, s->n, s->n, s->is_complex);
  for (int i = 0; i < s->n; i++) {
    rbamg_dense_add_entry(lambda, i, i, (i < s->coarse ? 0.95 : 0.3) - 0.01 * i, 0.02 * (i % 3));
  }
  const rbamg_dense_matrix t = rbamg_dense_multiply3(arena, v, lambda, v_inverse);
  const rbamg_dense_matrix a_hat = rbamg_dense_identity_minus(arena, t);
  const rbamg_dense_matrix right = rbamg_dense_columns(arena, v, 0, s->coarse);
  const rbamg_dense_matrix left =
      rbamg_dense_columns(arena, rbamg_dense_adjoint(arena, v_inverse), 0, s->coarse);

  const rbamg_dense_basis end =
      rbamg_dense_flow(arena, a_hat, start, RBAMG_DENSE_FLOW_STATIONARY, s->k, 60);
  assert_at_most(arena, span_distance(arena, end.p, right), 1e-11);
  assert_at_most(arena, rbamg_dense_flow_defect(arena, a_hat, &end), 1e-11);
  const rbamg_dense_matrix r =
      rbamg_dense_flow_restriction(arena, a_hat, start, RBAMG_DENSE_FLOW_STATIONARY, s->k, 60);
  assert_at_most(arena, span_distance(arena, rbamg_dense_adjoint(arena, r), left), 1e-11);
  const rbamg_dense_matrix p =
      rbamg_dense_flow(arena, a_hat, start, RBAMG_DENSE_FLOW_ORTHOGONAL, s->k, 60).p;
  assert_at_most(arena, span_distance(arena, p, right), 1e-11);
  assert_at_most(
      arena, span_distance(arena, rbamg_dense_optimal_basis(arena, t, s->coarse).p, right), 1e-11);
}

static void the_flows_of_p_and_r_reach_the_optimal_subspaces(void **state) {
  (void)state;
  for_all_samples(flow_to_optimal);
}

static void the_flow_on_a_laplacian_has_its_known_course(void **state) {
  (void)state;
  enum { N = 31 };
  rbamg_dense_arena arena = {0};
  int is_coarse[N];
  for (int i = 0; i < N; i++) {
    is_coarse[i] = i % 2;
  }
  const rbamg_dense_relaxation relaxation = damped_jacobi(&arena, laplacian_1d(&arena, N), 2.0 / 3);
  const rbamg_dense_basis start = rbamg_dense_basis_injection(&arena, N, is_coarse);
  const rbamg_dense_matrix slow = rbamg_dense_optimal_basis(&arena, relaxation.t, N / 2).p;
  const int steps[] = {10, 100, 400};
  const double sines[] = {0.25, 9e-7, 0};
  const double tolerances[] = {0.005, 0.5e-7, 1e-13};
  for (int i = 0; i < 3; i++) {
    const rbamg_dense_matrix p =
        rbamg_dense_flow(&arena, relaxation.a_hat, &start, RBAMG_DENSE_FLOW_STATIONARY, 1, steps[i])
            .p;
    assert_at_most(&arena, fabs(span_distance(&arena, p, slow) - sines[i]), tolerances[i]);
  }
  rbamg_dense_release(&arena);
}

static void a_parted_jordan_block_has_no_optimal_basis(void **state) {
  (void)state;
  rbamg_dense_arena arena = {0};
  double jordan[] = {0.5, 0, 1, 0.5};
  rbamg_dense_optimal_basis(&arena, rbamg_dense_view(2, 2, jordan), 1);
  assert_refused(&arena, RBAMG_DENSE_SINGULAR, "no invariant complement");
  assert_int_equal(rbamg_dense_slow_schur(&arena, rbamg_dense_view(2, 2, jordan), 1, true).slow, 2);
  rbamg_dense_release(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_flow_follows_its_formulas_and_keeps_its_dual),
      cmocka_unit_test(the_orthogonal_flow_raises_no_energy_in_the_hermitian_case),
      cmocka_unit_test(deep_memory_and_the_frozen_flow_reach_the_ideal_operators),
      cmocka_unit_test(on_the_optimal_basis_memory_adds_nothing),
      cmocka_unit_test(the_flows_of_p_and_r_reach_the_optimal_subspaces),
      cmocka_unit_test(the_flow_on_a_laplacian_has_its_known_course),
      cmocka_unit_test(a_parted_jordan_block_has_no_optimal_basis),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
