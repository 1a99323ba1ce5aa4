/* The shapes of patches, and their matrices. */
#include "fixtures.h"

#include "core/patch_matrix.h"
#include "core/patch_shapes.h"

static int *all_rows(rbamg_pool *pool, int count) {
  int *rows = RBAMG_NEW(pool, int, count);
  for (int i = 0; i < count; i++) {
    rows[i] = i;
  }
  return rows;
}

static void assert_distinct(rbamg_pool *pool, int count, const int *rows, int bound) {
  bool *seen = RBAMG_NEW_ZEROED(pool, bool, bound);
  for (int k = 0; k < count; k++) {
    assert_in_range(rows[k], 0, bound - 1);
    assert_false(seen[rows[k]]);
    seen[rows[k]] = true;
  }
}

static void half_of_a_grid_grows_by_whole_fronts(void **state) {
  enum { SIDE = 40, HALF = SIDE * SIDE / 2 };
  const rbamg_overlap A = {.own = grid_matrix(*state, (grid_problem){.side = SIDE}).local};
  rbamg_patch_shapes shapes;
  assert_true(rbamg_patch_shapes_create(*state, &A, &shapes));
  int *rows = all_rows(*state, 2 * HALF);
  assert_in_range(rbamg_order_by_fronts(&shapes, 2 * HALF, rows), SIDE - 1, SIDE + 1);
  const int size = rbamg_widen_patch(&shapes, HALF, rows);
  assert_in_range(size, HALF + 6 * SIDE, 1.4 * HALF);
  assert_distinct(*state, size, shapes.found, 2 * HALF);
}

static void any_graph_keeps_its_rows(void **state) {
  for (int seed = 0; seed < 40; seed++) {
    const int count = 1 + 3 * seed, part = 1 + seed;
    /* Five of the columns have no row, as beyond the last layer of ghosts. */
    const rbamg_overlap A = {.own = random_sparse(*state, seed, count, count + 5, 0.04).local};
    rbamg_patch_shapes shapes;
    assert_true(rbamg_patch_shapes_create(*state, &A, &shapes));
    int *rows = all_rows(*state, count);
    rbamg_order_by_fronts(&shapes, part, rows);
    assert_distinct(*state, part, rows, part);
    const int size = rbamg_widen_patch(&shapes, part, rows);
    assert_in_range(size, part, 4 * part);
    assert_distinct(*state, size, shapes.found, count);
    assert_int_equal(shapes.found[part - 1], part - 1);
  }
}

/* In the patch of the first two of three rows. */
static double second_diagonal(rbamg_pool *pool, const double dense[9]) {
  const rbamg_overlap A = {.own = sparse_from_dense(pool, 3, 3, dense).local};
  rbamg_patch_source source;
  rbamg_int_csr patch;
  assert_true(rbamg_patch_source_create(pool, &A, &source));
  assert_true(rbamg_cut_patch_matrix(pool, &source, 2, all_rows(pool, 2), 0, &patch));
  assert_int_equal(patch.start[2], 4);
  assert_int_equal(patch.column[2], 1);
  return patch.value[2];
}

static void only_convection_gets_an_outflow(void **state) {
  assert_close(second_diagonal(*state, (double[]){2, 4, 0, -6, 2, 4, 0, -6, 2}), 6, 1e-9);
  assert_close(second_diagonal(*state, (double[]){2, 4, 0, 6, -2, -4, 0, -6, 2}), -6, 1e-9);
  assert_close(second_diagonal(*state, (double[]){2, -6, 0, 4, 2, -6, 0, 4, 2}), 2, 1e-9);
  assert_close(second_diagonal(*state, (double[]){4, 1, 0, 1, 4, 1, 0, 1, 4}), 4, 1e-9);
  assert_close(second_diagonal(*state, (double[]){2, 4, 0, -6, 2, 400, 0, -6, 2}), 2, 1e-9);
}

static void a_constraint_gets_a_pivot_from_firmer_rows(void **state) {
  assert_close(second_diagonal(*state, (double[]){2, 1, 0, 1, 0, 3, 0, 3, 2}), -4.5, 1e-12);
  assert_close(second_diagonal(*state, (double[]){2, 1, 0, 1, 0, 0, 0, 0, 2}), -5e-9, 1e-20);
  assert_close(second_diagonal(*state, (double[]){1e-12, 1, 0, 1, 1e-9, 0, 0, 0, 2}), 1e-9, 1e-20);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(half_of_a_grid_grows_by_whole_fronts),
                                     POOL_TEST(any_graph_keeps_its_rows),
                                     POOL_TEST(only_convection_gets_an_outflow),
                                     POOL_TEST(a_constraint_gets_a_pivot_from_firmer_rows)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
