/* Which matrices have waves that end the coarsening. */
#include "fixtures.h"

#include "core/waves.h"

static bool ends(rbamg_pool *pool, const rbamg_sparse *A) {
  bool verdict = false;
  assert_true(rbamg_waves_end_coarsening(pool, A, 1, &verdict));
  return verdict;
}

/* The Laplacian, with a diagonal so much smaller that the rows of T sum to 1 + excess. */
static rbamg_sparse helmholtz(rbamg_pool *pool, int side, double excess) {
  const rbamg_sparse A = grid_matrix(pool, (grid_problem){.side = side});
  for (int i = 0; i < A.local.rows; i++) {
    for (size_t k = A.local.start[i]; k < A.local.start[i + 1]; k++) {
      A.local.value[k] /= A.local.column[k] == i ? 1 + excess : 1;
    }
  }
  return A;
}

static void only_a_large_shift_ends_it(void **state) {
  const rbamg_sparse mild = helmholtz(*state, 40, 0.04), strong = helmholtz(*state, 40, 0.08);
  assert_false(ends(*state, &mild));
  assert_true(ends(*state, &strong));
}

static void a_wide_mesh_needs_a_larger_shift(void **state) {
  const rbamg_sparse mild = helmholtz(*state, 400, 0.006), strong = helmholtz(*state, 400, 0.01);
  assert_false(ends(*state, &mild));
  assert_true(ends(*state, &strong));
}

static void no_scaling_of_a_definite_matrix_ends_it(void **state) {
  for (int seed = 0; seed < 20; seed++) {
    const rbamg_sparse A = grid_matrix(*state, (grid_problem){.side = 30, .contrast = seed % 4});
    for (int i = 0; i < A.local.rows; i++) {
      for (size_t k = A.local.start[i]; k < A.local.start[i + 1]; k++) {
        A.local.value[k] *= exp(0.2 * seed * (seeded(seed, i) + seeded(seed, A.local.column[k])));
      }
    }
    assert_false(ends(*state, &A));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(only_a_large_shift_ends_it),
                                     POOL_TEST(a_wide_mesh_needs_a_larger_shift),
                                     POOL_TEST(no_scaling_of_a_definite_matrix_ends_it)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
