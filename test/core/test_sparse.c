/* Transposes and products. */
#include "fixtures.h"

#include "core/product.h"
#include "kernels/product.h"

static void long_rows_are_sorted_with_their_values(void **state) {
  enum { LENGTH = 1009 };
  int *column = RBAMG_NEW(*state, int, LENGTH);
  double *value = RBAMG_NEW(*state, double, LENGTH);
  for (int k = 0; k < LENGTH; k++) {
    value[k] = column[k] = k * 37 % LENGTH;
  }
  rbamg_sort_row(LENGTH, column, value);
  for (int k = 0; k < LENGTH; k++) {
    assert_true(column[k] == k && value[k] == k);
  }
}

static void transpose_equals_the_dense_one(void **state) {
  for (int seed = 0; seed < 20; seed++) {
    const int rows = seed % 9;
    const int columns = (3 * seed + 1) % 11;
    const rbamg_sparse matrix = random_sparse(*state, seed, rows, columns, 0.4);
    const double scale[9] = {1, 2, -1, 0.5, 4, 8, 3, 5, 7};
    rbamg_sparse transpose;
    rbamg_layout layout;
    assert_true(rbamg_layout_create(*state, matrix.local.rows, &layout));
    assert_true(rbamg_sparse_transpose(*state, &matrix, &layout, scale, &transpose));
    const double *given = dense_from_sparse(*state, &matrix);
    const double *found = dense_from_sparse(*state, &transpose);
    assert_int_equal(transpose.local.rows, columns);
    for (int k = 0; k < rows * columns; k++) {
      assert_true(found[k % columns * rows + k / columns] == scale[k / columns] * given[k]);
    }
  }
}

static void product_with_a_vector_equals_the_plain_one(void **state) {
  enum { SIZE = 23 };
  for (int seed = 0; seed < 10; seed++) {
    const rbamg_sparse A = random_sparse(*state, seed, SIZE, SIZE, 0.05 + 0.1 * seed);
    double x[SIZE], expected[SIZE], found[SIZE];
    for (int i = 0; i < SIZE; i++) {
      x[i] = seeded(100 + seed, i);
    }
    multiply(&A, x, expected);
    rbamg_sparse_multiply(&A, x, NULL, found);
    for (int i = 0; i < SIZE; i++) {
      assert_close(found[i], expected[i], 1e-14);
    }
  }
}

static void the_scan_for_ghosts_meets_just_their_rows(void **state) {
  enum { ROWS = 40, GHOSTS = 2 };
  for (int seed = 0; seed < 40; seed++) {
    rbamg_sparse A = random_sparse(*state, seed, ROWS, ROWS + GHOSTS, 0.02 * (1 + seed % 20));
    A.columns = (rbamg_halo){.layout = {.owned = ROWS}, .ghosts = GHOSTS};
    int expected = ROWS;
    assert_int_equal(rbamg_next_row_with_ghosts(&A, ROWS), ROWS);
    for (int i = ROWS - 1; i >= 0; i--) {
      const rbamg_row row = rbamg_row_of(&A.local, i);
      expected = row.length > 0 && row.column[row.length - 1] >= ROWS ? i : expected;
      assert_int_equal(rbamg_next_row_with_ghosts(&A, i), expected);
    }
  }
}

static void check_product(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_sparse *A,
                          const rbamg_sparse *P) {
  const int n = A->local.rows;
  const int m = R->local.rows;
  rbamg_sparse coarse;
  assert_true(rbamg_coarse_product(pool, R, A, P, 1, &coarse));
  const double *r = dense_from_sparse(pool, R);
  const double *a = dense_from_sparse(pool, A);
  const double *p = dense_from_sparse(pool, P);
  const double *found = dense_from_sparse(pool, &coarse);
  for (int c = 0; c < m * m; c++) {
    double expected = 0;
    for (int k = 0; k < n * n; k++) {
      expected += r[c / m * n + k / n] * a[k] * p[k % n * m + c % m];
    }
    assert_close(found[c], expected, 1e-12);
  }
}

static void product_equals_the_dense_one(void **state) {
  for (int seed = 0; seed < 30; seed++) {
    const int n = 1 + seed;
    const int m = seed / 2;
    const double fill = seed % 2 ? 0.15 : 0.6;
    const rbamg_sparse R = random_sparse(*state, 3 * seed, m, n, fill);
    const rbamg_sparse A = random_sparse(*state, 3 * seed + 1, n, n, fill);
    const rbamg_sparse P = random_sparse(*state, 3 * seed + 2, n, m, fill);
    check_product(*state, &R, &A, &P);
  }
}

static void product_orders_rows_of_any_length_and_spread(void **state) {
  enum { ROWS = 12, COLUMNS = 20000 };
  double shifts[ROWS][ROWS] = {{0}};
  for (int i = 0; i < ROWS; i++) {
    shifts[i][i] = shifts[i][(i + 5) % ROWS] = 1;
  }
  const rbamg_sparse pairs = sparse_from_dense(*state, ROWS, ROWS, shifts[0]);
  for (int run = 0; run < 5; run++) {
    const rbamg_sparse P = random_sparse(*state, run, ROWS, COLUMNS, 0.0005 * pow(run + 1, 3));
    rbamg_sparse product;
    assert_true(rbamg_coarse_product(*state, &pairs, &pairs, &P, 1, &product));
    const double *p = dense_from_sparse(*state, &P);
    const double *found = dense_from_sparse(*state, &product); /* which checks the order */
    for (int k = 0; k < ROWS * COLUMNS; k++) {
      const double expected = p[k] + 2 * p[(k + 5 * COLUMNS) % (ROWS * COLUMNS)] +
                              p[(k + 10 * COLUMNS) % (ROWS * COLUMNS)];
      assert_close(found[k], expected, 1e-14);
    }
  }
}

static void product_by_nodes_equals_the_one_by_rows(void **state) {
  for (int seed = 0; seed < 24; seed++) {
    const int size = 2 + seed % 6;
    const double fill = seed % 4 == 0 ? 0.6 : 0.04;
    const rbamg_sparse nodal[3] = {random_sparse(*state, 3 * seed, 9, 40, fill),
                                   random_sparse(*state, 3 * seed + 1, 40, 40, 0.5),
                                   random_sparse(*state, 3 * seed + 2, 40, 9, fill)};
    /* The rows of R need not be whole nodes, nor alike. */
    const rbamg_sparse R = seed % 5 == 0 ? random_sparse(*state, seed, 11, 40 * size, 0.01)
                                         : with_nodes(*state, &nodal[0], size);
    const rbamg_sparse A = with_nodes(*state, &nodal[1], size);
    const rbamg_sparse P = with_nodes(*state, &nodal[2], size);
    rbamg_sparse by_rows, by_nodes;
    assert_true(rbamg_coarse_product(*state, &R, &A, &P, 1, &by_rows));
    assert_true(rbamg_coarse_product(*state, &R, &A, &P, size, &by_nodes));
    for (int c = 0; c < R.local.rows; c++) {
      const rbamg_row expected = rbamg_row_of(&by_rows.local, c);
      const rbamg_row found = rbamg_row_of(&by_nodes.local, c);
      assert_int_equal(found.length, expected.length);
      for (int k = 0; k < found.length; k++) {
        assert_int_equal(found.column[k], expected.column[k]);
        assert_close(found.value[k], expected.value[k], 1e-12);
      }
    }
  }
}

static void product_is_right_where_it_skips_eliminated_rows(void **state) {
  const rbamg_sparse A = grid_matrix(*state, (grid_problem){.side = 6, .wind = 0.5});
  test_hierarchy hierarchy;
  assert_true(build_hierarchy(*state, &A, RBAMG_BEST_FIT, 1, &hierarchy));
  const test_level *finest = &hierarchy.levels[0];
  const rbamg_overlap P = {finest->P.local, finest->P.local}; /* no ghost is reached */
  int eliminated = 0;
  for (int i = 0; i < A.local.rows; i++) {
    eliminated += rbamg_row_is_eliminated(&A.local, &P, i);
  }
  assert_true(eliminated > 0);
  check_product(*state, &finest->R, &A, &finest->P);
}

static void gathering_keeps_the_ids_and_fills_its_owners(void **state) {
  rbamg_pool *pool = *state;
  const int64_t bounds[] = {0, 0, 30, 60, 90, 120, 150, 180, 185};
  const int64_t expected[] = {0, 0, 185, 185, 185, 185, 185, 185, 185};
  const int64_t in_two[] = {0, 0, 120, 120, 120, 120, 185, 185, 185};
  pool->context->network = (rbamg_network){.rank = 1, .ranks = 8};
  const rbamg_layout layout = {30, 0, 185, bounds};
  assert_memory_equal(rbamg_layout_gathered(pool, &layout, 26).bounds, bounds, sizeof bounds);
  assert_memory_equal(rbamg_layout_gathered(pool, &layout, 30).bounds, in_two, sizeof bounds);
  assert_memory_equal(rbamg_layout_gathered(pool, &layout, 40).bounds, expected, sizeof bounds);
  assert_int_equal(rbamg_layout_gathered(pool, &layout, 30).owned, 120);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(long_rows_are_sorted_with_their_values),
                                     POOL_TEST(transpose_equals_the_dense_one),
                                     POOL_TEST(product_with_a_vector_equals_the_plain_one),
                                     POOL_TEST(the_scan_for_ghosts_meets_just_their_rows),
                                     POOL_TEST(product_equals_the_dense_one),
                                     POOL_TEST(product_orders_rows_of_any_length_and_spread),
                                     POOL_TEST(product_by_nodes_equals_the_one_by_rows),
                                     POOL_TEST(product_is_right_where_it_skips_eliminated_rows),
                                     POOL_TEST(gathering_keeps_the_ids_and_fills_its_owners)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
