/* Fields without common nodes are found once, and last as long as the hierarchy. */
#include "found_structure.h"

/* The second field lacks the first points of each line. */
enum { SIDE = 30, NODES = SIDE * SIDE, LONE = 3, ROWS = 2 * NODES - LONE * SIDE };

static int row_of(int x, int y, int field) {
  const int node = y * SIDE + x;
  if (x < 0 || y < 0 || x >= SIDE || y >= SIDE || (field == 1 && x < LONE)) {
    return -1;
  }
  return 2 * node + field - y * LONE - (x < LONE ? x : LONE);
}

/* Two fields that diffuse, joined by a mixed derivative. No zero is stored. */
static void fill_row(fixture *f, int x, int y, int field, double coupling) {
  const int row = row_of(x, y, field), i = row - f->first_row;
  if (row < 0 || i < 0 || i >= f->rows) {
    return;
  }
  int64_t next = f->offsets[i];
  f->b[i] = 0;
  for (int k = 0; k < 18; k++) {
    const int dx = k / 2 % 3 - 1, dy = k / 6 - 1, column = row_of(x + dx, y + dy, k % 2);
    if (column >= 0 && (k % 2 == field || dx * dy != 0)) {
      f->columns[next] = column;
      f->values[next] = column == row ? 8 : k % 2 == field ? -1 : coupling * dx * dy;
      f->b[i] += f->values[next++] * rough(column);
    }
  }
  f->offsets[i + 1] = next;
}

static void fill_rows(fixture *f, double coupling) {
  for (int k = 0; k < 2 * NODES; k++) {
    fill_row(f, k / 2 % SIDE, k / 2 / SIDE, k % 2, coupling);
  }
}

static fixture *system_of(bool empty_rank_0) {
  fixture *f =
      make_fixture((grid){.width = SIDE, .height = ROWS / SIDE, .empty_rank_0 = empty_rank_0});
  fill_rows(f, 1);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  return f;
}

static void assert_solve_by_fields(fixture *f) {
  assert_in_range(solve_again(f), 1, 10);
  assert_has(statistics_of(f).notes, "2 fields without common nodes");
  assert_string_equal(statistics_of(f).krylov, "cg");
}

TEST(each_level_is_the_product_of_the_one_above) {
  for (int empty_rank_0 = 0; empty_rank_0 < 2; empty_rank_0++) {
    fixture *f = system_of(empty_rank_0);
    set(f, "coarse: max size", "20");
    set(f, "rbamg: min rows per rank", "100");
    assert_solve_by_fields(f);
    for (int level = 0; level + 1 < statistics_of(f).levels; level++) {
      assert_true(assert_product_is_next_level(f, level) > 0);
    }
    drop_fixture(f);
  }
}

static const found_structure fields = {system_of, assert_solve_by_fields};

TEST(new_values_keep_the_fields) {
  assert_new_values_keep(fields, fill_rows, 0.9);
}

/* The steps reach past the search, into the first level. */
TEST(a_failed_allocation_leaks_nothing) {
  assert_failed_setups_leak_nothing(fields, 120);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_level_is_the_product_of_the_one_above),
      cmocka_unit_test(new_values_keep_the_fields),
      cmocka_unit_test(a_failed_allocation_leaks_nothing),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
