/* The report: published figures, figures that do not exist, and lack of memory. */
#include "samples.h"

#include "theory/analysis.h"

#include <math.h>
#include <string.h>

static rbamg_dense_matrix kronecker(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                    rbamg_dense_matrix b) {
  const rbamg_dense_matrix c =
      rbamg_dense_zeros(arena, a.rows * b.rows, a.columns * b.columns, false);
  for (int i = 0; i < c.rows; i++) {
    for (int j = 0; j < c.columns; j++) {
      rbamg_dense_add_entry(c, i, j,
                            rbamg_dense_real(a, i / b.rows, j / b.columns) *
                                rbamg_dense_real(b, i % b.rows, j % b.columns),
                            0);
    }
  }
  return c;
}

/* From the even points. */
static rbamg_dense_matrix linear_interpolation(rbamg_dense_arena *arena, int n) {
  const rbamg_dense_matrix p = rbamg_dense_zeros(arena, n, (n + 1) / 2, false);
  for (int j = 0; j < p.columns; j++) {
    rbamg_dense_add_entry(p, 2 * j - 1, j, 0.5, 0);
    rbamg_dense_add_entry(p, 2 * j, j, 1, 0);
    rbamg_dense_add_entry(p, 2 * j + 1, j, 0.5, 0);
  }
  return p;
}

static rbamg_dense_report analyze(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                  rbamg_dense_matrix p, const int *is_coarse, int sweeps,
                                  int flow_steps) {
  const rbamg_dense_relaxation relaxation = damped_jacobi(arena, a, 2.0 / 3);
  const rbamg_dense_basis basis = rbamg_dense_basis_local(arena, p, is_coarse);
  const rbamg_dense_model model =
      rbamg_dense_model_create(arena, &relaxation, &basis, rbamg_dense_adjoint(arena, p), sweeps);
  rbamg_dense_report report;
  rbamg_dense_analyze(arena, &model, flow_steps, &report);
  assert_string_equal(arena->cause, "");
  return report;
}

static void the_four_outside_figures_are_reproduced(void **state) {
  (void)state;
  enum { SIDE = 15 };
  rbamg_dense_arena arena = {0};
  const rbamg_dense_matrix line = laplacian_1d(&arena, SIDE);
  const rbamg_dense_matrix identity = rbamg_dense_identity(&arena, SIDE);
  const rbamg_dense_matrix a =
      rbamg_dense_add(&arena, kronecker(&arena, line, identity), kronecker(&arena, identity, line));
  const rbamg_dense_matrix p =
      kronecker(&arena, linear_interpolation(&arena, SIDE), linear_interpolation(&arena, SIDE));
  int is_coarse[SIDE * SIDE];
  for (int i = 0; i < SIDE * SIDE; i++) {
    is_coarse[i] = i / SIDE % 2 == 0 && i % SIDE % 2 == 0;
  }
  const double markovian[] = {0.4231, 0.1861};
  const double semi_markovian[] = {0.4190, 0.1756};
  for (int i = 0; i < 2; i++) {
    const rbamg_dense_report report = analyze(&arena, a, p, is_coarse, 2 + 2 * i, 0);
    assert_at_most(&arena, fabs(report.rates[RBAMG_DENSE_FIGURE_MARKOVIAN].rho - markovian[i]),
                   5e-5);
    assert_at_most(&arena,
                   fabs(report.rates[RBAMG_DENSE_FIGURE_SEMI_MARKOVIAN].rho - semi_markovian[i]),
                   5e-5);
    assert_at_most(&arena, report.rates[RBAMG_DENSE_FIGURE_EXACT].rho, 1e-11);
  }
  rbamg_dense_release(&arena);
}

static void a_singular_matrix_loses_only_the_figures_of_the_schemes(void **state) {
  (void)state;
  rbamg_dense_arena arena = {0};
  const rbamg_dense_matrix neumann = laplacian_1d(&arena, 7);
  rbamg_dense_add_entry(neumann, 0, 0, -1, 0);
  rbamg_dense_add_entry(neumann, 6, 6, -1, 0);
  const rbamg_dense_report report = analyze(&arena, neumann, linear_interpolation(&arena, 7),
                                            (int[]){1, 0, 1, 0, 1, 0, 1}, 2, 25);
  for (int figure = RBAMG_DENSE_FIGURE_MARKOVIAN; figure <= RBAMG_DENSE_FIGURE_EXACT; figure++) {
    assert_true(isnan(report.rates[figure].rho));
    assert_non_null(strstr(report.rates[figure].reason, "singular"));
  }
  assert_at_most(&arena, fabs(report.rates[RBAMG_DENSE_FIGURE_RELAXATION].rho - 1), 1e-13);
  assert_false(isnan(report.rates[RBAMG_DENSE_FIGURE_OPTIMAL].rho));
  const int steps[] = {0, 1, 2, 5, 10, 20, 25};
  assert_int_equal(report.flow.count, 7);
  assert_memory_equal(report.flow.steps, steps, sizeof steps);
  rbamg_dense_release(&arena);
}

static void all_points_may_be_coarse_or_fine(void **state) {
  (void)state;
  rbamg_dense_arena arena = {0};
  const rbamg_dense_matrix a = laplacian_1d(&arena, 3);
  const rbamg_dense_report all =
      analyze(&arena, a, rbamg_dense_identity(&arena, 3), (int[]){1, 1, 1}, 2, 2);
  const rbamg_dense_report none =
      analyze(&arena, a, rbamg_dense_zeros(&arena, 3, 0, false), (int[]){0, 0, 0}, 2, 2);
  const double relaxation = pow(1 - (2 - sqrt(2)) / 3, 2);
  for (int figure = RBAMG_DENSE_FIGURE_COMPATIBLE; figure < RBAMG_DENSE_FIGURE_COUNT; figure++) {
    assert_at_most(&arena, all.rates[figure].rho, 1e-14);
    assert_at_most(
        &arena,
        fabs(none.rates[figure].rho - (figure == RBAMG_DENSE_FIGURE_EXACT ? 0 : relaxation)),
        1e-14);
  }
  rbamg_dense_release(&arena);
}

/* Reaches every function of the module that allocates. */
static void use_everything(rbamg_dense_arena *arena, int seed) {
  sample s = make_sample(arena, seed);
  s.model.sweeps = 1;
  const rbamg_dense_model *model = &s.model;
  const rbamg_dense_matrix a_hat = model->relaxation.a_hat;
  const rbamg_dense_history history = rbamg_dense_record(arena, model, s.b, s.start);
  const rbamg_dense_matrix errors = rbamg_dense_coarse_errors(
      arena, model, &history, rbamg_dense_multiply(arena, model->r, s.solution));
  rbamg_dense_interpolate(arena, model, errors);
  rbamg_dense_coarse_relax(arena, model, errors);
  rbamg_dense_noise(arena, model, s.start);
  rbamg_dense_memory_correction(arena, model, &history);
  rbamg_dense_memory_coarse_operator(arena, model, 1);
  const rbamg_dense_lu resolvent = rbamg_dense_exact_resolvent(arena, model);
  rbamg_dense_exact_restriction(arena, model, resolvent, 1);
  rbamg_dense_exact_coarse_operator(arena, model, resolvent, 1);
  const rbamg_dense_method method =
      rbamg_dense_method_create(arena, model, RBAMG_DENSE_NON_MARKOVIAN);
  rbamg_dense_collapsed_cycle(arena, &method, s.b, s.start);
  rbamg_dense_preconditioner(arena, &method);
  for (rbamg_dense_scheme scheme = RBAMG_DENSE_MARKOVIAN; scheme <= RBAMG_DENSE_EXACT; scheme++) {
    rbamg_dense_propagator(arena, model, scheme);
  }
  rbamg_dense_restriction_on_preconditioned(arena, &model->relaxation, model->r);
  rbamg_dense_jacobi(arena, a_hat, 1);
  rbamg_dense_basis_local(arena, model->basis.p, s.is_coarse);
  rbamg_dense_ideal_restriction(arena, a_hat, &model->basis, model->r);
  rbamg_dense_reduced_operator(arena, a_hat, &model->basis);
  rbamg_dense_optimal_basis(arena, model->relaxation.t, s.coarse);
  rbamg_dense_flow_restriction(arena, a_hat, &model->basis, RBAMG_DENSE_FLOW_ORTHOGONAL,
                               RBAMG_DENSE_INFINITE_DEPTH, 1);
  rbamg_dense_report report;
  rbamg_dense_analyze(arena, model, 1, &report);
}

static void any_failed_allocation_is_reported(void **state) {
  (void)state;
  for (int seed = 0; seed < 2; seed++) {
    rbamg_dense_arena arena = {0};
    use_everything(&arena, seed);
    assert_string_equal(arena.cause, "");
    const size_t allocations = arena.allocations;
    rbamg_dense_release(&arena);
    for (size_t failing = 1; failing <= allocations; failing++) {
      arena.failing_allocation = failing;
      use_everything(&arena, seed);
      assert_refused(&arena, RBAMG_DENSE_OUT_OF_MEMORY, "out of memory");
      rbamg_dense_release(&arena);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_four_outside_figures_are_reproduced),
      cmocka_unit_test(a_singular_matrix_loses_only_the_figures_of_the_schemes),
      cmocka_unit_test(all_points_may_be_coarse_or_fine),
      cmocka_unit_test(any_failed_allocation_is_reported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
