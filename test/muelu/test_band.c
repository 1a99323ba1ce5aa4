/* Band factors, in the order that they choose. */
#include "boxes.h"

#include "muelu/direct/band_factors.h"

static bool solves(rbamg_pool *pool, box shape, rbamg_band_method method) {
  const rbamg_int_csr A = box_matrix(pool, shape);
  rbamg_band band;
  rbamg_band_factors factors;
  assert_true(rbamg_find_band(pool, &A, &band));
  if (!rbamg_factor_band(pool, &A, band, method, &factors)) {
    assert_true(rbamg_sound(pool));
    return false;
  }
  double *vector = image_of_solution(pool, &A);
  rbamg_band_solve(&factors, vector);
  assert_is_solution(A.rows, vector);
  return true;
}

static void both_methods_solve_in_any_order(void **state) {
  for (int stride = 1; stride < 40; stride += 36) {
    assert_true(solves(*state, (box){20, 4, 1, .stride = stride}, RBAMG_BAND_CHOLESKY));
    assert_true(solves(*state, (box){20, 4, 1, 0.7, 300, stride}, RBAMG_BAND_LU));
    assert_true(solves(*state, (box){1, 1, 1, .stride = stride}, RBAMG_BAND_LU));
    assert_true(solves(*state, (box){2, 2, 1, .stride = stride}, RBAMG_BAND_CHOLESKY));
  }
}

static void only_lu_takes_an_indefinite_matrix(void **state) {
  const box waves = {20, 4, -60, .stride = 1};
  assert_false(solves(*state, waves, RBAMG_BAND_CHOLESKY));
  assert_true(solves(*state, waves, RBAMG_BAND_LU));
  assert_false(solves(*state, (box){1, 1, 0, .stride = 1}, RBAMG_BAND_LU));
}

static int width_of(rbamg_pool *pool, box shape) {
  const rbamg_int_csr A = box_matrix(pool, shape);
  rbamg_band band;
  assert_true(rbamg_find_band(pool, &A, &band));
  return band.width;
}

static void the_narrower_order_is_taken(void **state) {
  assert_int_equal(width_of(*state, (box){8, 8, .stride = 1}), 2 * (64 + 8 + 1));
  /* Two fronts, of two layers or at first three. */
  assert_in_range(width_of(*state, (box){60, 3, .stride = 37}), 2 * 9, 5 * 9);
}

static void a_band_beyond_32_bits_is_never_worth_it(void **state) {
  (void)state;
  const rbamg_band band = {100000, 10000, NULL};
  assert_true(isfinite(rbamg_band_operations(band, RBAMG_BAND_CHOLESKY)));
  assert_true(isinf(rbamg_band_operations(band, RBAMG_BAND_LU)));
}

static bool factor(rbamg_pool *pool, const void *A) {
  rbamg_band band;
  rbamg_band_factors factors;
  return rbamg_find_band(pool, A, &band) &&
         rbamg_factor_band(pool, A, band, RBAMG_BAND_LU, &factors);
}

static void any_failed_allocation_is_reported(void **state) {
  const rbamg_int_csr A = box_matrix(*state, (box){5, 2, 1, .stride = 1});
  assert_true(fail_each_allocation(*state, factor, &A) > 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      POOL_TEST(both_methods_solve_in_any_order), POOL_TEST(only_lu_takes_an_indefinite_matrix),
      POOL_TEST(the_narrower_order_is_taken), POOL_TEST(a_band_beyond_32_bits_is_never_worth_it),
      POOL_TEST(any_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
