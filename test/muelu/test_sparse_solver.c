/* The choice between KLU and a band, and singular matrices under both. */
#include "boxes.h"

#include "muelu/direct/sparse_solver.h"

static void assert_solved_by(rbamg_pool *pool, box shape, const char *method) {
  const rbamg_int_csr A = box_matrix(pool, shape);
  const rbamg_sparse_solver *solver = rbamg_sparse_solver_create(
      pool, &A, (rbamg_sparse_solver_settings){shape.skew == 0, 0, 1e11});
  assert_non_null(solver);
  assert_string_equal(rbamg_sparse_solver_method(solver), method);
  double *vector = image_of_solution(pool, &A);
  rbamg_sparse_solver_apply(solver, vector);
  assert_is_solution(A.rows, vector);
}

static void a_band_is_for_dense_factors(void **state) {
  assert_solved_by(*state, (box){9, 9, 1, .stride = 1}, "band Cholesky");
  assert_solved_by(*state, (box){9, 9, -60, .stride = 1}, "band LU");
  assert_solved_by(*state, (box){9, 9, 1, 0.7, 300, 1}, "band LU");
  assert_solved_by(*state, (box){200, 2, 1, .stride = 1}, "sparse LU");
  assert_solved_by(*state, (box){200, 2, 1, 0.7, 20, 37}, "sparse LU");
}

static void a_singular_matrix_needs_a_shift(void **state) {
  const box shapes[] = {{9, 9, .stride = 1}, {9, 9, 0, 0.7, 0, 1}, {200, 2, .stride = 1}};
  for (int k = 0; k < 3; k++) {
    const rbamg_int_csr A = box_matrix(*state, shapes[k]);
    const bool symmetric = shapes[k].skew == 0;
    assert_null(
        rbamg_sparse_solver_create(*state, &A, (rbamg_sparse_solver_settings){symmetric, 0, 1e11}));
    assert_non_null(rbamg_sparse_solver_create(
        *state, &A, (rbamg_sparse_solver_settings){symmetric, 1e-10, 1e12}));
    assert_true(rbamg_sound(*state));
  }
}

static bool create(rbamg_pool *pool, const void *A) {
  return rbamg_sparse_solver_create(pool, A, (rbamg_sparse_solver_settings){true, 1e-10, 1e12});
}

static void any_failed_allocation_is_reported(void **state) {
  const box shapes[] = {{7, 8, -60, .stride = 1}, {20, 2, 1, .stride = 1}};
  for (int k = 0; k < 2; k++) {
    const rbamg_int_csr A = box_matrix(*state, shapes[k]);
    assert_true(fail_each_allocation(*state, create, &A) > 15);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(a_band_is_for_dense_factors),
                                     POOL_TEST(a_singular_matrix_needs_a_shift),
                                     POOL_TEST(any_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
