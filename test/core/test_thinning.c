/* The thinning of coarse operators, on seeded stencils that fall off with distance. */
#include "fixtures.h"

#include "core/memory.h"
#include "core/thinning.h"

static const double threshold = 0.1;

static rbamg_sparse thinned(rbamg_pool *pool, stencil_problem problem) {
  rbamg_sparse A = wide_stencil(pool, problem);
  assert_true(rbamg_thin(pool, threshold, problem.skew == 0, &A.local));
  return A;
}

static void sums_of_rows_and_columns_stay(void **state) {
  enum { SIDE = 20, ROWS = SIDE * SIDE };
  const double scales[] = {1, -1, 1e-280, 1e280};
  for (int run = 0; run < 8; run++) {
    const stencil_problem problem = {SIDE, 0.5 * (run % 2), 0.01 * (run % 3), scales[run / 2], 0};
    const rbamg_sparse whole = wide_stencil(*state, problem), thin = thinned(*state, problem);
    assert_true(3 * rbamg_csr_entries(&thin.local) < rbamg_csr_entries(&whole.local));
    const double *before = dense_from_sparse(*state, &whole);
    const double *after = dense_from_sparse(*state, &thin);
    for (int i = 0; i < ROWS; i++) {
      double of_row = 0, of_column = 0;
      for (int j = 0; j < ROWS; j++) {
        of_row += after[i * ROWS + j] - before[i * ROWS + j];
        of_column += after[j * ROWS + i] - before[j * ROWS + i];
        assert_true(problem.skew > 0 || after[i * ROWS + j] == after[j * ROWS + i]);
      }
      assert_close(of_row / problem.scale, 0, 1e-13);
      assert_close(of_column / problem.scale, 0, 1e-13);
      const rbamg_row row = rbamg_row_of(&thin.local, i);
      for (int k = 1; k < row.length; k++) {
        assert_true(row.column[k - 1] < row.column[k]);
      }
    }
  }
}

/* The last vector is a step at the wall, whose energy dropping small entries would lose. */
static void smooth_error_keeps_its_energy_and_no_weak_link_is_cut(void **state) {
  enum { SIDE = 20, ROWS = SIDE * SIDE, WALL = 9 };
  const stencil_problem problem = {SIDE, 0, 0, 1, WALL};
  rbamg_sparse whole = wide_stencil(*state, problem), thin = thinned(*state, problem);
  double x[ROWS];
  for (int run = 0; run < 10; run++) {
    for (int i = 0; i < ROWS; i++) {
      const int line = i / SIDE;
      x[i] = sin(seeded(3, run) * (i % SIDE) + seeded(4, run) * line);
    }
    const double ratio = bilinear_form(x, &thin, x) / bilinear_form(x, &whole, x);
    assert_true(ratio > 0.6 && ratio < 1.2);
  }
  for (int i = 0; i < ROWS; i++) {
    x[i] = i < WALL * SIDE;
  }
  const double across = bilinear_form(x, &whole, x) - 1e-3 * WALL * SIDE;
  assert_true(across > 1e-5);
  assert_close(bilinear_form(x, &thin, x), bilinear_form(x, &whole, x), 1e-6 * across);
}

static void entries_of_ghosts_stay(void **state) {
  enum { SIDE = 20, OWNED = 9 * SIDE };
  for (int symmetric = 0; symmetric < 2; symmetric++) {
    const stencil_problem problem = {.side = SIDE, .scale = 1};
    const rbamg_csr whole = wide_stencil(*state, problem).local;
    rbamg_csr A = wide_stencil(*state, problem).local;
    A.rows = OWNED;
    assert_true(rbamg_thin(*state, threshold, symmetric, &A));
    assert_true(2 * rbamg_csr_entries(&A) < whole.start[OWNED]);
    for (int i = 0; i < OWNED; i++) {
      const rbamg_row before = rbamg_row_of(&whole, i), after = rbamg_row_of(&A, i);
      for (int k = 1; before.column[before.length - k] >= OWNED; k++) {
        assert_int_equal(after.column[after.length - k], before.column[before.length - k]);
        assert_true(after.value[after.length - k] == before.value[before.length - k]);
      }
    }
  }
}

static void only_large_matrices_near_an_m_matrix_suit(void **state) {
  const rbamg_sparse plain = wide_stencil(*state, (stencil_problem){50, 0.5, 0, -1, 0});
  const rbamg_sparse small = wide_stencil(*state, (stencil_problem){40, 0.5, 0, -1, 0});
  const rbamg_sparse cancelling = wide_stencil(*state, (stencil_problem){50, 0, 0.6, 1, 0});
  const rbamg_sparse narrow = grid_matrix(*state, (grid_problem){.side = 50, .wind = 100});
  assert_true(rbamg_suits_thinning(&plain, threshold, 1e5));
  assert_false(rbamg_suits_thinning(&plain, 0, 1e5));
  assert_false(rbamg_suits_thinning(&plain, threshold, 1e6));
  assert_false(rbamg_suits_thinning(&small, threshold, 1e5));
  assert_false(rbamg_suits_thinning(&cancelling, threshold, 1e5));
  assert_false(rbamg_suits_thinning(&narrow, threshold, 1e5));
}

static void rows_with_large_positive_entries_stay_whole(void **state) {
  const stencil_problem problem = {20, 0.1, 1.5, 1, 0};
  const rbamg_sparse whole = wide_stencil(*state, problem), thin = thinned(*state, problem);
  assert_int_equal(rbamg_row_of(&thin.local, 210).length, rbamg_row_of(&whole.local, 210).length);
}

static void a_failed_allocation_is_reported(void **state) {
  rbamg_pool *pool = *state;
  for (int symmetric = 0; symmetric < 2; symmetric++) {
    long successes = 0;
    for (bool done = false; !done; successes++) {
      rbamg_csr A = wide_stencil(pool, (stencil_problem){.side = 8, .scale = 1}).local;
      rbamg_fail_allocation_after(successes);
      done = rbamg_thin(pool, threshold, symmetric, &A);
      rbamg_fail_allocation_after(-1);
      assert_int_equal(pool->context->fault, done ? RBAMG_NO_FAULT : RBAMG_FAULT_MEMORY);
      pool->context->fault = RBAMG_NO_FAULT;
    }
    assert_true(successes > 4);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      POOL_TEST(sums_of_rows_and_columns_stay),
      POOL_TEST(smooth_error_keeps_its_energy_and_no_weak_link_is_cut),
      POOL_TEST(entries_of_ghosts_stay),
      POOL_TEST(only_large_matrices_near_an_m_matrix_suit),
      POOL_TEST(rows_with_large_positive_entries_stay_whole),
      POOL_TEST(a_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
