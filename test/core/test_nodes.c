/* The work on a system's blocks, against dense arithmetic. */
#include "fixtures.h"

#include "core/block_guard.h"
#include "core/block_scaling.h"
#include "core/like_couplings.h"
#include "core/node_splitting.h"
#include "core/stabilization.h"

enum { SIDE = 4, LARGEST_SIZE = 7 };

typedef struct {
  rbamg_sparse A;
  rbamg_propagator T;
  rbamg_nodes nodes;
} test_system;

/* Some of its nodes have rows with the same columns, and some do not. */
static void make_system(rbamg_pool *pool, int size, test_system *system) {
  const rbamg_sparse grid = grid_matrix(pool, (grid_problem){.side = SIDE, .wind = 1});
  system->A = with_nodes(pool, &grid, size);
  assert_true(rbamg_propagator_create(pool, &system->A, &system->T));
  assert_true(rbamg_nodes_create(pool, &system->T, size, &system->nodes));
}

/* Entry (i, j) of the inverse blocks times the dense matrix. */
static double scaled_entry(const test_system *system, const double *dense, int i, int j) {
  const int size = system->nodes.size, first = i - i % size;
  double sum = 0;
  for (int c = 0; c < size; c++) {
    sum += system->nodes.inverse[i * size + c] * dense[(first + c) * system->A.local.rows + j];
  }
  return sum;
}

static void scaled_couplings_are_those_of_the_dense_product(void **state) {
  for (int size = 2; size <= LARGEST_SIZE; size++) {
    test_system system;
    make_system(*state, size, &system);
    const int rows = system.A.local.rows;
    rbamg_sparse like = {.columns = system.A.columns};
    assert_true(rbamg_scale_like_couplings(*state, &system.A, &system.nodes, &like.local));
    const double *dense = dense_from_sparse(*state, &system.A);
    const double *found = dense_from_sparse(*state, &like);
    for (int k = 0; k < rows * rows; k++) {
      const int i = k / rows, j = k % rows;
      const double expected = i % size == j % size ? scaled_entry(&system, dense, i, j) : 0;
      assert_close(found[k], i == j ? 1 : expected, 1e-10);
    }
  }
}

static void restriction_takes_in_the_inverse_blocks(void **state) {
  enum { COARSE = 9 };
  for (int size = 2; size <= LARGEST_SIZE; size++) {
    test_system system;
    make_system(*state, size, &system);
    const int rows = system.A.local.rows;
    const rbamg_sparse R = random_sparse(*state, size, COARSE, rows, 0.2);
    rbamg_layout coarse;
    rbamg_sparse product;
    assert_true(rbamg_layout_create(*state, COARSE, &coarse));
    assert_true(rbamg_restrict_scaled_rows(*state, &R, &coarse, &system.nodes, &product));
    const double *dense = dense_from_sparse(*state, &R);
    const double *found = dense_from_sparse(*state, &product);
    for (int k = 0; k < COARSE * rows; k++) {
      const int c = k % size, first = k % rows - c;
      double expected = 0;
      for (int r = 0; r < size; r++) {
        expected += dense[k - c + r] * system.nodes.inverse[(first + r) * size + c];
      }
      assert_close(found[k], expected, 1e-10);
    }
  }
}

static void the_first_row_that_nothing_can_relax_is_named(void **state) {
  enum { ROWS = 6 };
  const double dense[ROWS][ROWS] = {{0, 1},          {1, 0},          {0, 0, 1, 1},
                                    {1, 0, 0, 0, 0}, {0, 0, 0, 1, 0}, {0, 0, 1}};
  const rbamg_sparse A = sparse_from_dense(*state, ROWS, ROWS, (const double *)dense);
  rbamg_propagator T;
  rbamg_nodes nodes;
  assert_true(rbamg_propagator_create(*state, &A, &T));
  assert_true(rbamg_nodes_create(*state, &T, 2, &nodes));
  assert_int_equal(nodes.first_singular_row, 3);
}

typedef struct {
  const test_system *system;
  bool scaled;
} block_work;

static bool work_on_blocks(rbamg_pool *pool, const void *input) {
  const block_work *work = input;
  const test_system *system = work->system;
  const int size = system->nodes.size;
  const rbamg_splitting_settings settings = default_splitting();
  rbamg_nodes nodes;
  rbamg_sparse like;
  rbamg_propagator T;
  rbamg_splitting splitting;
  bool outcome = false;
  return rbamg_nodes_create(pool, &system->T, size, &nodes) &&
         rbamg_guard_nodes(pool, &system->A, &nodes, &outcome) &&
         rbamg_like_couplings(pool, &system->A, &nodes, work->scaled, &like, &outcome) &&
         rbamg_propagator_create(pool, &like, &T) &&
         rbamg_split_nodes(pool, &T, size, &settings, &splitting) &&
         rbamg_stabilize(pool, size, &system->A);
}

static void any_failed_allocation_is_reported(void **state) {
  test_system system;
  make_system(*state, 3, &system);
  for (int scaled = 0; scaled < 2; scaled++) {
    assert_true(fail_each_allocation(*state, work_on_blocks, &(block_work){&system, scaled}) > 20);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(scaled_couplings_are_those_of_the_dense_product),
                                     POOL_TEST(restriction_takes_in_the_inverse_blocks),
                                     POOL_TEST(the_first_row_that_nothing_can_relax_is_named),
                                     POOL_TEST(any_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
