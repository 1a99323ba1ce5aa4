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

static int first_row_of(int owner, int owners) {
  return NODES * owner / owners * 2;
}

/* Where a row goes when each owner has its first equation's rows before its second's. */
static int place_in_fields(int64_t row, int owners) {
  int owner = 0;
  while (row >= first_row_of(owner + 1, owners)) {
    owner++;
  }
  const int first = first_row_of(owner, owners), end = first_row_of(owner + 1, owners);
  return first + (int)(row % 2 * (end - first) / 2 + (row - first) / 2);
}

static block_rows *make_fields(int owner, int owners) {
  const int first = first_row_of(owner, owners), count = first_row_of(owner + 1, owners) - first;
  block_rows *nodes = make_rows(first, first + count, 0);
  block_rows *made = make_rows(first, first + count, 0);
  int next = 0;
  for (int place = 0; place < count; place++) {
    const int i = place % (count / 2) * 2 + place / (count / 2);
    for (int64_t k = nodes->offsets[i]; k < nodes->offsets[i + 1]; k++, next++) {
      made->columns[next] = place_in_fields(nodes->columns[k], owners);
      made->values[next] = nodes->values[k];
    }
    made->offsets[place + 1] = next;
  }
  free(nodes);
  return made;
}

static int fields_of(const rbamg_matrix *matrix) {
  int count = 0;
  assert_ok(rbamg_find_field_count(matrix, &count));
  return count;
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

TEST(fields_and_nodes_are_told_apart) {
  block_rows *nodes = make_rows(0, ROWS, 0), *fields = make_fields(0, 1);
  assert_int_equal(fields_of(&fields->matrix), 2);
  assert_int_equal(size_of(&fields->matrix), 1);
  assert_int_equal(fields_of(&nodes->matrix), 1);
  assert_int_equal(fields_of(&(rbamg_matrix){0}), 1);
  assert_fails(rbamg_find_field_count(&fields->matrix, NULL), RBAMG_ERROR_ARGUMENT,
               "count is NULL");
  free(nodes);
  free(fields);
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

/* Collective. The rows of the first coarse level tell hierarchies apart. */
static int64_t solve_for_coarse_rows(fixture *f, bool by_fields) {
  rbamg_level_statistics coarse;
  solve_again(f);
  assert_int_equal(strstr(statistics_of(f).notes, "2 fields") != NULL, by_fields);
  assert_ok(rbamg_solver_get_level(f->solver, 1, &coarse));
  return coarse.rows;
}

TEST(each_rank_may_have_its_own_fields_until_a_size_is_given) {
  fixture *f = make_fixture((grid){.width = SIDE, .height = 2 * SIDE});
  block_rows *rows = make_fields(rank, ranks);
  assert_int_equal(rows->matrix.rows, f->rows);
  const size_t entries = (size_t)rows->offsets[f->rows];
  memcpy(f->offsets, rows->offsets, ((size_t)f->rows + 1) * sizeof *f->offsets);
  memcpy(f->columns, rows->columns, entries * sizeof *f->columns);
  memcpy(f->values, rows->values, entries * sizeof *f->values);
  solve(f);
  const int64_t coarse_rows = solve_for_coarse_rows(f, true);
  assert_int_equal(assert_product_is_next_level(f, 0), coarse_rows);
  scale_system(f, 2);
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  assert_int_equal(solve_for_coarse_rows(f, true), coarse_rows);
  set(f, "number of equations", "1");
  solve_for_coarse_rows(f, false);
  free(rows);
  drop_fixture(f);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_whole_matrix_shows_its_nodes_in_either_base),
      cmocka_unit_test(fields_and_nodes_are_told_apart),
      cmocka_unit_test(each_rank_may_have_its_own_fields_until_a_size_is_given),
      cmocka_unit_test(bad_arguments_are_named),
      cmocka_unit_test(a_setup_finds_them_unless_a_rank_has_part_of_one),
      cmocka_unit_test(they_last_through_a_reuse_and_go_with_their_matrix),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
