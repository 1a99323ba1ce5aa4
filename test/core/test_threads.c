/* No result depends on the number of threads. */
#include "fixtures.h"

#include "core/block_guard.h"
#include "core/like_couplings.h"
#include "core/memory.h"
#include "core/node_splitting.h"
#include "core/product.h"
#include "core/row_builder.h"
#include "core/stabilization.h"
#include "core/thinning.h"
#include "core/vectors.h"

static const grid_problem problems[] = {
    {150, 0, 0, 0}, {141, 0, 8, 0}, {160, 100, 0, 0}, {133, 10, 3, 300}};
enum { PROBLEMS = sizeof problems / sizeof *problems };

static void assert_same_rows(const rbamg_sparse *actual, const rbamg_sparse *expected) {
  const rbamg_csr a = actual->local;
  const rbamg_csr e = expected->local;
  assert_int_equal(a.rows, e.rows);
  assert_memory_equal(a.start, e.start, (e.rows + 1) * sizeof *e.start);
  assert_memory_equal(a.column, e.column, rbamg_csr_entries(&e) * sizeof *e.column);
  assert_memory_equal(a.value, e.value, rbamg_csr_entries(&e) * sizeof *e.value);
}

static double *cycle_on(rbamg_pool *pool, const rbamg_sparse *A, int threads, int sweeps,
                        test_hierarchy *hierarchy) {
  double *b = RBAMG_NEW(pool, double, A->local.rows);
  double *x = RBAMG_NEW(pool, double, A->local.rows);
  for (int i = 0; i < A->local.rows; i++) {
    x[i] = seeded(1, i);
  }
  rbamg_use_threads(threads);
  rbamg_sparse_multiply(A, x, NULL, b);
  assert_true(build_hierarchy(pool, A, RBAMG_BEST_FIT, sweeps, hierarchy));
  apply_fused(hierarchy, b, x);
  rbamg_use_threads(0);
  return x;
}

static void hierarchy_and_cycle_are_the_same_on_any_number_of_threads(void **state) {
  static test_hierarchy off, on;
  for (int run = 0; run < PROBLEMS; run++) {
    const rbamg_sparse A = grid_matrix(*state, problems[run]);
    const int sweeps = 1 + run % 2;
    cycle_on(*state, &A, 0, sweeps, &off);
    const double *expected = cycle_on(*state, &A, 1, sweeps, &on);
    assert_int_equal(on.packed[0].plan.runs.colours, 2);
    for (int threads = 2; threads <= 5; threads += 3) {
      assert_memory_equal(cycle_on(*state, &A, threads, sweeps, &on), expected,
                          A.local.rows * sizeof *expected);
      assert_int_equal(on.count, off.count);
      for (int l = 0; l + 1 < on.count; l++) {
        assert_same_rows(&on.levels[l].P, &off.levels[l].P);
        assert_same_rows(&on.levels[l].R, &off.levels[l].R);
        assert_same_rows(&on.levels[l + 1].A, &off.levels[l + 1].A);
      }
    }
  }
}

/* The threads' ranges of rows end within nodes of three. */
static void product_of_a_system_is_the_same_on_any_number_of_threads(void **state) {
  const rbamg_sparse grid = grid_matrix(*state, (grid_problem){.side = 56});
  rbamg_sparse wide, product[2];
  assert_true(rbamg_coarse_product(*state, &grid, &grid, &grid, 1, &wide));
  const rbamg_sparse A = with_nodes(*state, &wide, 3);
  const rbamg_sparse P = with_nodes(*state, &grid, 3);
  for (int run = 0; run < 2; run++) {
    rbamg_use_threads(2 * run);
    assert_true(rbamg_coarse_product(*state, &P, &A, &P, 3, &product[run]));
  }
  rbamg_use_threads(0);
  assert_same_rows(&product[1], &product[0]);
}

typedef struct {
  rbamg_sparse A, like[2];
  rbamg_nodes nodes;
  rbamg_splitting splitting;
} worked_system;

static void work_on_blocks(rbamg_pool *pool, const rbamg_sparse *grid, int size, int threads,
                           worked_system *system) {
  const rbamg_splitting_settings settings = default_splitting();
  rbamg_propagator T;
  bool outcome = false;
  system->A = with_nodes(pool, grid, size);
  rbamg_use_threads(threads);
  assert_true(rbamg_propagator_create(pool, &system->A, &T));
  assert_true(rbamg_nodes_create(pool, &T, size, &system->nodes));
  assert_true(rbamg_guard_nodes(pool, &system->A, &system->nodes, &outcome));
  for (int scaled = 0; scaled < 2; scaled++) {
    assert_true(rbamg_like_couplings(pool, &system->A, &system->nodes, scaled,
                                     &system->like[scaled], &outcome));
  }
  assert_true(rbamg_propagator_create(pool, &system->like[1], &T));
  assert_true(rbamg_split_nodes(pool, &T, size, &settings, &system->splitting));
  assert_true(rbamg_stabilize(pool, size, &system->A));
  rbamg_use_threads(0);
}

static void work_on_blocks_is_the_same_on_any_number_of_threads(void **state) {
  const rbamg_sparse grid = grid_matrix(*state, (grid_problem){.side = 91, .wind = 2});
  for (int size = 3; size <= 5; size += 2) {
    worked_system off, on;
    work_on_blocks(*state, &grid, size, 0, &off);
    work_on_blocks(*state, &grid, size, 3, &on);
    const size_t rows = (size_t)off.A.local.rows;
    assert_memory_equal(on.nodes.inverse, off.nodes.inverse, rows * size * sizeof(double));
    assert_non_null(on.nodes.damping);
    assert_memory_equal(on.nodes.damping, off.nodes.damping, rows / size * sizeof(double));
    assert_same_rows(&on.like[0], &off.like[0]);
    assert_same_rows(&on.like[1], &off.like[1]);
    assert_memory_equal(on.splitting.kind, off.splitting.kind, rows);
    assert_same_rows(&on.A, &off.A);
  }
}

static void thinning_is_the_same_on_any_number_of_threads(void **state) {
  for (int symmetric = 0; symmetric < 2; symmetric++) {
    rbamg_sparse A[2];
    for (int run = 0; run < 2; run++) {
      A[run] = wide_stencil(*state, (stencil_problem){160, symmetric ? 0 : 0.5, 0, 1, 0});
      rbamg_use_threads(3 * run);
      assert_true(rbamg_thin(*state, 0.1, symmetric, &A[run].local));
      assert_int_equal(rbamg_use_threads(0), 3 * run);
    }
    assert_same_rows(&A[1], &A[0]);
  }
}

static void coupled_parts_never_share_a_colour(void **state) {
  const rbamg_sparse A = grid_matrix(*state, problems[0]);
  const int rows = A.local.rows;
  A.local.column[1] = rows - 1; /* a one-way coupling of the first and the last of five parts */
  static test_hierarchy hierarchy;
  const double *expected = cycle_on(*state, &A, 1, 1, &hierarchy);
  assert_int_equal(hierarchy.packed[0].plan.runs.colours, 3);
  assert_memory_equal(cycle_on(*state, &A, 3, 1, &hierarchy), expected, rows * sizeof *expected);
}

/* Two columns and five of the basis make three, in the place of the first. */
static void assert_recombines(rbamg_pool *pool, size_t rows, const double *basis) {
  enum { OWN = 2, ALL = 7, MADE = 3 };
  double *own = RBAMG_NEW(pool, double, rows *MADE);
  double *expected = RBAMG_NEW(pool, double, rows);
  memcpy(own, basis, rows * OWN * sizeof *own);
  rbamg_recombine(rows, OWN, own, ALL - OWN, basis + rows * OWN, rows, MADE, basis);
  for (size_t j = 0; j < MADE; j++) {
    rbamg_combine(rows, ALL, basis, rows, basis + j * ALL, 0, expected);
    rbamg_add_scaled(rows, 1, expected, -1, own + j * rows, expected);
    assert_true(rbamg_largest_magnitude(rows, expected) < 1e-14);
  }
}

static void vector_kernels_are_the_same_on_any_number_of_threads(void **state) {
  enum { ROWS = 20001, COLUMNS = 70 };
  double *basis = RBAMG_NEW(*state, double, (size_t)ROWS *COLUMNS);
  for (int k = 0; k < ROWS * COLUMNS; k++) {
    basis[k] = seeded(2, k);
  }
  double results[3][2 * COLUMNS + 2];
  for (int threads = 0; threads < 3; threads++) {
    double *result = results[threads];
    double *x = RBAMG_NEW(*state, double, ROWS);
    rbamg_use_threads(threads);
    rbamg_combine(ROWS, COLUMNS, basis, ROWS, basis, 0, x);
    rbamg_add_scaled(ROWS, 0.5, x, 2, basis, x);
    result[0] = rbamg_dot(ROWS, x, basis);
    result[1] =
        rbamg_project_pair(ROWS, COLUMNS, basis, ROWS, x, basis, result + 2, result + 2 + COLUMNS);
    assert_recombines(*state, ROWS, basis);
    rbamg_use_threads(0);
    assert_close(result[1 + COLUMNS], rbamg_dot(ROWS, x, basis + (size_t)ROWS * (COLUMNS - 1)),
                 1e-9);
  }
  assert_memory_equal(results[1], results[2], sizeof results[1]);
  for (int k = 0; k < 2 * COLUMNS + 2; k++) {
    assert_close(results[1][k], results[0][k], 1e-8);
  }
}

/* Row i holds i % 7 times its own number. */
static bool write_staircase(void *context, int first, int end, int thread,
                            const rbamg_row_store *store) {
  (void)context, (void)thread;
  const rbamg_csr out = rbamg_csr_of_store(store);
  size_t next = 0;
  for (int i = first; i < end; i++) {
    if (next + i % 7 > store->capacity) {
      return false;
    }
    for (int k = 0; k < i % 7; k++, next++) {
      out.value[next] = out.column[next] = i;
    }
    out.start[i + 1] = next;
  }
  return true;
}

static void assert_staircase(const rbamg_csr *matrix, int rows) {
  for (int i = 0; i < rows; i++) {
    const rbamg_row row = rbamg_row_of(matrix, i);
    assert_int_equal(row.length, i % 7);
    assert_true(row.length == 0 || (row.column[0] == i && row.value[row.length - 1] == i));
  }
}

static void builder_finds_room_or_reports_a_failed_allocation(void **state) {
  enum { ROWS = 20000 };
  rbamg_pool *pool = *state;
  for (int threads = 0; threads <= 3; threads += 3) {
    rbamg_use_threads(threads);
    rbamg_csr matrix = {0};
    long successes = 0;
    for (bool built = false; !built; successes++) {
      rbamg_fail_allocation_after(successes);
      built = rbamg_build_csr(pool, ROWS, 1000, 0, write_staircase, NULL, &matrix);
      rbamg_fail_allocation_after(-1);
      assert_int_equal(pool->context->fault, built ? RBAMG_NO_FAULT : RBAMG_FAULT_MEMORY);
      pool->context->fault = RBAMG_NO_FAULT;
    }
    rbamg_use_threads(0);
    assert_staircase(&matrix, ROWS);
  }
}

static void fetching_pages_ahead_changes_no_row(void **state) {
  enum { ROWS = 600000 }; /* each array spans several huge pages */
  rbamg_csr matrix = {0};
  rbamg_use_threads(3);
  assert_true(rbamg_build_csr(*state, ROWS, 4 * (size_t)ROWS, 0, write_staircase, NULL, &matrix));
  rbamg_use_threads(0);
  assert_staircase(&matrix, ROWS);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      POOL_TEST(hierarchy_and_cycle_are_the_same_on_any_number_of_threads),
      POOL_TEST(product_of_a_system_is_the_same_on_any_number_of_threads),
      POOL_TEST(work_on_blocks_is_the_same_on_any_number_of_threads),
      POOL_TEST(thinning_is_the_same_on_any_number_of_threads),
      POOL_TEST(coupled_parts_never_share_a_colour),
      POOL_TEST(vector_kernels_are_the_same_on_any_number_of_threads),
      POOL_TEST(builder_finds_room_or_reports_a_failed_allocation),
      POOL_TEST(fetching_pages_ahead_changes_no_row)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
