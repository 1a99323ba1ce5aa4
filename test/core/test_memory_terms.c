/* The kernels of the memory schemes and the general flow, and their failed allocations. */
#include "core/combination.h"
#include "core/compatible_splitting.h"
#include "core/general_flow.h"
#include "core/memory.h"
#include "core/probing.h"
#include "fixtures.h"
#include "kernels/history.h"

static void the_fine_part_undoes_the_horner_source(void **state) {
  (void)state;
  const int column[2] = {2, 0};
  const double value[2] = {0.25, 0.5};
  const double coarse[3] = {4, 100, 8};
  const rbamg_row row = {2, column, value};
  assert_true(rbamg_coarse_part_row(row, coarse) == 4);
  assert_true(rbamg_horner_row(row, 3, coarse) == 7);
  assert_true(rbamg_fine_part_row(row, 7, coarse) == 3);
}

static void a_pattern_keeps_the_action_on_vectors(void **state) {
  (void)state;
  enum { WIDTH = 8, KEPT = 5, VECTORS = 4 };
  const int all[WIDTH] = {7, 6, 5, 4, 3, 2, 1, 0};
  const int kept[KEPT] = {0, 2, 3, 5, 7};
  for (int seed = 0; seed < 20; seed++) {
    double values[WIDTH];
    double vectors[VECTORS][WIDTH];
    for (int j = 0; j < WIDTH; j++) {
      values[j] = 1.5 + seeded(seed, j);
      vectors[0][j] = 1;
      vectors[1][j] = j + 0.3 * seeded(seed, 10 + j);
      vectors[2][j] = 2 - 3 * vectors[1][j]; /* follows from the first two */
      vectors[3][j] = j * j;
    }
    const rbamg_row full = {WIDTH, all, values};
    double weight[KEPT];
    rbamg_weights_on_pattern(full, KEPT, kept, weight);
    assert_true(weight[1] == values[5]);
    rbamg_restore_action(full, (rbamg_kept_vectors){VECTORS, WIDTH, (const double *)vectors}, KEPT,
                         kept, weight);
    for (int a = 0; a < VECTORS; a++) {
      assert_close(rbamg_row_dot((rbamg_row){KEPT, kept, weight}, vectors[a]),
                   rbamg_row_dot(full, vectors[a]), 1e-9);
    }
  }
}

static void combinations_equal_dense_ones(void **state) {
  rbamg_pool *pool = *state;
  enum { ROWS = 7, INNER = 9, COLUMNS = 5 };
  const rbamg_sparse base = random_sparse(pool, 1, ROWS, COLUMNS, 0.3);
  const rbamg_sparse left = random_sparse(pool, 2, ROWS, INNER, 0.4);
  const rbamg_sparse right = random_sparse(pool, 3, INNER, COLUMNS, 0.4);
  const double scale[ROWS] = {1, -2, 3, 0, 5, 6, 7};
  rbamg_sparse result;
  assert_true(
      rbamg_sparse_combine(pool, (rbamg_combination){&base, 0.5, scale, &left, &right}, &result));
  const double *actual = dense_from_sparse(pool, &result);
  const double *x = dense_from_sparse(pool, &left);
  const double *y = dense_from_sparse(pool, &right);
  const double *z = dense_from_sparse(pool, &base);
  for (int k = 0; k < ROWS * COLUMNS; k++) {
    double expected = z[k];
    for (int m = 0; m < INNER; m++) {
      expected +=
          0.5 * scale[k / COLUMNS] * x[k / COLUMNS * INNER + m] * y[m * COLUMNS + k % COLUMNS];
    }
    assert_close(actual[k], expected, 1e-14);
  }
  assert_true(
      rbamg_sparse_combine(pool, (rbamg_combination){&base, -1, NULL, NULL, &base}, &result));
  assert_int_equal(rbamg_csr_entries(&result.local), 0);
}

static void a_dual_comes_from_rows_with_one_weight(void **state) {
  rbamg_pool *pool = *state;
  const double interpolation[] = {2, 0, 0.5, 0.5, 0, 4};
  const rbamg_sparse P = sparse_from_dense(pool, 3, 2, interpolation);
  rbamg_dual dual;
  assert_true(rbamg_dual_of_prolongator(pool, &P, &dual));
  const double expected[] = {0.5, 0, 0, 0, 0, 0.25};
  assert_memory_equal(dense_from_sparse(pool, &dual.rows), expected, sizeof expected);
}

static void sweep_once(void *relaxation, bool zero_guess, const double *b, double *x) {
  rbamg_relax(relaxation, RBAMG_BEFORE_CORRECTION, 1, zero_guess, b, x);
}

/* P' twice: by sparse products, and by Horner's rule on each column. */
static bool effective_prolongators(rbamg_pool *pool, const rbamg_sparse *A, rbamg_sparse *flowed,
                                   rbamg_sparse *probed) {
  const rbamg_splitting_settings splitting_settings = default_splitting();
  const rbamg_general_flow_settings first = {
      false, 1, 2, 0.7, 0, true, {RBAMG_KEEP_LARGEST, {3, 0.1}, {0}}};
  const rbamg_general_flow_settings second = {true, 3, 1, 1, 0, false, {.rule = RBAMG_KEEP_ALL}};
  rbamg_propagator T;
  rbamg_splitting splitting;
  rbamg_relaxation jacobi;
  rbamg_dual injection;
  rbamg_dual dual;
  rbamg_sparse P;
  rbamg_dynamics dynamics;
  rbamg_flow_outcome outcome;
  double rate;
  return rbamg_propagator_create(pool, A, &T) &&
         rbamg_split(pool, &T, &splitting_settings, &splitting) &&
         rbamg_refine_splitting(pool, &T, 0.5, &splitting, &rate) &&
         rbamg_relaxation_create(pool, &T, &splitting, RBAMG_JACOBI, 0.6, &jacobi) &&
         rbamg_dual_of_splitting(pool, &splitting, &A->columns.layout, &splitting.coarse_layout,
                                 &injection) &&
         rbamg_dual_of_prolongator(pool, &injection.anchor, &dual) &&
         rbamg_general_flow(pool, A, T.inverse_diagonal, &dual.anchor, &dual, &first, &P,
                            &outcome) &&
         rbamg_general_flow(pool, A, jacobi.weight, &P, &dual, &second, flowed, &outcome) &&
         rbamg_dynamics_create(pool, (rbamg_sweep){sweep_once, &jacobi}, &P, &dual.rows, 3,
                               &dynamics) &&
         rbamg_probe_prolongation(pool, &dynamics, NULL, probed);
}

static void horner_sums_the_series_and_any_allocation_may_fail(void **state) {
  rbamg_pool *pool = *state;
  const rbamg_sparse A = grid_matrix(pool, (grid_problem){.side = 6, .wind = 2, .contrast = 1});
  const long live = rbamg_live_allocations();
  bool finished = false;
  for (long successes = 0; !finished; successes++) {
    rbamg_context context = {.network = pool->context->network};
    rbamg_pool trial = rbamg_pool_open(&context);
    rbamg_sparse flowed;
    rbamg_sparse probed;
    rbamg_fail_allocation_after(successes);
    finished = effective_prolongators(&trial, &A, &flowed, &probed);
    rbamg_fail_allocation_after(-1);
    assert_int_equal(context.fault, finished ? RBAMG_NO_FAULT : RBAMG_FAULT_MEMORY);
    if (finished) {
      rbamg_sparse difference;
      assert_true(rbamg_sparse_combine(
          &trial, (rbamg_combination){&flowed, -1, NULL, NULL, &probed}, &difference));
      assert_true(successes > 100 && rbamg_sparse_norm(pool, &difference) < 1e-13);
    }
    rbamg_pool_close(&trial);
    assert_int_equal(rbamg_live_allocations(), live);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_fine_part_undoes_the_horner_source),
                                     cmocka_unit_test(a_pattern_keeps_the_action_on_vectors),
                                     POOL_TEST(combinations_equal_dense_ones),
                                     POOL_TEST(a_dual_comes_from_rows_with_one_weight),
                                     POOL_TEST(horner_sums_the_series_and_any_allocation_may_fail)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
