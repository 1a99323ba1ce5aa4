/* Nodes that the caller has not told of. */
#include "fixtures.h"

enum { SIDE = 24, NODES = SIDE * SIDE, ROWS = 2 * NODES, MOST_ENTRIES = 6 * ROWS };

typedef struct {
  int64_t offsets[ROWS + 1], columns[MOST_ENTRIES];
  double values[MOST_ENTRIES];
  rbamg_matrix matrix;
} block_rows;

/* Two Laplacians, of which one feeds the other and is drained by it. */
static block_rows *make_rows(int first, int end, int base) {
  block_rows *made = calloc(1, sizeof *made);
  assert_non_null(made);
  int count = 0;
  made->offsets[0] = base;
  for (int i = first; i < end; i++) {
    const int x = i / 2 % SIDE, y = i / 2 / SIDE;
    const int columns[] = {i, i ^ 1, i - 2, i + 2, i - 2 * SIDE, i + 2 * SIDE};
    const bool present[] = {true, true, x > 0, x<SIDE - 1, y> 0, y < SIDE - 1};
    const double values[] = {4, i % 2 ? 0.1 : -0.1, -1, -1, -1, -1};
    for (int k = 0; k < 6; k++) {
      made->columns[count] = columns[k] + base;
      made->values[count] = values[k];
      count += present[k];
    }
    made->offsets[i - first + 1] = count + base;
  }
  made->matrix = (rbamg_matrix){end - first,  NULL, made->offsets, made->columns,
                                made->values, base, RBAMG_REAL};
  return made;
}

static int size_of(const rbamg_matrix *matrix) {
  int size = 0;
  assert_ok(rbamg_find_block_size(matrix, &size));
  return size;
}

TEST(a_whole_matrix_shows_its_nodes_in_either_base) {
  for (int base = 0; base <= 1; base++) {
    block_rows *rows = make_rows(0, ROWS, base);
    assert_int_equal(size_of(&rows->matrix), 2);
    rows->matrix.field = RBAMG_COMPLEX;
    assert_int_equal(size_of(&rows->matrix), 1);
    free(rows);
  }
  assert_int_equal(size_of(&(rbamg_matrix){0}), 1);
}

TEST(bad_arguments_are_named) {
  block_rows *rows = make_rows(0, ROWS, 0);
  int size = 0;
  assert_fails(rbamg_find_block_size(NULL, &size), RBAMG_ERROR_ARGUMENT, "matrix is NULL");
  assert_fails(rbamg_find_block_size(&rows->matrix, NULL), RBAMG_ERROR_ARGUMENT, "size is NULL");
  rows->columns[5] = -3;
  assert_fails(rbamg_find_block_size(&rows->matrix, &size), RBAMG_ERROR_MATRIX, "column -3");
  rows->offsets[9] = INT64_MAX;
  assert_fails(rbamg_find_block_size(&rows->matrix, &size), RBAMG_ERROR_MATRIX, "offsets");
  rows->matrix.row_ids = rows->columns;
  assert_fails(rbamg_find_block_size(&rows->matrix, &size), RBAMG_ERROR_ARGUMENT, "row_ids");
  assert_int_equal(size, 0);
  free(rows);
}

static bool sets_up_with_nodes(fixture *f) {
  assert_ok(rbamg_solver_setup(f->solver));
  return strstr(statistics_of(f).notes, "nodes of 2") != NULL;
}

TEST(a_setup_finds_them_unless_a_rank_has_part_of_one) {
  for (int odd = 0; odd <= 1; odd++) {
    fixture *f = make_fixture((grid){.width = 2, .height = 2});
    block_rows *rows = make_rows(rank > 0 ? NODES * rank / ranks * 2 + odd : 0,
                                 rank + 1 < ranks ? NODES * (rank + 1) / ranks * 2 + odd : ROWS, 0);
    assert_ok(rbamg_solver_set_matrix(f->solver, &rows->matrix));
    assert_int_equal(sets_up_with_nodes(f), !odd || ranks == 1);
    free(rows);
    drop_fixture(f);
  }
}

TEST(they_last_through_a_reuse_and_go_with_their_matrix) {
  fixture *f = make_fixture((grid){.width = SIDE, .height = SIDE});
  block_rows *rows = make_rows(0, rank == 0 ? ROWS : 0, 0);
  set(f, "reuse: type", "RP");
  assert_ok(rbamg_solver_set_matrix(f->solver, &rows->matrix));
  assert_true(sets_up_with_nodes(f));
  assert_ok(rbamg_solver_update_values(f->solver, rows->values));
  assert_true(sets_up_with_nodes(f));
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_false(sets_up_with_nodes(f));
  free(rows);
  drop_fixture(f);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_whole_matrix_shows_its_nodes_in_either_base),
      cmocka_unit_test(bad_arguments_are_named),
      cmocka_unit_test(a_setup_finds_them_unless_a_rank_has_part_of_one),
      cmocka_unit_test(they_last_through_a_reuse_and_go_with_their_matrix),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
