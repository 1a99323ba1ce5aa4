/* The general flow and compatible relaxation. */
#include "harness.h"

#include <string.h>

static const char untruncated[] = "max levels=2;coarse: max size=1;rbamg: flow pattern=full;"
                                  "rbamg: flow step size=0.6;rbamg: flow safeguard=false;"
                                  "rbamg: splitting=independent set";

static dense damped(dense A) {
  return rbamg_dense_multiply(arena, rbamg_dense_jacobi(arena, A, 0.6), A);
}

static double defect_of(dense A, dense P, const int *is_coarse) {
  const rbamg_dense_basis basis = rbamg_dense_basis_local(arena, P, is_coarse);
  return rbamg_dense_flow_defect(arena, damped(A), &basis) / sqrt(P.columns);
}

static void flows_equal_the_dense_ones(void **state) {
  (void)state;
  const dense A = grid_matrix(6, 1);
  const char *const starts[] = {"injection", "tentative", "constrained"};
  for (int k = 0; k < 6; k++) {
    const bool optimal = k % 2;
    const int depth = 1 + k / 2;
    rbamg_solver *solver = solver_for(A, untruncated);
    set_options(solver,
                "rbamg: flow=%s;rbamg: flow start=%s;rbamg: flow depth=%d;"
                "rbamg: min rows per rank=%d;rbamg: restriction=matrix-weighted;"
                "rbamg: flow steps=0",
                optimal ? "optimal" : "ideal", starts[k / 2], depth, k % 3 == 0 ? 1000 : 0);
    const dense first[2] = {operator_of(solver, 0, RBAMG_OPERATOR_P),
                            rbamg_dense_adjoint(arena, operator_of(solver, 0, RBAMG_OPERATOR_R))};
    set_options(solver, "rbamg: flow steps=3");
    const dense last[2] = {operator_of(solver, 0, RBAMG_OPERATOR_P),
                           rbamg_dense_adjoint(arena, operator_of(solver, 0, RBAMG_OPERATOR_R))};
    const int *is_coarse = splitting_of(solver, 0);
    for (int dual = 0; dual < 2; dual++) {
      rbamg_dense_basis start = optimal ? rbamg_dense_basis_local(arena, first[dual], is_coarse)
                                        : rbamg_dense_basis_injection(arena, A.rows, is_coarse);
      start.p = first[dual];
      const rbamg_dense_basis expected = rbamg_dense_flow(
          arena, damped(dual ? rbamg_dense_adjoint(arena, A) : A), &start,
          optimal ? RBAMG_DENSE_FLOW_STATIONARY : RBAMG_DENSE_FLOW_FROZEN, depth, 3);
      assert_same(last[dual], expected.p, 1e-12);
    }
  }
}

static void the_ideal_flow_reaches_its_limit(void **state) {
  (void)state;
  const dense A = grid_matrix(5, 1);
  rbamg_solver *solver = solver_for(A, untruncated);
  set_options(solver, "rbamg: flow=ideal;rbamg: flow steps=1000;rbamg: flow depth=4;"
                      "rbamg: flow tolerance=1e-11;rbamg: flow safeguard=true");
  const rbamg_dense_basis injection =
      rbamg_dense_basis_injection(arena, A.rows, splitting_of(solver, 0));
  assert_same(operator_of(solver, 0, RBAMG_OPERATOR_P),
              rbamg_dense_ideal_prolongation(arena, A, &injection), 1e-9);
  const dense P = operator_of(solver, 0, RBAMG_OPERATOR_P);
  const dense RA = rbamg_dense_multiply(arena, operator_of(solver, 0, RBAMG_OPERATOR_R), A);
  assert_same(RA, rbamg_dense_multiply3(arena, RA, P, injection.p_dual), 1e-9);
}

static void the_optimal_flow_stops_at_its_tolerance(void **state) {
  (void)state;
  enum { ROWS = 9 };
  const dense A = rbamg_dense_zeros(arena, ROWS, ROWS, false);
  int is_coarse[ROWS];
  for (int i = 0; i < ROWS; i++) {
    rbamg_dense_add_entry(A, i, i, 2, 0);
    rbamg_dense_add_entry(A, i, i - 1, -1, 0);
    rbamg_dense_add_entry(A, i, i + 1, -1, 0);
    is_coarse[i] = i % 2;
  }
  rbamg_solver *solver = solver_for(A, untruncated);
  prescribe(solver, ROWS, is_coarse);
  set_options(solver, "rbamg: flow=optimal;rbamg: flow steps=1000;rbamg: flow tolerance=1e-5;"
                      "rbamg: flow safeguard=true");
  const dense P = operator_of(solver, 0, RBAMG_OPERATOR_P);
  const double defect = defect_of(A, P, is_coarse);
  assert_true(defect <= 1e-5 && defect > 0.5e-5);
  const dense slow =
      rbamg_dense_optimal_basis(arena, rbamg_dense_identity_minus(arena, damped(A)), P.columns).p;
  assert_true(rbamg_dense_subspace_distance(
                  arena, rbamg_dense_orthonormal(arena, P, P.columns, "P"), slow) < 2e-4);
}

static void the_safeguard_stops_a_diverging_flow(void **state) {
  (void)state;
  /* Off-diagonal entries this large make compatible relaxation diverge. */
  const dense regular = grid_matrix(5, 1);
  const dense diagonal = rbamg_dense_inverse(arena, rbamg_dense_jacobi(arena, regular, 1), "M");
  const dense A = rbamg_dense_combine(arena, 1, regular, -0.8, diagonal);
  rbamg_solver *solver = solver_for(A, untruncated);
  set_options(solver, "rbamg: flow=optimal;rbamg: flow depth=3;rbamg: flow steps=0");
  const double start =
      defect_of(A, operator_of(solver, 0, RBAMG_OPERATOR_P), splitting_of(solver, 0));
  set_options(solver, "rbamg: flow steps=200");
  assert_int_equal(rbamg_solver_setup(solver), RBAMG_ERROR_SETUP);
  assert_non_null(strstr(rbamg_error_text(), "the flow overflowed"));
  set_options(solver, "rbamg: flow safeguard=true");
  assert_true(defect_of(A, operator_of(solver, 0, RBAMG_OPERATOR_P), splitting_of(solver, 0)) <=
              start);
  assert_non_null(strstr(statistics_of(solver).notes, "the safeguard ended the flow of P"));
}

static void truncation_keeps_pattern_and_row_sums(void **state) {
  (void)state;
  const dense A = grid_matrix(7, 1);
  rbamg_solver *solver = solver_for(A, untruncated);
  set_options(solver, "rbamg: flow=optimal;rbamg: min rows per rank=0;rbamg: flow steps=0");
  const dense start = operator_of(solver, 0, RBAMG_OPERATOR_P);
  set_options(solver, "rbamg: flow steps=1;rbamg: flow depth=2");
  const dense full = operator_of(solver, 0, RBAMG_OPERATOR_P);
  set_options(solver, "rbamg: flow pattern=fixed");
  const dense fixed = operator_of(solver, 0, RBAMG_OPERATOR_P);
  set_options(solver, "rbamg: flow pattern=largest;rbamg: max weights=2");
  const dense largest = operator_of(solver, 0, RBAMG_OPERATOR_P);
  for (int i = 0; i < A.rows; i++) {
    double sums[3] = {0, 0, 0};
    int count = 0;
    for (int j = 0; j < full.columns; j++) {
      assert_int_equal(rbamg_dense_real(fixed, i, j) != 0, rbamg_dense_real(start, i, j) != 0);
      count += rbamg_dense_real(largest, i, j) != 0;
      sums[0] += rbamg_dense_real(full, i, j);
      sums[1] += rbamg_dense_real(fixed, i, j);
      sums[2] += rbamg_dense_real(largest, i, j);
    }
    assert_in_range(count, 1, 2);
    assert_true(fabs(sums[1] - sums[0]) < 1e-13 && fabs(sums[2] - sums[0]) < 1e-13);
  }
}

static rbamg_solver *from_aggregates(dense A, const char *options) {
  rbamg_solver *solver = solver_for(A, "");
  assert_success(rbamg_solver_set_xml_file(solver, EXAMPLE_LISTS "flow-aggregation.xml"));
  set_options(solver, "%s;%s", untruncated, options);
  return solver;
}

static void flow_and_memory_start_from_aggregates(void **state) {
  (void)state;
  const dense A = grid_matrix(7, 1);
  rbamg_solver *solver = from_aggregates(A, "rbamg: flow=optimal;rbamg: flow steps=0");
  const rbamg_dense_basis start =
      rbamg_dense_basis_orthogonal(arena, operator_of(solver, 0, RBAMG_OPERATOR_P));
  set_options(solver, "rbamg: flow steps=2;rbamg: scheme=semi-markovian;rbamg: memory depth=2;"
                      "rbamg: relaxation=jacobi;rbamg: damping=0.6");
  const rbamg_dense_basis basis =
      rbamg_dense_flow(arena, damped(A), &start, RBAMG_DENSE_FLOW_STATIONARY, 1, 2);
  assert_same(operator_of(solver, 0, RBAMG_OPERATOR_P), basis.p, 1e-12);
  const rbamg_dense_relaxation relaxation =
      rbamg_dense_relaxation_create(arena, A, rbamg_dense_jacobi(arena, A, 0.6));
  const dense R = rbamg_dense_restriction_on_preconditioned(
      arena, &relaxation, operator_of(solver, 0, RBAMG_OPERATOR_R));
  const rbamg_dense_model model = rbamg_dense_model_create(arena, &relaxation, &basis, R, 2);
  const rbamg_dense_method method =
      rbamg_dense_method_create(arena, &model, RBAMG_DENSE_SEMI_MARKOVIAN);
  assert_same(cycle_of(solver), rbamg_dense_preconditioner(arena, &method), 1e-11);
}

static void truncation_keeps_the_nullspace(void **state) {
  (void)state;
  const dense A = grid_matrix(8, 0);
  const dense vectors = rbamg_dense_zeros(arena, A.rows, 2, false);
  for (int i = 0; i < A.rows; i++) {
    rbamg_dense_add_entry(vectors, i, 0, 1, 0);
    rbamg_dense_add_entry(vectors, i, 1, i % 8 + 0.03 * i, 0);
  }
  rbamg_solver *solver = from_aggregates(A, "rbamg: flow steps=0");
  assert_success(rbamg_solver_set_near_null(solver, 2, own_part(vectors)));
  const dense coarse = rbamg_dense_multiply(
      arena, rbamg_dense_adjoint(arena, operator_of(solver, 0, RBAMG_OPERATOR_P)), vectors);
  set_options(solver, "rbamg: flow steps=1;rbamg: flow depth=2");
  const dense full = operator_of(solver, 0, RBAMG_OPERATOR_P);
  set_options(solver, "rbamg: flow pattern=fixed");
  const dense fixed = operator_of(solver, 0, RBAMG_OPERATOR_P);
  assert_true(rbamg_dense_norm(arena, rbamg_dense_subtract(arena, fixed, full)) > 0.1);
  assert_same(rbamg_dense_multiply(arena, fixed, coarse), rbamg_dense_multiply(arena, full, coarse),
              1e-12);
}

static void the_fused_cycle_agrees_on_flowed_transfers(void **state) {
  (void)state;
  for (int k = 0; k < 4; k++) {
    const dense A = grid_matrix(9, k % 2);
    rbamg_solver *solver = k < 2 ? solver_for(A, "") : from_aggregates(A, "max levels=3");
    set_options(solver, "rbamg: flow=optimal;rbamg: flow steps=2;coarse: max size=5");
    const dense fused = cycle_of(solver);
    set_options(solver, "rbamg: fused cycle=false");
    assert_same(fused, cycle_of(solver), 1e-5);
  }
}

static void the_reported_rate_is_that_of_k(void **state) {
  (void)state;
  const dense A = grid_matrix(6, 1);
  const char *const schemes[] = {"standard", "semi-markovian"};
  for (int k = 0; k < 2; k++) {
    rbamg_solver *solver = solver_for(A, "coarse: max size=8;rbamg: relaxation=jacobi;"
                                         "rbamg: damping=0.6;rbamg: splitting=independent set");
    assert_true(level_of(solver, 0).compatible_rate == -1);
    set_options(solver, "rbamg: scheme=%s;rbamg: compatible sweeps=200", schemes[k]);
    for (int level = 0; level < 2; level++) {
      const rbamg_dense_basis basis = rbamg_dense_basis_local(
          arena, operator_of(solver, level, RBAMG_OPERATOR_P), splitting_of(solver, level));
      const dense T =
          rbamg_dense_identity_minus(arena, damped(operator_of(solver, level, RBAMG_OPERATOR_A)));
      const double rate = rbamg_dense_spectral_radius(
          arena, rbamg_dense_multiply3(arena, basis.q_dual, T, basis.q));
      assert_true(fabs(level_of(solver, level).compatible_rate - rate) < 0.01);
    }
  }
}

static double fine_jacobi_rate(dense A, const int *is_coarse) {
  const rbamg_dense_basis basis = rbamg_dense_basis_injection(arena, A.rows, is_coarse);
  const dense T = rbamg_dense_identity_minus(
      arena, rbamg_dense_multiply(arena, rbamg_dense_jacobi(arena, A, 1), A));
  return rbamg_dense_spectral_radius(arena, rbamg_dense_multiply3(arena, basis.q_dual, T, basis.q));
}

static void the_rate_drives_the_splitting(void **state) {
  (void)state;
  const dense A = grid_matrix(10, 0);
  rbamg_solver *solver =
      solver_for(A, "max levels=2;coarse: max size=1;rbamg: splitting=independent set");
  const int *first = splitting_of(solver, 0);
  assert_true(fine_jacobi_rate(A, first) > 0.55);
  set_options(solver, "rbamg: compatible target=0.45");
  assert_true(fine_jacobi_rate(A, splitting_of(solver, 0)) < 0.5);
  assert_true(level_of(solver, 0).compatible_rate <= 0.45);
  assert_true(level_of(solver, 1).rows < 65);
  prescribe(solver, A.rows, first);
  assert_memory_equal(splitting_of(solver, 0), first, A.rows * sizeof *first);
}

int run_flow_tests(void) {
  const struct CMUnitTest tests[] = {SCHEME_TEST(flows_equal_the_dense_ones),
                                     SCHEME_TEST(the_ideal_flow_reaches_its_limit),
                                     SCHEME_TEST(the_optimal_flow_stops_at_its_tolerance),
                                     SCHEME_TEST(the_safeguard_stops_a_diverging_flow),
                                     SCHEME_TEST(truncation_keeps_pattern_and_row_sums),
                                     SCHEME_TEST(flow_and_memory_start_from_aggregates),
                                     SCHEME_TEST(truncation_keeps_the_nullspace),
                                     SCHEME_TEST(the_fused_cycle_agrees_on_flowed_transfers),
                                     SCHEME_TEST(the_reported_rate_is_that_of_k),
                                     SCHEME_TEST(the_rate_drives_the_splitting)};
  return cmocka_run_group_tests_name("flows", tests, NULL, NULL);
}
