/* Short waves defeat the cycle, and the solve falls back on patches. */
#include "core/memory.h"
#include "fixtures.h"

static fixture *make_waves(int side, bool empty_rank_0) {
  fixture *f = make_fixture(
      (grid){.width = side, .height = side, .shift = -1.5, .empty_rank_0 = empty_rank_0});
  set(f, "coarse: max size", "50");
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  return f;
}

static bool has_note(const fixture *f, const char *words) {
  return strstr(statistics_of(f).notes, words) != NULL;
}

TEST(the_monitor_counts_on_and_later_solves_keep_the_patches) {
  fixture *f = make_waves(60, true);
  progress seen = {0};
  assert_ok(rbamg_solver_set_monitor(f->solver, watch_progress, &seen));
  const int iterations = solve_again(f);
  assert_in_range(iterations, 51, 200);
  assert_int_equal(seen.calls, iterations);
  assert_true(has_note(f, "fell back on patches"));
  assert_int_equal(solve_again(f), 1);
  assert_true(has_note(f, "not multigrid") && !has_note(f, "fell back"));
  assert_ok(rbamg_solver_apply(f->solver, 1, f->b, f->x));
  assert_true(residual_of(f, f->b, f->x) < 1e-8);
  drop_fixture(f);
}

TEST(an_export_does_not_lose_them) {
  fixture *f = make_waves(60, false);
  solve_again(f);
  rbamg_matrix exported;
  assert_ok(rbamg_solver_export(f->solver, 0, RBAMG_OPERATOR_A, &exported));
  assert_int_equal(exported.rows, f->rows);
  assert_fails(rbamg_solver_export(f->solver, 0, RBAMG_OPERATOR_P, &exported), RBAMG_ERROR_ARGUMENT,
               "coarsest");
  assert_int_equal(solve_again(f), 1);
  drop_fixture(f);
}

TEST(new_values_keep_them_under_reuse_only) {
  const char *types[] = {"none", "S", "RP", "full"};
  for (size_t k = 0; k < sizeof types / sizeof *types; k++) {
    fixture *f = make_waves(60, false);
    set(f, "reuse: type", types[k]);
    solve_again(f);
    scale_system(f, 3);
    assert_ok(rbamg_solver_update_values(f->solver, f->values));
    assert_int_equal(solve_again(f) > 1, k == 0);
    assert_int_equal(has_note(f, "fell back"), k == 0);
    drop_fixture(f);
  }
}

TEST(patches_overlap_beside_an_empty_rank) {
  fixture *f = make_fixture((grid){.width = 40, .height = 40, .wind = 1, .empty_rank_0 = true});
  set(f, "rbamg: patches", "alone");
  set(f, "rbamg: direct solve max size", "0");
  assert_in_range(solve(f), ranks > 2 ? 2 : 1, 12);
  assert_false(has_note(f, "no effect"));
  drop_fixture(f);
}

TEST(a_setup_without_memory_says_so) {
  const long live = rbamg_live_allocations();
  const char *most_gathered[] = {"0", "20000"};
  for (int k = 0; k < 2; k++) {
    fixture *f = make_waves(20, false);
    set(f, "rbamg: patches", "alone");
    set(f, "rbamg: direct solve max size", most_gathered[k]);
    int step = 0;
    for (rbamg_status status = RBAMG_ERROR_MEMORY; status != RBAMG_SUCCESS; step++) {
      rbamg_fail_allocation_after(rank == 0 ? step : -1);
      status = rbamg_solver_setup(f->solver);
      rbamg_fail_allocation_after(-1);
      assert_true(status == RBAMG_SUCCESS || status == RBAMG_ERROR_MEMORY);
    }
    assert_true(step > 12);
    solve_again(f);
    drop_fixture(f);
  }
  assert_int_equal(rbamg_live_allocations(), live);
}

TEST(a_solve_without_memory_for_them_goes_on) {
  const long live = rbamg_live_allocations();
  fixture *f = make_waves(40, false);
  set(f, "solver: max iterations", "120");
  int went_on = 0;
  rbamg_status status = RBAMG_ERROR_MEMORY;
  for (int step = 0; status != RBAMG_SUCCESS; step += 5) {
    assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
    assert_ok(rbamg_solver_setup(f->solver));
    memset(f->x, 0, (size_t)f->rows * sizeof *f->x);
    rbamg_fail_allocation_after(rank == 0 ? step : -1);
    status = rbamg_solver_solve(f->solver, 1, f->b, f->x);
    rbamg_fail_allocation_after(-1);
    if (status == RBAMG_NOT_CONVERGED) {
      assert_true(has_note(f, "no memory for them") && statistics_of(f).levels > 1);
      went_on++;
    } else {
      assert_true(status == RBAMG_SUCCESS || status == RBAMG_ERROR_MEMORY);
    }
  }
  assert_true(went_on > 1);
  drop_fixture(f);
  assert_int_equal(rbamg_live_allocations(), live);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_monitor_counts_on_and_later_solves_keep_the_patches),
      cmocka_unit_test(an_export_does_not_lose_them),
      cmocka_unit_test(new_values_keep_them_under_reuse_only),
      cmocka_unit_test(patches_overlap_beside_an_empty_rank),
      cmocka_unit_test(a_setup_without_memory_says_so),
      cmocka_unit_test(a_solve_without_memory_for_them_goes_on)};
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
