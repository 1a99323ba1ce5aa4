/* Upwind DG is scaled by its elements, and the caller must not be able to tell. */
#include "core/memory.h"
#include "failed_setups.h"
#include "fixtures.h"

/* Three ranks cut elements of this grid in two. */
enum { SIDE = 25, SIZE = 4 };

static void add_entry(fixture *f, int i, int column, double value) {
  if (value == 0) {
    return;
  }
  const int64_t k = f->offsets[i + 1]++;
  f->columns[k] = column;
  f->values[k] = value;
  f->b[i] += value * rough(column);
}

/* Linear functions on a line: their mass, and the transport within an element and into it. */
typedef struct {
  double mass[2][2], own[2][2], inflow[2][2];
} basis;

static const basis nodal = {{{2, 1}, {1, 2}}, {{0.5, 0.5}, {-0.5, 0.5}}, {{0, -1}, {0, 0}}};
static const basis modal = {{{3, 0}, {0, 1}}, {{1, 1}, {-1, 1}}, {{-1, -1}, {1, 1}}};

/* Bilinear elements in a wind of (1, across). */
static void fill_rows(fixture *f, const basis *in, double across) {
  for (int i = 0; i < f->rows; i++) {
    const int row = f->first_row + i, element = row / SIZE, x = row % 2, y = row / 2 % 2;
    f->offsets[i + 1] = f->offsets[i];
    f->b[i] = 0;
    for (int c = 0; c < SIZE; c++) {
      const double of_x = in->mass[y][c / 2], of_y = across * in->mass[x][c % 2];
      add_entry(f, i, element * SIZE + c, in->own[x][c % 2] * of_x + in->own[y][c / 2] * of_y);
      if (element % SIDE > 0) {
        add_entry(f, i, (element - 1) * SIZE + c, in->inflow[x][c % 2] * of_x);
      }
      if (element >= SIDE) {
        add_entry(f, i, (element - SIDE) * SIZE + c, in->inflow[y][c / 2] * of_y);
      }
    }
  }
}

static fixture *advection(bool empty_rank_0) {
  fixture *f =
      make_fixture((grid){.width = SIZE * SIDE, .height = SIDE, .empty_rank_0 = empty_rank_0});
  fill_rows(f, &nodal, 0.6);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  return f;
}

static void assert_scaled_solve(fixture *f, int most_iterations) {
  assert_in_range(solve_again(f), 1, most_iterations);
  assert_has(statistics_of(f).notes, "inverse diagonal blocks");
}

TEST(the_cycle_inverts_the_callers_matrix) {
  fixture *f = advection(false);
  assert_scaled_solve(f, 8);
  double *single = calloc((size_t)f->rows, sizeof *single);
  assert_non_null(single);
  for (int i = 0; i < f->rows; i++) {
    f->b[f->rows + i] = -2 * f->b[i];
  }
  assert_ok(rbamg_solver_apply(f->solver, 1, f->b, single));
  assert_ok(rbamg_solver_apply(f->solver, 2, f->b, f->x));
  assert_true(residual_of(f, f->b, single) < 0.1);
  for (int i = 0; i < f->rows; i++) {
    assert_true(f->x[i] == single[i] && f->x[f->rows + i] == -2 * single[i]);
  }
  free(single);
  drop_fixture(f);
}

TEST(exports_are_a_hierarchy_of_the_callers_matrix) {
  for (int empty_rank_0 = 0; empty_rank_0 < 2; empty_rank_0++) {
    fixture *f = advection(empty_rank_0);
    for (int i = 0; i < f->rows; i++) {
      f->x[i] = rough(f->first_row + i);
    }
    int rows = 0;
    double *b = times(f, 0, RBAMG_OPERATOR_A, whole_vector(f->rows, f->x), &rows);
    for (int i = 0; i < f->rows; i++) {
      assert_true(fabs(b[f->first_row + i] - f->b[i]) < 1e-13);
    }
    free(b);
    assert_in_range(assert_product_is_next_level(f, 0), 1, rows - 1);
    assert_scaled_solve(f, 8);
    drop_fixture(f);
  }
}

TEST(new_values_are_scaled_anew) {
  const char *types[] = {"none", "S", "RP", "RAP", "full"};
  for (size_t k = 0; k < sizeof types / sizeof *types; k++) {
    fixture *f = advection(false);
    set(f, "reuse: type", types[k]);
    assert_scaled_solve(f, 8);
    fill_rows(f, &nodal, 0.7);
    scale_system(f, 8);
    assert_ok(rbamg_solver_update_values(f->solver, f->values));
    assert_scaled_solve(f, 12);
    drop_fixture(f);
  }
}

TEST(modal_elements_are_scaled_where_the_ranks_own_them_whole) {
  fixture *f = make_fixture((grid){.width = SIZE * SIDE, .height = 24});
  fill_rows(f, &modal, 0.6);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  set(f, "reuse: type", "RP");
  assert_scaled_solve(f, 18);
  assert_has(statistics_of(f).notes, "4 modes");
  assert_in_range(assert_product_is_next_level(f, 0), 1, SIZE * SIDE * 24 - 1);
  fill_rows(f, &modal, 0.7);
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  assert_scaled_solve(f, 20);
  drop_fixture(f);
}

TEST(the_option_turns_it_off_and_on_again) {
  fixture *f = advection(false);
  const int scaled = solve_again(f);
  set(f, "rbamg: block scaling", "off");
  assert_true(solve_again(f) > scaled);
  assert_null(strstr(statistics_of(f).notes, "elements"));
  set(f, "rbamg: block scaling", "auto");
  assert_int_equal(solve_again(f), scaled);
  drop_fixture(f);
}

TEST(a_failed_allocation_leaks_nothing) {
  const long live = rbamg_live_allocations();
  fixture *f = advection(false);
  assert_setups_lack_memory(f, 0, 30);
  rbamg_matrix R;
  assert_ok(rbamg_solver_export(f->solver, 0, RBAMG_OPERATOR_R, &R));
  for (int step = 0; step < 30; step++) {
    rbamg_fail_allocation_after(rank == 0 ? step : -1);
    assert_fails(rbamg_solver_export(f->solver, 0, RBAMG_OPERATOR_R, &R), RBAMG_ERROR_MEMORY,
                 "memory");
  }
  rbamg_fail_allocation_after(-1);
  assert_scaled_solve(f, 8);
  drop_fixture(f);
  assert_int_equal(rbamg_live_allocations(), live);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_cycle_inverts_the_callers_matrix),
      cmocka_unit_test(exports_are_a_hierarchy_of_the_callers_matrix),
      cmocka_unit_test(new_values_are_scaled_anew),
      cmocka_unit_test(modal_elements_are_scaled_where_the_ranks_own_them_whole),
      cmocka_unit_test(the_option_turns_it_off_and_on_again),
      cmocka_unit_test(a_failed_allocation_leaks_nothing),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
