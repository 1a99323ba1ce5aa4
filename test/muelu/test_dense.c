/* The C kernels under the Krylov methods and the coarse solver. */
#include "core/memory.h"
#include "core/vectors.h"
#include "muelu/direct/dense_solver.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { N = 40, MOST_ROWS = 2051, STRIDE = 2056, MOST_COLUMNS = 9 };

/* Small whole numbers, whose sums are exact in any order. */
static void basis_kernels_equal_plain_loops(void **state) {
  (void)state;
  static double basis[STRIDE * MOST_COLUMNS], x[MOST_ROWS], y[MOST_ROWS];
  const double weights[MOST_COLUMNS] = {3, -1, 4, 1, -5, 9, 2, -6, 5};
  const size_t sizes[] = {0, 1, 7, 1024, MOST_ROWS};
  for (size_t k = 0; k < sizeof basis / sizeof *basis; k++) {
    basis[k] = (double)(k * k % 23) - 11;
  }
  for (int trial = 0; trial < 5 * MOST_COLUMNS; trial++) {
    const size_t rows = sizes[trial % 5];
    const int count = 1 + trial / 5;
    double with_x[MOST_COLUMNS], with_y[MOST_COLUMNS];
    double square = 0;
    for (size_t i = 0; i < rows; i++) {
      x[i] = (double)(i % 7) - 3;
      y[i] = (double)(i % 5);
      square += x[i] * x[i];
    }
    assert_true(rbamg_project_pair(rows, count, basis, STRIDE, x, y, with_x, with_y) == square);
    rbamg_combine(rows, count, basis, STRIDE, weights, 2, y);
    for (size_t i = 0; i < rows; i++) {
      for (size_t j = 0; j < (size_t)count; j++) {
        with_x[j] -= basis[j * STRIDE + i] * x[i];
        with_y[j] -= basis[j * STRIDE + i] * (double)(i % 5);
        y[i] -= weights[j] * basis[j * STRIDE + i];
      }
      assert_true(y[i] == 2 * (double)(i % 5));
    }
    assert_true(rbamg_largest_magnitude((size_t)count, with_x) == 0);
    assert_true(rbamg_largest_magnitude((size_t)count, with_y) == 0);
  }
}

static void a_zero_factor_hides_garbage(void **state) {
  (void)state;
  const double x[2] = {1, -2};
  double y[2] = {NAN, 1};
  assert_true(isinf(rbamg_largest_magnitude(2, y)));
  rbamg_add_scaled(2, 3, x, 0, y, y);
  assert_true(y[0] == 3 && y[1] == -6);
  y[0] = NAN;
  rbamg_combine(2, 1, x, 2, x + 1, 0, y);
  assert_true(y[0] == -2 && y[1] == 4);
}

typedef struct {
  int offsets[N + 1], columns[4 * N];
  double values[4 * N];
} chain;

/* A weighted path with a drift; without a shift, its rows sum to zero. */
static chain make_chain(double shift, double drift, double row_factor) {
  chain a = {0};
  int k = 0;
  for (int i = 0; i < N; i++) {
    for (int j = i - 1; j <= i + 1; j += 2) {
      if (j >= 0 && j < N) {
        const double weight = (1 + (i + j) % 5 * 30 + (j > i) * drift) * pow(row_factor, i % 3 - 1);
        a.columns[k] = j;
        a.values[k++] = -weight;
        a.columns[k] = i;
        a.values[k++] = weight * (1 + shift);
      }
    }
    a.offsets[i + 1] = k;
  }
  return a;
}

static void multiply(const chain *a, const double *x, double *y) {
  for (int i = 0; i < N; i++) {
    y[i] = 0;
    for (int k = a->offsets[i]; k < a->offsets[i + 1]; k++) {
      y[i] += a->values[k] * x[a->columns[k]];
    }
  }
}

static void assert_solves(chain a, int rank) {
  rbamg_dense_solver *solver = rbamg_dense_solver_create(N, a.offsets, a.columns, a.values, 1e-11);
  double x[N], b[N], again[N];
  for (int i = 0; i < N; i++) {
    x[i] = sin(i * i);
  }
  multiply(&a, x, b);
  rbamg_dense_solver_apply(solver, b, x);
  multiply(&a, x, again);
  assert_int_equal(rbamg_dense_solver_rank(solver), rank);
  for (int i = 0; i < N; i++) {
    const size_t length = (size_t)(a.offsets[i + 1] - a.offsets[i]);
    assert_true(fabs(again[i] - b[i]) <=
                1e-11 * rbamg_largest_magnitude(length, a.values + a.offsets[i]));
  }
  rbamg_dense_solver_destroy(solver);
}

static void regular_and_singular_systems_are_solved_at_any_scale(void **state) {
  (void)state;
  assert_solves(make_chain(0.01, 2, 1), N);
  assert_solves(make_chain(0.01, 2, 1e100), N);
  assert_solves(make_chain(0, 0, 1), N - 1);
  assert_solves(make_chain(0, 2, 1e100), N - 1);
}

static void the_pseudo_inverse_of_a_symmetric_matrix_is_symmetric(void **state) {
  (void)state;
  const chain a = make_chain(1e-14, 0, 1);
  rbamg_dense_solver *solver = rbamg_dense_solver_create(N, a.offsets, a.columns, a.values, 1e-11);
  double inverse[N][N];
  for (int i = 0; i < N; i++) {
    double unit[N] = {0};
    unit[i] = 1;
    rbamg_dense_solver_apply(solver, unit, inverse[i]);
    for (int j = 0; j <= i; j++) {
      assert_true(inverse[i][j] == inverse[j][i] && fabs(inverse[i][j]) < N);
    }
  }
  rbamg_dense_solver_destroy(solver);
}

static void a_failed_allocation_leaks_nothing(void **state) {
  (void)state;
  const chain a = make_chain(0, 0, 1);
  for (long successes = 0; successes < 4; successes++) {
    rbamg_fail_allocation_after(successes);
    assert_null(rbamg_dense_solver_create(N, a.offsets, a.columns, a.values, 1e-11));
    assert_int_equal(rbamg_live_allocations(), 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(basis_kernels_equal_plain_loops),
      cmocka_unit_test(a_zero_factor_hides_garbage),
      cmocka_unit_test(regular_and_singular_systems_are_solved_at_any_scale),
      cmocka_unit_test(the_pseudo_inverse_of_a_symmetric_matrix_is_symmetric),
      cmocka_unit_test(a_failed_allocation_leaks_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
