/* The guard of Gauss-Seidel's pivots. */
#include "fixtures.h"

#include "core/pivot_guard.h"

static void only_skew_opposition_counts(void **state) {
  size_t start[] = {0, 6, 8, 11, 13, 14};
  int column[] = {0, 1, 2, 3, 4, 5, 0, 1, 0, 1, 2, 0, 3, 4};
  double value[] = {1, 0.5, 0.5, 0.5, 0.125, 0.25, -2, -4, 0.25, -1, 1, -3, 1, 1};
  const double inverse_diagonal[] = {1, -0.25, 1, 1, 1, 1};
  const rbamg_csr A = {5, start, column, value};
  const rbamg_skew_sums *sums = rbamg_sum_skew_parts(*state, &A, inverse_diagonal);
  /* In turn: symmetric, half of a difference, skew, without a reverse, and a ghost. */
  assert_close(sums[0].skew_opposed, 0 + 0.125 + 0.5 + 0.125 + 0.25, 1e-15);
  assert_true(sums[2].skew_opposed == 0);
}

static void sums_equal_those_of_the_dense_matrix(void **state) {
  enum { SIZE = 17 };
  for (int seed = 0; seed < 30; seed++) {
    const rbamg_sparse A = random_sparse(*state, seed, SIZE, SIZE, 0.03 * (1 + seed));
    const double *dense = dense_from_sparse(*state, &A);
    double inverse[SIZE];
    for (int i = 0; i < SIZE; i++) {
      inverse[i] = seeded(100 + seed, i);
    }
    const rbamg_skew_sums *found = rbamg_sum_skew_parts(*state, &A.local, inverse);
    for (int i = 0; i < SIZE; i++) {
      rbamg_skew_sums expected = {0, 0, 0, 0};
      for (int j = 0; j < SIZE; j++) {
        const double opposed = j == i ? 0 : inverse[i] * dense[i * SIZE + j];
        const double reverse = inverse[j] * dense[j * SIZE + i];
        const double skew = opposed == 0 || reverse == 0 ? opposed : (opposed - reverse) / 2;
        expected.opposed += fmax(opposed, 0);
        expected.skew_opposed += fmax(fmin(opposed, skew), 0);
        expected.of_column += fmin(fmax(fmin(reverse, -skew), 0), 2 * fabs(opposed));
        expected.skew += fabs(skew);
      }
      assert_close(found[i].opposed, expected.opposed, 1e-14);
      assert_close(found[i].skew_opposed, expected.skew_opposed, 1e-14);
      assert_close(found[i].of_column, expected.of_column, 1e-14);
      assert_close(found[i].skew, expected.skew, 1e-14);
    }
  }
}

static void unsorted_rows_still_count_each_entry_once(void **state) {
  enum { SIZE = 12 };
  const double ones[SIZE] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  const rbamg_csr A = random_sparse(*state, 1, SIZE, SIZE, 0.8).local;
  for (size_t k = 0; k < rbamg_csr_entries(&A); k++) {
    A.column[k] = A.column[k] * 5 % SIZE;
  }
  const rbamg_skew_sums *found = rbamg_sum_skew_parts(*state, &A, ones);
  for (int i = 0; i < SIZE; i++) {
    double opposed = 0;
    for (size_t k = A.start[i]; k < A.start[i + 1]; k++) {
      opposed += A.column[k] == i ? 0 : fmax(A.value[k], 0);
    }
    assert_close(found[i].opposed, opposed, 1e-14);
  }
}

enum { INFLOW = 0, MIDDLE = 2, OUTFLOW = 4 };

/* The pivot of a row of the stencil (symmetric - skew, 1, symmetric + skew). */
static double pivot_of_row(rbamg_pool *pool, double symmetric, double skew, bool finest, int row) {
  enum { SIZE = OUTFLOW + 1 };
  double dense[SIZE][SIZE] = {{1}};
  for (int i = 1; i < SIZE; i++) {
    dense[i][i] = 1;
    dense[i][i - 1] = symmetric - skew;
    dense[i - 1][i] = symmetric + skew;
  }
  const rbamg_sparse A = sparse_from_dense(pool, SIZE, SIZE, &dense[0][0]);
  rbamg_propagator T;
  assert_true(rbamg_propagator_create(pool, &A, &T));
  T.finest = finest;
  double weight[SIZE];
  rbamg_guard_pivots(pool, &T, NULL, weight);
  return 1 / weight[row];
}

static double pivot_in_chain(rbamg_pool *pool, double symmetric, double skew, bool finest) {
  return pivot_of_row(pool, symmetric, skew, finest, MIDDLE);
}

static void an_outflow_row_takes_half_of_its_pair(void **state) {
  assert_close(pivot_of_row(*state, 0, 3, true, INFLOW), 4, 1e-14);
  assert_close(pivot_of_row(*state, 0, 3, true, MIDDLE), 4, 1e-14);
  assert_close(pivot_of_row(*state, 0, 3, true, OUTFLOW), 2.5, 1e-14);
  assert_true(pivot_of_row(*state, -0.5, 0.5, true, OUTFLOW) == 1);
}

static void a_mass_spares_the_guard_while_convection_is_weak(void **state) {
  assert_true(pivot_in_chain(*state, 0.25, 0.3, true) == 1);
  assert_close(pivot_in_chain(*state, 0.25, 0.9, true), 1.9, 1e-14);
  assert_close(pivot_in_chain(*state, 0.25, 0.3, false), 1.55, 1e-14);
  assert_close(pivot_in_chain(*state, 0, 0.3, true), 1.3, 1e-14);
  assert_close(pivot_in_chain(*state, -0.5, 0.8, true), 1.3, 1e-14);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(only_skew_opposition_counts),
                                     POOL_TEST(sums_equal_those_of_the_dense_matrix),
                                     POOL_TEST(unsorted_rows_still_count_each_entry_once),
                                     POOL_TEST(an_outflow_row_takes_half_of_its_pair),
                                     POOL_TEST(a_mass_spares_the_guard_while_convection_is_weak)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
