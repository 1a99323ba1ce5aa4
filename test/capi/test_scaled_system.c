/* The scale of a system's columns is undone in a copy, and the caller must not be able to tell. */
#include "core/memory.h"
#include "failed_setups.h"
#include "fixtures.h"

enum { SIDE = 30, WIDTH = 2 * SIDE };

typedef struct {
  double of_rows, of_columns; /* decades, either way */
  double coupling;
} system_shape;

static const system_shape unscaled = {0, 0, 0.1}, both_sides = {1, 1, 0.1}, columns = {0, 2, 0.1};

static void add_entry(fixture *f, system_shape shape, int i, int column, double value) {
  const int64_t k = f->offsets[i + 1]++;
  f->columns[k] = column;
  f->values[k] =
      value * pow(10, shape.of_rows * rough(f->first_row + i) + shape.of_columns * rough(column));
  f->b[i] += f->values[k] * rough(column + 1);
}

/* Two fields that diffuse, each a little with the other's gradient. */
static void fill_rows(fixture *f, system_shape shape) {
  for (int i = 0; i < f->rows; i++) {
    const int row = f->first_row + i, x = row % WIDTH / 2, y = row / WIDTH;
    const int steps[5] = {0, -2, 2, -WIDTH, WIDTH};
    const bool inside[5] = {true, x > 0, x<SIDE - 1, y> 0, y < SIDE - 1};
    f->offsets[i + 1] = f->offsets[i];
    f->b[i] = 0;
    for (int k = 0; k < 5; k++) {
      if (inside[k]) {
        const double value = k == 0 ? 4 : -1;
        add_entry(f, shape, i, row + steps[k], value);
        add_entry(f, shape, i, (row + steps[k]) ^ 1, shape.coupling * value);
      }
    }
  }
}

static fixture *system_of(system_shape shape, bool empty_rank_0) {
  fixture *f = make_fixture((grid){.width = WIDTH, .height = SIDE, .empty_rank_0 = empty_rank_0});
  fill_rows(f, shape);
  set(f, "number of equations", "2");
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  return f;
}

static bool uses_copy(const fixture *f) {
  return strstr(statistics_of(f).notes, "columns of the system") != NULL;
}

static void assert_scaled_solve(fixture *f) {
  assert_in_range(solve_again(f), 1, 9);
  assert_true(uses_copy(f));
}

TEST(only_a_symmetric_matrix_gets_cg) {
  const system_shape shapes[2] = {both_sides, columns};
  for (int k = 0; k < 2; k++) {
    fixture *f = system_of(shapes[k], false);
    assert_scaled_solve(f);
    assert_string_equal(statistics_of(f).krylov, k == 0 ? "cg" : "gmres");
    drop_fixture(f);
  }
}

TEST(the_magnitude_of_the_matrix_does_not_matter) {
  for (int exponent = -120; exponent <= 120; exponent += 240) {
    fixture *f = system_of(columns, false);
    scale_system(f, pow(10, exponent));
    assert_ok(rbamg_solver_update_values(f->solver, f->values));
    assert_scaled_solve(f);
    drop_fixture(f);
  }
}

TEST(an_unscaled_system_gets_no_copy) {
  fixture *f = system_of(unscaled, false);
  assert_in_range(solve_again(f), 1, 9);
  assert_false(uses_copy(f));
  drop_fixture(f);
}

TEST(the_cycle_and_the_exports_are_those_of_the_callers_matrix) {
  for (int empty_rank_0 = 0; empty_rank_0 < 2; empty_rank_0++) {
    fixture *f = system_of(columns, empty_rank_0);
    assert_ok(rbamg_solver_apply(f->solver, 1, f->b, f->x));
    assert_true(residual_of(f, f->b, f->x) < 0.1);
    assert_in_range(assert_product_is_next_level(f, 0), 1, f->global_rows - 1);
    assert_scaled_solve(f);
    drop_fixture(f);
  }
}

TEST(new_values_keep_the_scale) {
  const char *types[] = {"none", "S", "tP", "RP", "RAP", "full"};
  for (size_t k = 0; k < sizeof types / sizeof *types; k++) {
    fixture *f = system_of(both_sides, false);
    set(f, "reuse: type", types[k]);
    assert_scaled_solve(f);
    fill_rows(f, (system_shape){1, 1, 0.12});
    assert_ok(rbamg_solver_update_values(f->solver, f->values));
    assert_scaled_solve(f);
    drop_fixture(f);
  }
}

TEST(two_options_turn_it_off) {
  const char *settings[2][2] = {{"rbamg: block scaling", "off"},
                                {"rbamg: restriction", "invariant"}};
  for (int k = 0; k < 2; k++) {
    fixture *f = system_of(both_sides, false);
    set(f, settings[k][0], settings[k][1]);
    assert_ok(rbamg_solver_setup(f->solver));
    assert_false(uses_copy(f));
    drop_fixture(f);
  }
}

/* The steps reach past the search and the copy, into the first level. */
TEST(a_failed_allocation_leaks_nothing) {
  const long live = rbamg_live_allocations();
  fixture *f = system_of(columns, false);
  assert_setups_lack_memory(f, 0, 150);
  assert_scaled_solve(f);
  drop_fixture(f);
  assert_int_equal(rbamg_live_allocations(), live);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(only_a_symmetric_matrix_gets_cg),
      cmocka_unit_test(the_magnitude_of_the_matrix_does_not_matter),
      cmocka_unit_test(an_unscaled_system_gets_no_copy),
      cmocka_unit_test(the_cycle_and_the_exports_are_those_of_the_callers_matrix),
      cmocka_unit_test(new_values_keep_the_scale),
      cmocka_unit_test(two_options_turn_it_off),
      cmocka_unit_test(a_failed_allocation_leaks_nothing),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
