/* The stabilization of coarse systems of flow, on a ring of nodes. */
#include "fixtures.h"

#include "core/stabilization.h"

enum { NODES = 8, SIZE = 3, ROWS = NODES * SIZE, PRESSURE = 1 };

/* Two velocities with a Laplacian, and between them a pressure whose own is that much weaker. */
static double *stokes(rbamg_pool *pool, double stabilization) {
  double *dense = RBAMG_NEW_ZEROED(pool, double, (size_t)ROWS *ROWS);
  for (int i = 0; i < ROWS; i++) {
    const int r = i % SIZE, next = (i - r + SIZE) % ROWS;
    const double diffusion = r == PRESSURE ? -stabilization : 1;
    dense[i * ROWS + i] = 2 * diffusion;
    for (int c = 0; c < SIZE; c++) {
      const double derivative = (c == PRESSURE) - (r == PRESSURE);
      dense[i * ROWS + next + c] = dense[(next + c) * ROWS + i] = c == r ? -diffusion : derivative;
    }
  }
  return dense;
}

/* The squared drive of the pressure is 2 / stabilization. */
static void assert_stabilized(rbamg_pool *pool, double before, double after) {
  const rbamg_sparse A = sparse_from_dense(pool, ROWS, ROWS, stokes(pool, before));
  assert_true(rbamg_stabilize(pool, SIZE, &A));
  const double *found = dense_from_sparse(pool, &A), *expected = stokes(pool, after);
  for (int k = 0; k < ROWS * ROWS; k++) {
    assert_close(found[k], expected[k], 1e-14);
  }
}

static void a_stable_system_stays(void **state) {
  assert_stabilized(*state, 1, 1);
}

static void the_pressure_gets_what_it_lacks(void **state) {
  assert_stabilized(*state, 0.25, 2 / (1.8 * 1.8));
}

static void but_at_most_four_times_its_diffusion(void **state) {
  assert_stabilized(*state, 0.01, 0.04);
  assert_stabilized(*state, 0, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(a_stable_system_stays),
                                     POOL_TEST(the_pressure_gets_what_it_lacks),
                                     POOL_TEST(but_at_most_four_times_its_diffusion)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
