/* The vertices of a hierarchical basis are the coarse points. */
#include "found_structure.h"

/* Each rank with rows has a line of quadratic elements to itself. */
enum { CELLS = 400, VERTICES = CELLS - 1, ROWS = VERTICES + CELLS };

static void add_entry(fixture *f, int i, int j, double value) {
  const int64_t k = f->offsets[i + 1]++;
  f->columns[k] = f->first_row + j;
  f->values[k] = value;
  f->b[i] += value * rough(j);
}

/* Vertex v lies between cells v and v + 1. A coefficient with a slope couples them. */
static void fill_rows(fixture *f, double slope) {
  for (int i = 0; i < f->rows; i++) {
    f->offsets[i + 1] = f->offsets[i];
    f->b[i] = 0;
    add_entry(f, i, i, i < VERTICES ? 2 : 5);
    for (int side = 0; side < 2; side++) {
      const int vertex = i < VERTICES ? i - 1 + 2 * side : i - VERTICES - 1 + side;
      if (vertex >= 0 && vertex < VERTICES) {
        add_entry(f, i, vertex, i < VERTICES ? -1 : side == 0 ? slope : -slope);
      }
      if (i < VERTICES) {
        add_entry(f, i, VERTICES + i + side, side == 0 ? -slope : slope);
      }
    }
  }
}

static fixture *lines_of_elements(bool empty_rank_0) {
  const int lines = ranks - (empty_rank_0 && ranks > 1);
  fixture *f = make_fixture((grid){.width = ROWS, .height = lines, .empty_rank_0 = empty_rank_0});
  fill_rows(f, 0.3);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  return f;
}

static void assert_vertices_are_coarse(fixture *f) {
  assert_in_range(solve_again(f), 1, 8);
  assert_has(statistics_of(f).notes, "hierarchical basis");
  int is_coarse[ROWS];
  assert_ok(rbamg_solver_export_splitting(f->solver, 0, is_coarse));
  for (int i = 0; i < f->rows; i++) {
    /* Beside a wall, either choice serves. */
    assert_true(is_coarse[i] == (i < VERTICES) || i == VERTICES - 1 || i == VERTICES);
  }
}

TEST(the_next_level_is_the_block_of_the_vertices) {
  for (int empty_rank_0 = 0; empty_rank_0 < 2; empty_rank_0++) {
    fixture *f = lines_of_elements(empty_rank_0);
    assert_vertices_are_coarse(f);
    assert_product_is_next_level(f, 0);
    rbamg_matrix P;
    assert_ok(rbamg_solver_export(f->solver, 0, RBAMG_OPERATOR_P, &P));
    assert_true(P.rows == 0 || llabs(P.offsets[P.rows] - VERTICES) <= 1);
    drop_fixture(f);
  }
}

static const found_structure vertices = {lines_of_elements, assert_vertices_are_coarse};

TEST(new_values_keep_the_vertices) {
  assert_new_values_keep(vertices, fill_rows, 0.35);
}

/* The steps reach past the search, into the first level. */
TEST(a_failed_allocation_leaks_nothing) {
  assert_failed_setups_leak_nothing(vertices, 100);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_next_level_is_the_block_of_the_vertices),
      cmocka_unit_test(new_values_keep_the_vertices),
      cmocka_unit_test(a_failed_allocation_leaks_nothing),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
