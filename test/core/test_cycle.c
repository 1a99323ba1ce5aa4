/* Relaxation and the fused cycle. */
#include "fixtures.h"

#include "core/memory.h"

#include <stdlib.h>

static double *random_vector(rbamg_pool *pool, int seed, int rows) {
  double *vector = RBAMG_NEW(pool, double, rows);
  for (int i = 0; i < rows; i++) {
    vector[i] = seeded(seed, i);
  }
  return vector;
}

static double dot(int rows, const double *x, const double *y) {
  double sum = 0;
  for (int i = 0; i < rows; i++) {
    sum += x[i] * y[i];
  }
  return sum;
}

static double *residual_of(rbamg_pool *pool, const rbamg_sparse *A, const double *b,
                           const double *x) {
  double *residual = RBAMG_NEW(pool, double, A->local.rows);
  multiply(A, x, residual);
  for (int i = 0; i < A->local.rows; i++) {
    residual[i] = b[i] - residual[i];
  }
  return residual;
}

/* The textbook V-cycle, in double precision. */
static double *plain_cycle(rbamg_pool *pool, const test_level *level, int sweeps, const double *b) {
  const int rows = level->A.local.rows;
  double *x = RBAMG_NEW(pool, double, rows);
  if (rows <= 1) {
    for (int i = 0; i < rows; i++) {
      x[i] = level->T.inverse_diagonal[i] * b[i];
    }
    return x;
  }
  double *work = RBAMG_NEW(pool, double, rows);
  rbamg_relax(&level->relaxation, RBAMG_BEFORE_CORRECTION, sweeps, true, b, x);
  multiply(&level->R, residual_of(pool, &level->A, b, x), work);
  multiply(&level->P, plain_cycle(pool, level + 1, sweeps, work), work);
  for (int i = 0; i < rows; i++) {
    x[i] += work[i];
  }
  rbamg_relax(&level->relaxation, RBAMG_AFTER_CORRECTION, sweeps, false, b, x);
  return x;
}

static const grid_problem problems[] = {
    {24, 0, 0, 0}, {23, 0, 8, 0}, {24, 100, 0, 0}, {21, 10, 3, 300}, {22, 0, 8, 300}};
enum { PROBLEMS = sizeof problems / sizeof *problems };

/* Moves coupling from each row's first entry to its last, until the first has the diagonal's sign.
 */
static void centre_convection(const rbamg_sparse *A) {
  for (int i = 0; i < A->local.rows; i++) {
    if (rbamg_row_of(&A->local, i).length == 5) {
      A->local.value[A->local.start[i]] += 3;
      A->local.value[A->local.start[i] + 4] -= 3;
    }
  }
}

/* The hierarchy lasts until the next call. */
static const test_hierarchy *assert_fused_equals_plain(rbamg_pool *pool, const rbamg_sparse *A,
                                                       int sweeps) {
  const int rows = A->local.rows;
  static test_hierarchy hierarchy;
  assert_true(build_hierarchy(pool, A, RBAMG_BEST_FIT, sweeps, &hierarchy));
  double *b = RBAMG_NEW(pool, double, rows);
  double *x = random_vector(pool, sweeps, rows);
  multiply(A, x, b);
  apply_fused(&hierarchy, b, x);
  const double *expected = plain_cycle(pool, hierarchy.levels, sweeps, b);
  for (int i = 0; i < rows; i++) {
    assert_close(x[i], expected[i], 1e-5);
  }
  return &hierarchy;
}

static void fused_cycle_equals_the_plain_one(void **state) {
  for (int run = 0; run <= 3 * PROBLEMS; run++) {
    const rbamg_sparse A = grid_matrix(*state, problems[run % PROBLEMS]);
    if (run == 3 * PROBLEMS) {
      centre_convection(&A);
    }
    assert_fused_equals_plain(*state, &A, 1 + run / PROBLEMS % 3);
  }
}

/* A dominant M-matrix with one-way couplings: a band, then a few at any distance, and some hubs. */
static rbamg_sparse scattered_matrix(rbamg_pool *pool, int seed, int rows, int band, double far) {
  enum { HUB_LENGTH = 150 };
  rbamg_sparse A = grid_matrix(pool, (grid_problem){(int)ceil(sqrt(rows)), 0, 0, 0});
  rows = A.local.rows;
  assert_true(rbamg_csr_resize(pool, &A.local, (size_t)rows * (2 * band + HUB_LENGTH / 16 + 4)));
  size_t next = 0;
  for (int i = 0, draw = 0; i < rows; i++) {
    const size_t first = next++;
    const int reach = i % 97 == 50 ? HUB_LENGTH / 2 : band;
    for (int j = i < reach ? 0 : i - reach; j <= i + reach && j < rows; j++) {
      A.local.column[next] = j;
      next += j != i && seeded(seed, draw++) > -0.4;
    }
    A.local.column[next] = (int)(fabs(seeded(seed, draw++)) * rows);
    next += abs(A.local.column[next] - i) > reach && fabs(seeded(seed, draw++)) < far;
    A.local.column[first] = i;
    A.local.value[first] = 0.5;
    for (size_t k = first + 1; k < next; k++) {
      A.local.value[k] = seeded(seed, draw++) - 1;
      A.local.value[first] -= A.local.value[k];
    }
    A.local.start[i + 1] = next;
    rbamg_sort_row((int)(next - first), A.local.column + first, A.local.value + first);
  }
  return A;
}

static void fused_cycle_keeps_the_sweep_on_any_pattern(void **state) {
  for (int seed = 0; seed < 12; seed++) {
    const rbamg_sparse A = scattered_matrix(*state, seed, 300 + 41 * seed, 1 + seed, 0.1 * seed);
    assert_fused_equals_plain(*state, &A, 1 + seed % 2);
  }
}

static void rounding_spares_a_diagonal_that_its_row_dwarfs(void **state) {
  const rbamg_sparse A = grid_matrix(*state, problems[2]);
  const int rows = A.local.rows;
  double *unit = RBAMG_NEW(*state, double, rows);
  for (int i = 0; i < rows; i++) {
    unit[i] = pow(10, 4 * seeded(1, i));
  }
  for (size_t k = 0; k < rbamg_csr_entries(&A.local); k++) {
    A.local.value[k] *= unit[A.local.column[k]];
  }
  static test_hierarchy hierarchy;
  assert_true(build_hierarchy(*state, &A, RBAMG_BEST_FIT, 1, &hierarchy));
  const rbamg_packed_level *packed = hierarchy.packed;
  for (int i = 0; i < rows; i++) {
    const double weight = packed->weight[rbamg_position(packed->plan.turn[i])];
    assert_close(weight * rbamg_packed_scale(packed->scale[i]) /
                     hierarchy.levels->relaxation.weight[i],
                 1, 1e-5);
  }
}

static void fused_cycle_keeps_the_guards_of_the_pivots(void **state) {
  for (int seed = 0; seed < 6; seed++) {
    const rbamg_sparse A = scattered_matrix(*state, seed, 400, 1 + 2 * seed, 0.3);
    for (int i = 0; i < A.local.rows; i++) {
      for (size_t k = A.local.start[i]; i % 3 != 0 && k < A.local.start[i + 1]; k++) {
        A.local.value[k] *= A.local.column[k] > i ? -1 : 1;
      }
    }
    const test_level *finest = assert_fused_equals_plain(*state, &A, 1 + seed % 3)->levels;
    int guarded = 0;
    for (int i = 0; i < A.local.rows; i++) {
      guarded += finest->relaxation.weight[i] != finest->T.inverse_diagonal[i];
    }
    assert_in_range(guarded, A.local.rows / 10, A.local.rows * 9 / 10);
  }
}

static void a_symmetric_matrix_needs_no_guard(void **state) {
  /* Rounding leaves the tiny entries unequal, which defeats a search for detailed balance. */
  const double dense[] = {2, 1, 1e-17, 1, 2, 1, -1e-17, 1, 2};
  const rbamg_sparse A = sparse_from_dense(*state, 3, 3, dense);
  rbamg_propagator T;
  rbamg_splitting splitting;
  rbamg_relaxation relaxation;
  assert_true(rbamg_propagator_create(*state, &A, &T));
  assert_true(rbamg_test_symmetry(*state, &T, NULL, &T.symmetric) && T.symmetric);
  assert_true(rbamg_splitting_from_flags(*state, &A.columns, (signed char[]){0, 1, 0}, &splitting));
  assert_true(rbamg_relaxation_create(*state, &T, &splitting, RBAMG_GAUSS_SEIDEL, 1, &relaxation));
  assert_memory_equal(relaxation.weight, T.inverse_diagonal, 3 * sizeof(double));
}

static void distant_columns_get_wide_slices(void **state) {
  const rbamg_sparse A = scattered_matrix(*state, 1, 90000, 1, 0.002);
  const rbamg_packed_level *finest = assert_fused_equals_plain(*state, &A, 1)->packed;
  int far = 0;
  for (int s = 0; s < finest->plan.slices; s++) {
    far += finest->lower.base[s] == RBAMG_FAR || finest->upper.base[s] == RBAMG_FAR;
  }
  assert_in_range(far, 1, finest->plan.slices / 100);
}

static void grid_rows_fill_their_slices(void **state) {
  const rbamg_sparse A = grid_matrix(*state, (grid_problem){300, 0, 0, 0});
  const rbamg_packed_level *levels = assert_fused_equals_plain(*state, &A, 1)->packed;
  for (const rbamg_packed_level *level = levels; level < levels + 2; level++) {
    const int slices = level->plan.slices;
    const double stored =
        (double)RBAMG_WORD * (level->lower.start[slices] + level->upper.start[slices]);
    assert_true(RBAMG_LANES * slices < 1.05 * level->rows);
    assert_true(stored < 1.15 * (level->lower.entry_bytes + level->upper.entry_bytes));
    for (int s = 0; s < slices; s++) {
      assert_true(level->lower.base[s] != RBAMG_FAR && level->upper.base[s] != RBAMG_FAR);
    }
  }
}

static void a_cycle_on_nan_leaves_no_trace(void **state) {
  for (int sweeps = 1; sweeps <= 2; sweeps++) {
    const rbamg_sparse A = scattered_matrix(*state, sweeps, 500, 3, 0.3);
    const int rows = A.local.rows;
    const test_hierarchy *hierarchy = assert_fused_equals_plain(*state, &A, sweeps);
    const double *b = random_vector(*state, 1, rows);
    double *before = RBAMG_NEW(*state, double, rows);
    double *after = RBAMG_NEW(*state, double, rows);
    apply_fused(hierarchy, b, before);
    for (int i = 0; i < rows; i++) {
      after[i] = NAN;
    }
    apply_fused(hierarchy, after, after);
    apply_fused(hierarchy, b, after);
    assert_memory_equal(before, after, rows * sizeof *after);
  }
}

static void threaded_cycle_equals_the_plain_one(void **state) {
  rbamg_use_threads(2);
  for (int run = 0; run < 4; run++) {
    const rbamg_sparse A = grid_matrix(*state, (grid_problem){170, run < 2 ? 0 : 100, 1, 0});
    assert_fused_equals_plain(*state, &A, 1 + run % 2);
  }
  rbamg_use_threads(0);
}

static void cycle_of_a_symmetric_matrix_is_symmetric(void **state) {
  const rbamg_sparse A = grid_matrix(*state, problems[1]);
  const int rows = A.local.rows;
  test_hierarchy hierarchy;
  assert_true(build_hierarchy(*state, &A, RBAMG_BEST_FIT, 1, &hierarchy));
  const double *u = random_vector(*state, 1, rows);
  const double *v = random_vector(*state, 2, rows);
  double *of_u = RBAMG_NEW(*state, double, rows);
  double *of_v = RBAMG_NEW(*state, double, rows);
  apply_fused(&hierarchy, u, of_u);
  apply_fused(&hierarchy, v, of_v);
  assert_close(dot(rows, v, of_u), dot(rows, u, of_v), 1e-12 * dot(rows, u, of_u));
}

static void cycles_reduce_the_error(void **state) {
  for (int run = 0; run < PROBLEMS; run++) {
    const rbamg_sparse A = grid_matrix(*state, problems[run]);
    const int rows = A.local.rows;
    test_hierarchy hierarchy;
    assert_true(build_hierarchy(*state, &A, RBAMG_BEST_FIT, 1, &hierarchy));
    double *error = random_vector(*state, run, rows);
    double *b = RBAMG_NEW(*state, double, rows);
    double *correction = RBAMG_NEW(*state, double, rows);
    const double before = dot(rows, error, error);
    for (int cycle = 0; cycle < 12; cycle++) {
      multiply(&A, error, b);
      apply_fused(&hierarchy, b, correction);
      for (int i = 0; i < rows; i++) {
        error[i] -= correction[i];
      }
    }
    assert_true(sqrt(dot(rows, error, error) / before) < 1e-3);
  }
}

static void jacobi_sweeps_follow_their_formulas(void **state) {
  const double dense[] = {4, -1, 0, -2, -5, 1, 0, 3, 6};
  const rbamg_sparse A = sparse_from_dense(*state, 3, 3, dense);
  const double b[] = {1, 2, 3};
  const double weights[2][3] = {{0.5 / 4, 0.5 / -5, 0.5 / 6}, {1.0 / 5, -1.0 / 8, 1.0 / 9}};
  rbamg_propagator T;
  assert_true(rbamg_propagator_create(*state, &A, &T));
  for (int l1 = 0; l1 < 2; l1++) {
    rbamg_relaxation relaxation;
    assert_true(rbamg_relaxation_create(*state, &T, NULL, l1 ? RBAMG_L1_JACOBI : RBAMG_JACOBI, 0.5,
                                        &relaxation));
    const double *m = weights[l1];
    const double first[] = {m[0] * b[0], m[1] * b[1], m[2] * b[2]};
    double product[3];
    multiply(&A, first, product);
    double x[] = {NAN, NAN, NAN};
    rbamg_relax(&relaxation, RBAMG_BEFORE_CORRECTION, 2, true, b, x);
    for (int i = 0; i < 3; i++) {
      assert_close(x[i], first[i] + m[i] * (b[i] - product[i]), 1e-15);
    }
  }
}

static void any_failed_allocation_is_a_fault_and_leaks_nothing(void **state) {
  rbamg_pool *pool = *state;
  const rbamg_sparse matrices[] = {grid_matrix(pool, (grid_problem){5, 10, 0, 0}),
                                   grid_matrix(pool, (grid_problem){5, 0, 2, 4})};
  const long live = rbamg_live_allocations();
  for (int k = 0; k < 2; k++) {
    long successes = 0;
    for (bool built = false; !built; successes++) {
      rbamg_pool attempt = rbamg_pool_open(pool->context);
      test_hierarchy hierarchy;
      rbamg_fail_allocation_after(successes);
      built = build_hierarchy(&attempt, &matrices[k], RBAMG_BEST_FIT, 1, &hierarchy);
      rbamg_fail_allocation_after(-1);
      rbamg_pool_close(&attempt);
      assert_int_equal(pool->context->fault, built ? RBAMG_NO_FAULT : RBAMG_FAULT_MEMORY);
      assert_int_equal(rbamg_live_allocations(), live);
      pool->context->fault = RBAMG_NO_FAULT;
    }
    assert_true(successes > 100);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(fused_cycle_equals_the_plain_one),
                                     POOL_TEST(fused_cycle_keeps_the_sweep_on_any_pattern),
                                     POOL_TEST(rounding_spares_a_diagonal_that_its_row_dwarfs),
                                     POOL_TEST(fused_cycle_keeps_the_guards_of_the_pivots),
                                     POOL_TEST(a_symmetric_matrix_needs_no_guard),
                                     POOL_TEST(distant_columns_get_wide_slices),
                                     POOL_TEST(grid_rows_fill_their_slices),
                                     POOL_TEST(a_cycle_on_nan_leaves_no_trace),
                                     POOL_TEST(threaded_cycle_equals_the_plain_one),
                                     POOL_TEST(cycle_of_a_symmetric_matrix_is_symmetric),
                                     POOL_TEST(cycles_reduce_the_error),
                                     POOL_TEST(jacobi_sweeps_follow_their_formulas),
                                     POOL_TEST(any_failed_allocation_is_a_fault_and_leaks_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
