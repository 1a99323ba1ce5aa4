/* The example lists solve, and lists that cannot work are refused. */
#include "harness.h"

#include <string.h>

static rbamg_solver *with_list(const char *problem, int size, const char *path) {
  rbamg_solver *solver = solver_for_problem(problem, size, "");
  assert_success(rbamg_solver_set_xml_file(solver, path));
  return solver;
}

static void the_examples_converge(void **state) {
  (void)state;
  const struct {
    const char *path;
    int most_iterations;
  } examples[] = {{EXAMPLE_LISTS "scheme-non-markovian.xml", 25},
                  {EXAMPLE_LISTS "scheme-chebyshev.xml", 15},
                  {EXAMPLE_LISTS "scheme-ilu.xml", 10},
                  {EXAMPLE_LISTS "flow-optimal.xml", 12},
                  {EXAMPLE_LISTS "flow-aggregation.xml", 25}};
  for (int k = 0; k < 10; k++) {
    const rbamg_statistics result =
        solve(with_list(k % 2 ? "recirc-2" : "poisson2d", 50, examples[k / 2].path));
    assert_in_range(result.iterations, 2, examples[k / 2].most_iterations);
    assert_true(result.levels >= 3);
    assert_null(strstr(result.notes, "has no effect"));
    if (k / 2 < 3) {
      assert_string_equal(result.krylov, "gmres");
    }
  }
}

static void the_exact_scheme_solves_in_one_cycle(void **state) {
  (void)state;
  rbamg_solver *solver = with_list("recirc-4", 12, EXAMPLE_LISTS "scheme-exact.xml");
  set_options(solver, "coarse: max size=20");
  const rbamg_statistics result = solve(solver);
  assert_int_equal(result.iterations, 1);
  assert_true(result.levels >= 3 && result.relative_residual < 1e-12);
  assert_non_null(strstr(result.notes, "direct method"));
}

static void assert_refused(rbamg_solver *solver, const char *cause) {
  const rbamg_status status = rbamg_solver_setup(solver);
  assert_true(status == RBAMG_ERROR_OPTION || status == RBAMG_ERROR_SETUP);
  if (!strstr(rbamg_error_text(), cause)) {
    fail_msg("\"%s\" is not in: %s", cause, rbamg_error_text());
  }
}

static void impossible_schemes_are_refused(void **state) {
  (void)state;
  const char *const cases[][2] = {
      {"rbamg: scheme=exact", "at most 1000 rows, but level 0 has 1024"},
      {"rbamg: scheme=semi-markovian;rbamg: memory form=collapsed", "collapsed form"},
      {"rbamg: scheme=semi-markovian;smoother: pre or post=pre", "post-smoother too"},
      {"rbamg: scheme=non-markovian;smoother: pre or post=post", "pre-smoother too"}};
  for (int k = 0; k < 4; k++) {
    assert_refused(solver_for_problem("poisson2d", 32, cases[k][0]), cases[k][1]);
  }
}

static void impossible_starts_are_refused(void **state) {
  (void)state;
  rbamg_solver *solver = with_list("poisson2d", 20, EXAMPLE_LISTS "flow-aggregation.xml");
  set_options(solver, "rbamg: flow=constrained");
  assert_refused(solver, "ideal or optimal");
  /* Smoothed twice, a P has neither orthogonal columns nor rows with a single weight. */
  solver = solver_for_problem("poisson2d", 20, "rbamg: flow=ideal;Hierarchy/verbosity=none");
  set_options(solver, "Factories/flow/factory=RBAMGProlongatorFactory;"
                      "Factories/flow/P/factory=SaPFactory;Factories/flow/P/P=SaPFactory;"
                      "coarse: max size=100;Hierarchy/All/P=flow");
  assert_refused(solver, "no sparse dual");
}

static void options_without_effect_are_noted(void **state) {
  (void)state;
  const char *const cases[][2] = {
      {"rbamg: memory depth=2", "\"rbamg: memory depth\" has no effect"},
      {"rbamg: flow depth=2", "\"rbamg: flow depth\" has no effect"},
      {"rbamg: scheme=markovian;rbamg: sweeps=2", "\"rbamg: sweeps\" has no effect"},
      {"rbamg: scheme=non-markovian", "P' is approximated"}};
  for (int k = 0; k < 4; k++) {
    assert_non_null(
        strstr(solve(solver_for_problem("poisson2d", 16, cases[k][0])).notes, cases[k][1]));
  }
}

int run_list_tests(void) {
  const struct CMUnitTest tests[] = {
      SCHEME_TEST(the_examples_converge), SCHEME_TEST(the_exact_scheme_solves_in_one_cycle),
      SCHEME_TEST(impossible_schemes_are_refused), SCHEME_TEST(impossible_starts_are_refused),
      SCHEME_TEST(options_without_effect_are_noted)};
  return cmocka_run_group_tests_name("lists", tests, NULL, NULL);
}
