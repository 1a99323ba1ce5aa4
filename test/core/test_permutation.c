/* Moving the rows and columns of a matrix. */
#include "fixtures.h"

#include "core/permutation.h"

static int *shuffled_positions(rbamg_pool *pool, int count, int seed) {
  int *positions = RBAMG_NEW_ZEROED(pool, int, count);
  for (int i = 0; i < count; i++) {
    const int j = (int)(fabs(seeded(seed, i)) * (i + 1));
    positions[i] = positions[j];
    positions[j] = i;
  }
  return positions;
}

static void assert_permuted(rbamg_pool *pool, const rbamg_sparse *A, const int *of_rows,
                            const int *of_columns) {
  const int columns = A->columns.layout.owned;
  rbamg_sparse moved;
  assert_true(rbamg_sparse_permute(pool, A, of_rows, of_columns, &moved));
  const double *before = dense_from_sparse(pool, A);
  const double *after = dense_from_sparse(pool, &moved);
  for (int i = 0; i < A->local.rows; i++) {
    const int row = of_rows ? of_rows[i] : i;
    for (int j = 0; j < columns; j++) {
      assert_true(after[row * columns + (of_columns ? of_columns[j] : j)] ==
                  before[i * columns + j]);
    }
    for (size_t k = moved.local.start[i] + 1; k < moved.local.start[i + 1]; k++) {
      assert_true(moved.local.column[k - 1] < moved.local.column[k]);
    }
  }
}

/* Short rows are ranked, and long ones sorted. */
static void either_side_moves_and_rows_stay_sorted(void **state) {
  for (int seed = 0; seed < 12; seed++) {
    const int rows = 1 + 7 * seed, columns = 150 - 9 * seed;
    const rbamg_sparse A = random_sparse(*state, seed, rows, columns, seed % 2 ? 0.05 : 0.7);
    const int *of_rows = shuffled_positions(*state, rows, seed);
    const int *of_columns = shuffled_positions(*state, columns, seed + 50);
    assert_permuted(*state, &A, of_rows, of_columns);
    assert_permuted(*state, &A, of_rows, NULL);
    assert_permuted(*state, &A, NULL, of_columns);
  }
}

static void a_repeated_column_keeps_both_entries(void **state) {
  const rbamg_sparse A = sparse_from_dense(*state, 1, 3, (double[]){1, 2, 4});
  A.local.column[1] = 0;
  rbamg_sparse moved;
  assert_true(rbamg_sparse_permute(*state, &A, NULL, (int[]){2, 1, 0}, &moved));
  assert_memory_equal(moved.local.column, ((int[]){0, 2, 2}), 3 * sizeof(int));
  assert_true(moved.local.value[0] == 4 && moved.local.value[1] + moved.local.value[2] == 3);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(either_side_moves_and_rows_stay_sorted),
                                     POOL_TEST(a_repeated_column_keeps_both_entries)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
