/* With the invariant restriction, scaling the rows of A changes nothing. */
#include "cli/problems.h"
#include "harness.h"

static const char *const methods[] = {
    "rbamg: fused cycle=true", "rbamg: fused cycle=false;rbamg: compatible target=0.5",
    "rbamg: scheme=semi-markovian;rbamg: memory depth=2;rbamg: relaxation=l1-jacobi",
    "rbamg: scheme=non-markovian;rbamg: memory form=history;rbamg: relaxation=jacobi",
    "rbamg: scheme=non-markovian;rbamg: flow=optimal;rbamg: flow steps=3;cycle type=W"};

static dense row_scaling(int rows, bool powers_of_two) {
  const dense D = rbamg_dense_zeros(arena, rows, rows, false);
  for (int i = 0; i < rows; i++) {
    const double exponent = 8 * rbamg_seeded_solution(i);
    rbamg_dense_add_entry(D, i, i, exp2(powers_of_two ? round(exponent) : exponent), 0);
  }
  return D;
}

/* The rows of R carry a free scale, so each is divided by its largest entry. */
static dense normalized(dense R) {
  const dense result = rbamg_dense_zeros(arena, R.rows, R.columns, false);
  for (int i = 0; i < R.rows; i++) {
    double largest = 0;
    for (int j = 0; j < R.columns; j++) {
      largest = fmax(largest, fabs(rbamg_dense_real(R, i, j)));
    }
    for (int j = 0; j < R.columns; j++) {
      rbamg_dense_add_entry(result, i, j, rbamg_dense_real(R, i, j) / largest, 0);
    }
  }
  return result;
}

static void compare(dense A, dense D, const char *method, double tolerance,
                    double cycle_tolerance) {
  const char *const common =
      "rbamg: restriction=invariant;coarse: max size=12;rbamg: min rows per rank=10";
  rbamg_solver *plain = solver_for(A, common);
  rbamg_solver *scaled = solver_for(rbamg_dense_multiply(arena, D, A), common);
  set_options(plain, "%s", method);
  set_options(scaled, "%s", method);
  /* B D on the scaled system is B on the plain one, so all stationary iterates agree. */
  assert_same(rbamg_dense_multiply(arena, cycle_of(scaled), D), cycle_of(plain), cycle_tolerance);
  const int levels = statistics_of(plain).levels;
  assert_true(levels >= 3);
  assert_int_equal(statistics_of(scaled).levels, levels);
  for (int level = 0; level + 1 < levels; level++) {
    assert_memory_equal(splitting_of(scaled, level), splitting_of(plain, level),
                        level_of(plain, level).rows * sizeof(int));
    assert_same(operator_of(scaled, level, RBAMG_OPERATOR_P),
                operator_of(plain, level, RBAMG_OPERATOR_P), tolerance);
    const dense R = operator_of(scaled, level, RBAMG_OPERATOR_R);
    assert_same(normalized(level == 0 ? rbamg_dense_multiply(arena, R, D) : R),
                normalized(operator_of(plain, level, RBAMG_OPERATOR_R)), tolerance);
  }
}

static void powers_of_two_change_no_bit(void **state) {
  (void)state;
  for (int k = 0; k < 10; k++) {
    const dense A = grid_matrix(9, k % 2);
    compare(A, row_scaling(A.rows, true), methods[k / 2], 0, 0);
  }
}

static void other_scalings_change_only_rounding(void **state) {
  (void)state;
  for (int k = 0; k < 10; k++) {
    const dense A = grid_matrix(9, k % 2);
    const bool single_precision = k / 2 == 0;
    compare(A, row_scaling(A.rows, false), methods[k / 2], 1e-11, single_precision ? 1e-5 : 1e-11);
  }
}

int run_invariance_tests(void) {
  const struct CMUnitTest tests[] = {SCHEME_TEST(powers_of_two_change_no_bit),
                                     SCHEME_TEST(other_scalings_change_only_rounding)};
  return cmocka_run_group_tests_name("invariance", tests, NULL, NULL);
}
