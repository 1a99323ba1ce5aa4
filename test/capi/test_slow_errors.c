/* A slender truss without its rigid-body modes is set up again, with its slowest errors. */
#include "core/memory.h"
#include "fixtures.h"

enum { DEPTH = 5, LENGTH = 240 };

/* Bars join each node to its eight neighbours, and those of the first end to a wall. */
static void fill_row(fixture *f, int i, double stiffness) {
  const int node = (f->first_row + i) / 2, field = (f->first_row + i) % 2;
  int64_t next = f->offsets[i];
  double own[2] = {0, 0};
  for (int k = 0; k < 9; k++) {
    const int step[2] = {k / 3 - 1, k % 3 - 1}, x = node / DEPTH + step[0],
              y = node % DEPTH + step[1];
    for (int c = 0; c < 2 && k != 4 && x < LENGTH && y >= 0 && y < DEPTH; c++) {
      const double bar = step[field] * step[c] * (step[0] * step[1] != 0 ? stiffness : 1);
      own[c] += bar;
      f->columns[next] = 2 * (x * DEPTH + y) + c;
      f->values[next] = -bar;
      next += x >= 0;
    }
  }
  for (int c = 0; c < 2; c++) {
    f->columns[next] = 2 * node + c;
    f->values[next++] = own[c];
  }
  f->offsets[i + 1] = next;
}

static void fill_rows(fixture *f, double stiffness) {
  for (int i = 0; i < f->rows; i++) {
    fill_row(f, i, stiffness);
    f->b[i] = 0;
    for (int64_t k = f->offsets[i]; k < f->offsets[i + 1]; k++) {
      f->b[i] += f->values[k] * rough(f->columns[k]);
    }
  }
}

static fixture *make_beam(const char *fitting, bool empty_rank_0) {
  fixture *f =
      make_fixture((grid){.width = 2 * DEPTH, .height = LENGTH, .empty_rank_0 = empty_rank_0});
  fill_rows(f, 0.5);
  set(f, "number of equations", "2");
  set(f, "rbamg: fit slow errors", fitting);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  return f;
}

static bool is_fitted(const fixture *f) {
  return strstr(statistics_of(f).notes, "set up a second time") != NULL;
}

TEST(on_fits_at_once_and_off_never) {
  fixture *on = make_beam("on", true), *off = make_beam("off", false);
  assert_ok(rbamg_solver_setup(on->solver));
  assert_true(is_fitted(on));
  assert_in_range(solve_again(on), 1, 30);
  for (int again = 0; again < 4; again++) {
    assert_in_range(solve_again(off), 90, 200);
  }
  assert_false(is_fitted(off));
  drop_fixture(on);
  drop_fixture(off);
}

TEST(solves_that_add_up_to_the_price_bring_the_fit) {
  fixture *f = make_beam("auto", false);
  solve_again(f);
  assert_false(is_fitted(f));
  for (int again = 0; again < 3; again++) {
    solve_again(f);
  }
  assert_true(is_fitted(f));
  assert_in_range(solve_again(f), 1, 30);
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  solve_again(f);
  assert_false(is_fitted(f));
  drop_fixture(f);
}

TEST(a_solve_that_would_reach_its_limit_is_rescued) {
  fixture *f = make_beam("auto", false);
  progress seen = {0};
  assert_ok(rbamg_solver_set_monitor(f->solver, watch_progress, &seen));
  set(f, "solver: max iterations", "75");
  const int iterations = solve_again(f);
  assert_true(is_fitted(f));
  assert_int_equal(seen.calls, iterations);
  drop_fixture(f);
}

TEST(an_export_is_of_the_fitted_hierarchy) {
  fixture *f = make_beam("auto", false);
  set(f, "solver: max iterations", "75");
  solve_again(f);
  const int fitted = solve_again(f);
  rbamg_level_statistics level;
  assert_ok(rbamg_solver_get_level(f->solver, 1, &level));
  assert_int_equal(assert_product_is_next_level(f, 0), level.rows);
  assert_int_equal(solve_again(f), fitted);
  drop_fixture(f);
}

TEST(reuse_keeps_the_errors) {
  const char *types[] = {"S", "tP", "RP", "RAP", "full"};
  for (size_t k = 0; k < sizeof types / sizeof *types; k++) {
    fixture *f = make_beam("auto", false);
    set(f, "reuse: type", types[k]);
    for (int step = 0; step < 6; step++) {
      fill_rows(f, 0.5 + 0.005 * step);
      assert_ok(rbamg_solver_update_values(f->solver, f->values));
      assert_in_range(solve_again(f), 1, step < 4 ? 200 : 35);
    }
    drop_fixture(f);
  }
}

TEST(a_failed_allocation_leaves_the_solver_usable) {
  const long live = rbamg_live_allocations();
  fixture *f = make_beam("auto", false);
  set(f, "solver: max iterations", "75");
  int failures = 0;
  for (int step = 0; !is_fitted(f); step += 1 + step / 6) {
    assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
    assert_ok(rbamg_solver_setup(f->solver));
    memset(f->x, 0, (size_t)f->rows * sizeof *f->x);
    rbamg_fail_allocation_after(rank == 0 ? step : -1);
    const rbamg_status status = rbamg_solver_solve(f->solver, 1, f->b, f->x);
    rbamg_fail_allocation_after(-1);
    assert_true(status == RBAMG_SUCCESS || status == RBAMG_ERROR_MEMORY);
    failures += status != RBAMG_SUCCESS;
  }
  assert_true(failures > 20);
  assert_in_range(solve_again(f), 1, 30);
  drop_fixture(f);
  assert_int_equal(rbamg_live_allocations(), live);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(on_fits_at_once_and_off_never),
      cmocka_unit_test(solves_that_add_up_to_the_price_bring_the_fit),
      cmocka_unit_test(a_solve_that_would_reach_its_limit_is_rescued),
      cmocka_unit_test(an_export_is_of_the_fitted_hierarchy),
      cmocka_unit_test(reuse_keeps_the_errors),
      cmocka_unit_test(a_failed_allocation_leaves_the_solver_usable)};
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
