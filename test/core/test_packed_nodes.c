/* The sweeps and the residual of a packed system, against those of its matrix. */
#include "fixtures.h"

#include "core/block_relaxation.h"
#include "core/loops/cycle_loops.h"
#include "core/loops/node_cycle_loops.h"

typedef struct {
  test_level level;
  rbamg_nodes nodes;
} test_system;

typedef enum { LIKE_EQUATIONS, ALL_EQUATIONS, ONE_EQUATION } coupling;

/* A ring with a dominant diagonal. Each node reaches `reach` others on either side. */
static double *ring(rbamg_pool *pool, int nodes, int size, int reach, coupling joined) {
  const int rows = nodes * size;
  double *dense = RBAMG_NEW_ZEROED(pool, double, (size_t)rows *rows);
  for (int i = 0; i < rows; i++) {
    for (int k = -reach * size; k < (reach + 1) * size; k++) {
      const int j = (i - i % size + k + rows) % rows;
      const int wanted = joined == LIKE_EQUATIONS ? i % size : 0;
      if (joined == ALL_EQUATIONS || j / size == i / size || j % size == wanted) {
        dense[(size_t)i * rows + j] = i == j ? 2.0 * reach * size : seeded(i, j);
      }
    }
  }
  return dense;
}

static void prepare(rbamg_pool *pool, int rows, int size, const double *dense, bool damped,
                    test_system *system) {
  test_level *level = &system->level;
  level->A = sparse_from_dense(pool, rows, rows, dense);
  signed char *is_coarse = RBAMG_NEW(pool, signed char, rows);
  double *damping = RBAMG_NEW(pool, double, rows / size);
  for (int i = 0; i < rows; i++) {
    is_coarse[i] = (signed char)(i / size % 3 == 1);
    damping[i / size] = 0.7 + 0.3 * seeded(1, i);
  }
  assert_true(rbamg_propagator_create(pool, &level->A, &level->T));
  assert_true(rbamg_nodes_create(pool, &level->T, size, &system->nodes));
  system->nodes.damping = damped ? damping : NULL;
  assert_true(rbamg_splitting_from_flags(pool, &level->A.columns, is_coarse, &level->splitting));
  assert_true(rbamg_block_relaxation_create(pool, &level->T, &level->T, &system->nodes,
                                            &level->splitting, RBAMG_GAUSS_SEIDEL, 1, false,
                                            &level->relaxation));
}

static bool pack(rbamg_pool *pool, const test_system *system, int sweeps,
                 rbamg_packed_level *packed) {
  bool fits = false;
  return rbamg_plan_level(pool, &system->level.relaxation, sweeps, packed) &&
         rbamg_pack_matrix(pool, &system->level.relaxation, packed, &fits) && fits &&
         rbamg_fused_cycle_prepare(pool, &(rbamg_fused_cycle){.count = 1, .levels = packed});
}

static void assert_iterate(const rbamg_packed_level *packed, const double *expected) {
  for (int i = 0; i < packed->rows; i++) {
    assert_close(packed->x[rbamg_position(packed->plan.turn[i])], expected[i], 1e-6);
  }
}

/* Returns the width of the packed steps. */
static int assert_same_sweeps(rbamg_pool *pool, const test_system *system, int sweeps) {
  const int rows = system->level.A.local.rows;
  double *b = RBAMG_NEW(pool, double, rows), *x = RBAMG_NEW(pool, double, rows);
  double *product = RBAMG_NEW(pool, double, rows);
  double *residual = RBAMG_NEW(pool, double, rows + rbamg_work_of_thread(system->nodes.size));
  for (int i = 0; i < rows; i++) {
    b[i] = seeded(2, i);
  }
  rbamg_packed_level packed;
  assert_true(pack(pool, system, sweeps, &packed));
  rbamg_pack_vector(&packed, b);
  for (int half = 0; half < 2 * sweeps; half++) {
    rbamg_sweep_nodes(&packed, half % 2, half < 2 ? RBAMG_SWEEP_FROM_ZERO : RBAMG_FORWARD_SWEEP,
                      half / 2 + 1 == sweeps, residual);
  }
  rbamg_relax_blocks(&system->level.relaxation, RBAMG_BEFORE_CORRECTION, sweeps, true, b, x);
  assert_iterate(&packed, x);

  rbamg_complete_node_residual(&packed, residual);
  multiply(&system->level.A, x, product);
  for (int i = 0; i < rows; i++) {
    const double found = residual[rbamg_position(packed.plan.turn[i])];
    assert_close(found / rbamg_packed_scale(packed.scale[i]), b[i] - product[i], 1e-6);
  }

  /* As a correction would, this also moves what no sweep relaxes. */
  for (int i = 0; i < rows; i++) {
    packed.x[rbamg_position(packed.plan.turn[i])] = x[i] = seeded(3, i);
  }
  rbamg_sweep_nodes(&packed, RBAMG_FINE_HALF, RBAMG_BACKWARD_SWEEP, true, residual);
  rbamg_sweep_nodes(&packed, RBAMG_COARSE_HALF, RBAMG_BACKWARD_SWEEP, true, residual);
  rbamg_relax_blocks(&system->level.relaxation, RBAMG_AFTER_CORRECTION, 1, false, b, x);
  assert_iterate(&packed, x);
  return packed.nodes.width;
}

static void any_size_and_coupling_sweeps_as_its_matrix(void **state) {
  enum { NODES = 11 };
  for (int size = 2; size <= 13; size++) {
    const int lanes = rbamg_lanes_of_bundle(size);
    for (int run = 0; run < 9; run++) {
      const coupling joined = run % 3;
      test_system system;
      prepare(*state, NODES * size, size, ring(*state, NODES, size, 5, joined), (run + size) % 2,
              &system);
      const bool wide = size % lanes == 0 && joined != ONE_EQUATION;
      assert_int_equal(assert_same_sweeps(*state, &system, 1 + run / 3), wide ? lanes : 1);
    }
  }
}

/* One node has two equal rows, and another a row without entries in its block. */
static void singular_blocks_are_relaxed_by_their_diagonals(void **state) {
  enum { NODES = 9 };
  for (int run = 0; run < 20; run++) {
    const int size = 2 + run % 5, rows = NODES * size;
    double *dense = ring(*state, NODES, size, 4, run % 2 ? ALL_EQUATIONS : ONE_EQUATION);
    for (int c = 0; c < size; c++) {
      dense[size * rows + size + c] = dense[(size + 1) * rows + size + c] = 10;
      dense[(4 * size - 1) * rows + 3 * size + c] = 0;
    }
    test_system system;
    prepare(*state, rows, size, dense, run / 10, &system);
    assert_true(system.nodes.singular[1] && system.nodes.singular[3]);
    assert_same_sweeps(*state, &system, 1 + run % 3);
  }
}

/* The sample misses the last two nodes, which have one entry for each earlier one. */
static void wide_steps_give_way_if_they_run_out_of_room(void **state) {
  enum { SIZE = 4, NODES = 401, ROWS = SIZE * NODES, UNSAMPLED = 2 };
  double *dense = RBAMG_NEW_ZEROED(*state, double, (size_t)ROWS *ROWS);
  for (int i = 0; i < ROWS; i++) {
    dense[(size_t)i * ROWS + i] = 100;
    for (int j = 0; i % SIZE == 0 && i >= ROWS - UNSAMPLED * SIZE && j < i; j += SIZE) {
      dense[(size_t)i * ROWS + j] = seeded(i, j);
    }
  }
  test_system system;
  prepare(*state, ROWS, SIZE, dense, false, &system);
  assert_int_equal(assert_same_sweeps(*state, &system, 1), 1);
}

static bool pack_for_one_sweep(rbamg_pool *pool, const void *system) {
  rbamg_packed_level packed;
  return pack(pool, system, 1, &packed);
}

static void any_failed_allocation_is_reported(void **state) {
  test_system system;
  prepare(*state, 27, 3, ring(*state, 9, 3, 2, ALL_EQUATIONS), false, &system);
  assert_true(fail_each_allocation(*state, pack_for_one_sweep, &system) > 20);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(any_size_and_coupling_sweeps_as_its_matrix),
                                     POOL_TEST(singular_blocks_are_relaxed_by_their_diagonals),
                                     POOL_TEST(wide_steps_give_way_if_they_run_out_of_room),
                                     POOL_TEST(any_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
