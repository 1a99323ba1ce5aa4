/* Nodes that lack rows are padded in a copy, and the caller must see only its own rows. */
#include "found_structure.h"

/* The second field lacks the first lines of the grid, some of whose nodes become coarse. */
enum { SIDE = 30, LONE = 3 * SIDE, ROWS = 2 * SIDE * SIDE - LONE };

static int row_of(int node, int field) {
  return node >= LONE ? 2 * node + field - LONE : field == 0 ? node : -1;
}

/* Two fields that diffuse, joined by a mixed derivative. */
static void fill_row(fixture *f, int i, double coupling) {
  const int row = f->first_row + i;
  const int node = row < LONE ? row : (row + LONE) / 2, field = row < LONE ? 0 : (row + LONE) % 2;
  int64_t next = f->offsets[i];
  f->b[i] = 0;
  for (int k = 0; k < 18; k++) {
    const int dx = k / 2 % 3 - 1, dy = k / 6 - 1, x = node % SIDE + dx, y = node / SIDE + dy;
    const int column = x < 0 || y < 0 || x >= SIDE || y >= SIDE ? -1 : row_of(y * SIDE + x, k % 2);
    if (column >= 0) {
      f->columns[next] = column;
      f->values[next] = column == row ? 8 : k % 2 == field ? -1 : coupling * dx * dy;
      f->b[i] += f->values[next++] * rough(column);
    }
  }
  f->offsets[i + 1] = next;
}

static void fill_rows(fixture *f, double coupling) {
  for (int i = 0; i < f->rows; i++) {
    fill_row(f, i, coupling);
  }
}

static fixture *system_of(bool empty_rank_0) {
  fixture *f =
      make_fixture((grid){.width = SIDE, .height = ROWS / SIDE, .empty_rank_0 = empty_rank_0});
  fill_rows(f, 1);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  return f;
}

static void assert_padded_solve(fixture *f) {
  assert_in_range(solve_again(f), 1, 12);
  assert_has(statistics_of(f).notes, "up to 2 unknowns");
  assert_string_equal(statistics_of(f).krylov, "cg");
}

static int rows_on(const fixture *f, int level) {
  rbamg_level_statistics statistics;
  assert_ok(rbamg_solver_get_level(f->solver, level, &statistics));
  return (int)statistics.rows;
}

static int coarse_points_on(fixture *f, int level) {
  int is_coarse[ROWS] = {0}, count = 0;
  assert_ok(rbamg_solver_export_splitting(f->solver, level, is_coarse));
  for (int i = 0; i < ROWS; i++) {
    count += is_coarse[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  return count;
}

TEST(no_level_shows_the_added_rows) {
  for (int empty_rank_0 = 0; empty_rank_0 < 2; empty_rank_0++) {
    fixture *f = system_of(empty_rank_0);
    set(f, "coarse: max size", "20");
    set(f, "rbamg: min rows per rank", "100");
    assert_padded_solve(f);
    assert_int_equal(rows_on(f, 0), ROWS);
    for (int level = 0; level + 1 < statistics_of(f).levels; level++) {
      const int rows = rows_on(f, level + 1);
      assert_int_equal(assert_product_is_next_level(f, level), rows);
      assert_int_equal(coarse_points_on(f, level), rows);
    }
    drop_fixture(f);
  }
}

TEST(coarse_points_keep_their_order_in_the_prolongator) {
  fixture *f = system_of(false);
  static int is_coarse[ROWS + 1];
  is_coarse[f->rows] = -1;
  assert_ok(rbamg_solver_export_splitting(f->solver, 0, is_coarse));
  assert_int_equal(is_coarse[f->rows], -1);
  rbamg_matrix P;
  assert_ok(rbamg_solver_export(f->solver, 0, RBAMG_OPERATOR_P, &P));
  assert_int_equal(P.rows, f->rows);
  int64_t last = -1;
  for (int i = 0; i < f->rows; i++) {
    if (is_coarse[i]) {
      const int64_t k = P.offsets[i];
      assert_true(P.offsets[i + 1] == k + 1 && P.values[k] == 1);
      assert_true(last < 0 || P.columns[k] == last + 1);
      last = P.columns[k];
    }
  }
  assert_true(last >= 0);
  drop_fixture(f);
}

TEST(the_cycle_takes_several_vectors) {
  fixture *f = system_of(false);
  for (int i = 0; i < f->rows; i++) {
    f->b[f->rows + i] = -2 * f->b[i];
  }
  assert_ok(rbamg_solver_apply(f->solver, 2, f->b, f->x));
  assert_true(residual_of(f, f->b, f->x) < 0.1);
  for (int i = 0; i < f->rows; i++) {
    assert_true(f->x[f->rows + i] == -2 * f->x[i]);
  }
  drop_fixture(f);
}

static const found_structure nodes = {system_of, assert_padded_solve};

TEST(new_values_keep_the_nodes) {
  assert_new_values_keep(nodes, fill_rows, 0.9);
}

TEST(a_row_that_loses_its_values_is_named_as_the_caller_does) {
  enum { ROW = 1500 };
  fixture *f = system_of(false);
  set(f, "reuse: type", "RP");
  assert_padded_solve(f);
  const int i = ROW - f->first_row;
  if (i >= 0 && i < f->rows) {
    memset(f->values + f->offsets[i], 0,
           (size_t)(f->offsets[i + 1] - f->offsets[i]) * sizeof(double));
    f->values[f->offsets[i]] = 1;
  }
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  assert_fails(rbamg_solver_setup(f->solver), RBAMG_ERROR_SETUP, "row 1500 ");
  drop_fixture(f);
}

/* The steps reach past the search and the copy, into the first level. */
TEST(a_failed_allocation_leaks_nothing) {
  assert_failed_setups_leak_nothing(nodes, 150);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_level_shows_the_added_rows),
      cmocka_unit_test(coarse_points_keep_their_order_in_the_prolongator),
      cmocka_unit_test(the_cycle_takes_several_vectors),
      cmocka_unit_test(new_values_keep_the_nodes),
      cmocka_unit_test(a_row_that_loses_its_values_is_named_as_the_caller_does),
      cmocka_unit_test(a_failed_allocation_leaks_nothing),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
