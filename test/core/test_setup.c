/* Splitting, flow and balance. */
#include "fixtures.h"

#include "core/adjoint.h"
#include "core/asymmetry.h"
#include "core/loops/strength_loops.h"
#include "core/slow_points.h"

typedef struct {
  rbamg_sparse A, P;
  rbamg_propagator T;
  rbamg_splitting splitting;
} level;

static void split(rbamg_pool *pool, rbamg_splitting_settings settings, level *at) {
  rbamg_propagator T;
  rbamg_splitting splitting;
  assert_true(rbamg_propagator_create(pool, &at->A, &T));
  assert_true(rbamg_split(pool, &T, &settings, &splitting));
  at->T = T;
  at->splitting = splitting;
}

static void flow(rbamg_pool *pool, rbamg_flow_settings settings, level *at) {
  rbamg_sparse P;
  assert_true(
      rbamg_flow(pool, &at->T, &at->splitting, &settings, &at->splitting.coarse_layout, &P));
  at->P = P;
}

static double sum_of(rbamg_row row) {
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    sum += row.value[k];
  }
  return sum;
}

static int strong_coarse_neighbours(const level *at, int i) {
  int strong[5] = {0};
  const int count =
      rbamg_strong_columns(rbamg_row_of(&at->A.local, i), i, at->T.inverse_diagonal[i],
                           rbamg_strength_of(0.25, 0, false), strong);
  int coarse = 0;
  for (int k = 0; k < count; k++) {
    coarse += at->splitting.kind[strong[k]] == RBAMG_COARSE;
  }
  return coarse;
}

static const grid_problem problems[] = {
    {20, 0, 0, 0}, {21, 0, 6, 0}, {22, 200, 0, 9}, {120, 0, 0, 0}};
enum { PROBLEMS = sizeof problems / sizeof *problems };

static void every_fine_point_depends_on_a_coarse_one(void **state) {
  for (int run = 0; run < 2 * PROBLEMS; run++) {
    const grid_problem problem = problems[run / 2];
    level at = {.A = grid_matrix(*state, problem)};
    split(*state,
          (rbamg_splitting_settings){run % 2 ? RBAMG_GREEDY : RBAMG_INDEPENDENT_SET, 0.25,
                                     .promotion_bound = 0},
          &at);
    const bool symmetric_strength = problem.wind == 0 && problem.contrast == 0;
    for (int i = 0; i < at.A.local.rows; i++) {
      const int coarse = strong_coarse_neighbours(&at, i);
      const bool dominant = sum_of(rbamg_row_of(&at.A.local, i)) * at.T.inverse_diagonal[i] > 0.9;
      assert_true(at.splitting.kind[i] == RBAMG_FINE ? coarse > 0 || dominant
                                                     : coarse == 0 || !symmetric_strength);
    }
    assert_in_range(at.splitting.coarse, at.A.local.rows / 4, 3 * at.A.local.rows / 5);
  }
}

static void promotion_bounds_compatible_relaxation(void **state) {
  level at = {.A = grid_matrix(*state, problems[1])};
  split(*state, (rbamg_splitting_settings){RBAMG_INDEPENDENT_SET, 0.25, .promotion_bound = 0}, &at);
  const int before = at.splitting.coarse;
  split(*state, (rbamg_splitting_settings){RBAMG_INDEPENDENT_SET, 0.25, .promotion_bound = 0.4},
        &at);
  assert_in_range(at.splitting.coarse, before + 1, 3 * at.A.local.rows / 4);
  for (int p = at.splitting.coarse; p < at.A.local.rows; p++) {
    const int i = at.splitting.order[p];
    assert_true(rbamg_fine_coupling(rbamg_row_of(&at.A.local, i), i, at.T.inverse_diagonal[i],
                                    at.splitting.kind) <= 0.4);
  }
}

static void slow_points_follow_each_promotion(void **state) {
  /* With equal entries, many sums meet the bound exactly. */
  for (int run = 0; run < 2; run++) {
    const rbamg_sparse A = grid_matrix(*state, problems[run]);
    const int rows = A.local.rows;
    const double bound = 0.5;
    signed char *kind = RBAMG_NEW_ZEROED(*state, signed char, rows);
    rbamg_propagator T;
    rbamg_slow_points slow;
    assert_true(rbamg_propagator_create(*state, &A, &T));
    const rbamg_graph strong = {rows, RBAMG_NEW(*state, uint32_t, (size_t)rows + 1),
                                RBAMG_NEW(*state, int, rbamg_csr_entries(&A.local) + 1)};
    assert_true(rbamg_find_strong(*state, &T, rbamg_strength_of(0.25, 0, false), NULL, &strong));
    assert_true(rbamg_find_slow_points(*state, &T, &strong, bound, kind, &slow));
    int round = 0;
    for (; rbamg_any_slow_point(&slow); round++) {
      for (int k = 0; k < slow.count; k += 17) {
        kind[slow.waiting[k]] = RBAMG_COARSE;
      }
      rbamg_relieve_slow_points(&slow);
      for (int i = 0; i < rows; i++) {
        const bool is_slow =
            rbamg_fine_coupling(rbamg_row_of(&A.local, i), i, T.inverse_diagonal[i], kind) > bound;
        assert_true(kind[i] == RBAMG_COARSE || is_slow == (kind[i] == RBAMG_UNDECIDED));
      }
    }
    assert_true(round > 5);
  }
}

static void dual_flow_needs_no_entry_that_the_adjoint_lacks(void **state) {
  const rbamg_flow_settings settings = default_flow();
  for (int run = 0; run < 4; run++) {
    const rbamg_sparse finest = grid_matrix(*state, (grid_problem){60, 30, run, 0});
    test_hierarchy hierarchy;
    assert_true(build_hierarchy(*state, &finest, RBAMG_BEST_FIT, 1, &hierarchy));
    const test_level *dense = &hierarchy.levels[3];
    double *scale = run % 2 ? RBAMG_NEW(*state, double, dense->A.local.rows) : NULL;
    for (int i = 0; scale && i < dense->A.local.rows; i++) {
      scale[i] = (i % 11 == 0 ? -1 : 1) * exp2(seeded(run, i));
    }
    level thin = {.splitting = dense->splitting};
    level whole = thin;
    assert_true(rbamg_adjoint(*state, &dense->T, &dense->splitting, scale, &thin.A, &thin.T));
    assert_true(
        rbamg_sparse_transpose(*state, &dense->A, &dense->A.columns.layout, scale, &whole.A));
    assert_true(rbamg_propagator_create(*state, &whole.A, &whole.T));
    assert_true(2 * rbamg_csr_entries(&thin.A.local) < rbamg_csr_entries(&whole.A.local));
    flow(*state, settings, &thin);
    flow(*state, settings, &whole);
    const double *found = dense_from_sparse(*state, &thin.P);
    const double *expected = dense_from_sparse(*state, &whole.P);
    for (int k = 0; k < dense->A.local.rows * dense->splitting.coarse; k++) {
      assert_close(found[k], expected[k], 1e-12);
    }
  }
}

static void a_flow_in_part_has_the_same_wanted_rows(void **state) {
  for (int run = 0; run < 3 * PROBLEMS; run++) {
    const rbamg_flow_settings settings = {run / PROBLEMS, {4, 0.28}};
    level at = {.A = grid_matrix(*state, problems[run % PROBLEMS])};
    split(*state, (rbamg_splitting_settings){RBAMG_INDEPENDENT_SET, 0.25, .promotion_bound = 0},
          &at);
    flow(*state, settings, &at);
    bool *wanted = RBAMG_NEW(*state, bool, at.A.local.rows);
    for (int i = 0; i < at.A.local.rows; i++) {
      wanted[i] = seeded(run, i) > 0.9;
    }
    rbamg_sparse part;
    assert_true(rbamg_flow_in_part(*state, &at.T, &at.splitting, &settings, wanted, &part));
    for (int i = 0; i < at.A.local.rows; i++) {
      const rbamg_row found = rbamg_row_of(&part.local, i), whole = rbamg_row_of(&at.P.local, i);
      assert_true(!wanted[i] ||
                  (rbamg_same_columns(found, whole) &&
                   memcmp(found.value, whole.value, whole.length * sizeof(double)) == 0));
    }
    assert_true(settings.steps > 1 ||
                rbamg_csr_entries(&part.local) < rbamg_csr_entries(&at.P.local));
  }
}

static void weights_are_few_positive_and_keep_the_relaxed_constant(void **state) {
  for (int run = 0; run < 3 * PROBLEMS; run++) {
    level at = {.A = grid_matrix(*state, problems[run % PROBLEMS])};
    split(*state, (rbamg_splitting_settings){RBAMG_INDEPENDENT_SET, 0.25, .promotion_bound = 0},
          &at);
    flow(*state, (rbamg_flow_settings){run / PROBLEMS, {2, 0.3}}, &at);
    for (int p = 0; p < at.A.local.rows; p++) {
      const int i = at.splitting.order[p];
      const rbamg_row weights = rbamg_row_of(&at.P.local, i);
      if (p < at.splitting.coarse) {
        assert_true(weights.length == 1 && weights.column[0] == p && weights.value[0] == 1);
      } else if (strong_coarse_neighbours(&at, i) > 0) {
        assert_in_range(weights.length, 1, 2 + RBAMG_EXTRA_IDEAL_WEIGHTS);
        assert_close(sum_of(weights),
                     1 - sum_of(rbamg_row_of(&at.A.local, i)) * at.T.inverse_diagonal[i], 1e-13);
      }
      for (int k = 0; k < weights.length; k++) {
        assert_true(weights.value[k] > 0);
      }
    }
  }
}

/* Between coarse points three apart, one step turns constant interpolation into linear. */
static void one_step_interpolates_a_chain_linearly(void **state) {
  enum { ROWS = 7 };
  double dense[ROWS * ROWS] = {0};
  for (int k = 0; k < ROWS * ROWS; k++) {
    const int distance = k / ROWS - k % ROWS;
    dense[k] = distance == 0 ? 2 : -(distance * distance == 1);
  }
  const signed char is_coarse[ROWS] = {1, 0, 0, 1, 0, 0, 1};
  level at = {.A = sparse_from_dense(*state, ROWS, ROWS, dense)};
  assert_true(rbamg_propagator_create(*state, &at.A, &at.T));
  assert_true(rbamg_splitting_from_flags(*state, &at.A.columns, is_coarse, &at.splitting));
  flow(*state, default_flow(), &at);
  const double *P = dense_from_sparse(*state, &at.P);
  for (int k = 0; k < ROWS * 3; k++) {
    const int row = k / 3;
    assert_close(P[k], fmax(0, 1 - fabs(row / 3.0 - k % 3)), 1e-15);
  }
}

static void balance_finds_the_scale_that_makes_a_matrix_symmetric(void **state) {
  const grid_problem cases[] = {{15, 0, 10, 20}, {15, 5, 0, 20}};
  for (int convective = 0; convective < 2; convective++) {
    level at = {.A = grid_matrix(*state, cases[convective])};
    rbamg_balance balance;
    bool symmetric = true;
    assert_true(rbamg_propagator_create(*state, &at.A, &at.T));
    assert_true(rbamg_test_symmetry(*state, &at.T, NULL, &symmetric));
    assert_false(symmetric);
    assert_true(
        rbamg_find_balance(*state, &at.T, RBAMG_BEST_FIT, RBAMG_SUCCESSIVE_SWEEPS, &balance));
    assert_int_equal(balance.symmetric, !convective);
    const int n = at.A.local.rows;
    const double *A = dense_from_sparse(*state, &at.A);
    for (int k = 0; !convective && k < n * n; k++) {
      const double entry = balance.scale[k / n] * A[k];
      assert_close(balance.scale[k % n] * A[k % n * n + k / n], entry, 1e-12 * fabs(entry));
    }
  }
}

static void one_changed_entry_breaks_symmetry(void **state) {
  level at = {.A = grid_matrix(*state, (grid_problem){100, 0, 5, 0})};
  bool symmetric = false;
  assert_true(rbamg_propagator_create(*state, &at.A, &at.T));
  assert_true(rbamg_test_symmetry(*state, &at.T, NULL, &symmetric) && symmetric);
  at.A.local.value[at.A.local.start[4321]] *= 1.001;
  assert_true(rbamg_test_symmetry(*state, &at.T, NULL, &symmetric) && !symmetric);
}

static bool restriction_mirrors_P(rbamg_pool *pool, grid_problem problem) {
  level at = {.A = grid_matrix(pool, problem)};
  split(pool, (rbamg_splitting_settings){RBAMG_INDEPENDENT_SET, 0.25, .promotion_bound = 0}, &at);
  const rbamg_flow_settings settings = default_flow();
  flow(pool, settings, &at);
  rbamg_sparse R, mirror;
  assert_true(
      rbamg_restriction(pool, &at.T, &at.splitting, &(rbamg_balance){0}, &settings, &at.P, &R));
  assert_true(rbamg_sparse_transpose(pool, &at.P, &at.A.columns.layout, NULL, &mirror));
  const size_t bytes = sizeof(double) * R.local.rows * at.A.local.rows;
  return memcmp(dense_from_sparse(pool, &R), dense_from_sparse(pool, &mirror), bytes) == 0;
}

static void only_weak_convection_goes_without_the_dual_flow(void **state) {
  assert_true(restriction_mirrors_P(*state, (grid_problem){.side = 20, .wind = 0.3}));
  assert_false(restriction_mirrors_P(*state, (grid_problem){.side = 20, .wind = 3}));
}

static bool is_weakly_asymmetric(rbamg_pool *pool, const rbamg_sparse *A, const double *scale) {
  rbamg_propagator T;
  bool weak = false;
  assert_true(rbamg_propagator_create(pool, A, &T) &&
              rbamg_test_weak_asymmetry(pool, &T, scale, &weak));
  return weak;
}

static void asymmetry_is_judged_under_the_scale_and_in_every_row(void **state) {
  const rbamg_sparse A =
      grid_matrix(*state, (grid_problem){.side = 50, .wind = 0.1, .row_spread = 9});
  double *scale = RBAMG_NEW(*state, double, A.local.rows);
  for (int i = 0; i < A.local.rows; i++) {
    scale[i] = exp2(-round(9 * seeded(1, i)));
  }
  assert_true(is_weakly_asymmetric(*state, &A, scale));
  assert_false(is_weakly_asymmetric(*state, &A, NULL));
  for (int i = 1000; i < 1050; i++) {
    double *coupling = A.local.value + A.local.start[i];
    *coupling *= 3;
    assert_false(is_weakly_asymmetric(*state, &A, scale));
    *coupling /= 3;
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      POOL_TEST(only_weak_convection_goes_without_the_dual_flow),
      POOL_TEST(asymmetry_is_judged_under_the_scale_and_in_every_row),
      POOL_TEST(every_fine_point_depends_on_a_coarse_one),
      POOL_TEST(promotion_bounds_compatible_relaxation),
      POOL_TEST(slow_points_follow_each_promotion),
      POOL_TEST(dual_flow_needs_no_entry_that_the_adjoint_lacks),
      POOL_TEST(a_flow_in_part_has_the_same_wanted_rows),
      POOL_TEST(weights_are_few_positive_and_keep_the_relaxed_constant),
      POOL_TEST(one_step_interpolates_a_chain_linearly),
      POOL_TEST(balance_finds_the_scale_that_makes_a_matrix_symmetric),
      POOL_TEST(one_changed_entry_breaks_symmetry)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
