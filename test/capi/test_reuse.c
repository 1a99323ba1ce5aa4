/* Setting up again for new values. */
#include "fixtures.h"

static const grid convection = {.width = 40, .height = 40, .wind = 3};

/* To another stencil on the same grid. */
static void change_to(fixture *f, grid shape) {
  fixture *next = make_fixture(shape);
  memcpy(f->values, next->values, (size_t)f->offsets[f->rows] * sizeof *f->values);
  drop_fixture(next);
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
}

TEST(new_values_are_solved_under_every_kind_of_reuse) {
  const char *kinds[] = {"none", "S", "tP", "RP", "RAP", "full"};
  for (int k = 0; k < 12; k++) {
    fixture *f = make_fixture(convection);
    set(f, "reuse: type", kinds[k / 2]);
    set(f, "smoother: type", k % 2 ? "RELAXATION" : "RBAMG");
    const int first = solve(f);
    for (int again = 0; again < 2; again++) {
      change_to(f, (grid){.width = 40, .height = 40, .wind = 3.3, .shift = 0.01});
      assert_in_range(solve_again(f), 2, 2 * first + 2);
    }
    drop_fixture(f);
  }
}

TEST(the_last_level_follows_the_waves_through_a_sweep_of_frequencies) {
  const char *kinds[] = {"S", "RP"};
  const double shifts[] = {-0.06, 0, -0.06};
  for (int k = 0; k < 2; k++) {
    fixture *f = make_fixture((grid){.width = 80, .height = 80});
    set(f, "reuse: type", kinds[k]);
    solve(f);
    const int all_levels = statistics_of(f).levels;
    for (int step = 0; step < 3; step++) {
      change_to(f, (grid){.width = 80, .height = 80, .shift = shifts[step]});
      assert_in_range(solve_again(f), 2, 25);
      const bool has_waves = shifts[step] < 0;
      assert_int_equal(statistics_of(f).levels < all_levels, has_waves);
      assert_int_equal(strstr(statistics_of(f).notes, "its waves") != NULL, has_waves);
      assert_int_equal(strstr(statistics_of(f).notes, "coarsening ended") != NULL, has_waves);
    }
    drop_fixture(f);
  }
}

TEST(a_step_that_outgrows_relaxation_gets_coarse_levels_under_reuse) {
  const double shifts[] = {1, 0.01, 2};
  fixture *f = make_fixture((grid){.width = 150, .height = 150, .shift = 2});
  set(f, "reuse: type", "RP");
  solve(f);
  for (int step = 0; step < 3; step++) {
    change_to(f, (grid){.width = 150, .height = 150, .shift = shifts[step]});
    assert_in_range(solve_again(f), 2, 9);
    assert_int_equal(statistics_of(f).levels > 1, step > 0);
  }
  drop_fixture(f);
}

TEST(a_note_does_not_outlive_the_values_that_caused_it) {
  const char *settings[][2] = {
      {"rbamg: execution", "host"},
      {"rbamg: execution", "kokkos"},
      {"coarse: max size", "1000"},
      {"multigrid algorithm", "sa"},
  };
  const grid singular = {.width = 26, .height = 26, .neumann = true};
  grid regular = singular;
  regular.shift = 0.1;
  for (size_t k = 0; k < sizeof settings / sizeof *settings; k++) {
    fixture *f = make_fixture(singular);
    set(f, "reuse: type", "S");
    set(f, "coarse: type", "RBAMG");
    set(f, "coarse: max size", "100");
    set(f, settings[k][0], settings[k][1]);
    solve(f);
    assert_has(statistics_of(f).notes, "singular");
    change_to(f, regular);
    solve_again(f);
    assert_null(strstr(statistics_of(f).notes, "singular"));
    drop_fixture(f);
  }
}

TEST(a_small_mass_matrix_leaves_nothing_to_keep) {
  const char *kinds[] = {"tP", "RP", "RAP", "full"};
  for (int k = 0; k < 8; k++) {
    fixture *f = make_fixture((grid){.width = 40, .height = 40, .shift = 100});
    set(f, "reuse: type", kinds[k / 2]);
    set(f, "rbamg: execution", k % 2 ? "kokkos" : "host");
    solve(f);
    assert_int_equal(statistics_of(f).levels, 1);
    change_to(f, (grid){.width = 40, .height = 40});
    assert_in_range(solve_again(f), 2, 9);
    drop_fixture(f);
  }
}

static fixture *solved_diffusion(const char *reuse) {
  fixture *f = make_fixture((grid){.width = 100, .height = 100});
  set(f, "reuse: type", reuse);
  solve(f);
  return f;
}

/* Which leaves a kept restriction of no use. */
static void scale_rows(fixture *f) {
  for (int i = 0; i < f->rows; i++) {
    const double factor = pow(1000, rough(f->first_row + i));
    f->b[i] *= factor;
    for (int64_t k = f->offsets[i]; k < f->offsets[i + 1]; k++) {
      f->values[k] *= factor;
    }
  }
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
}

static bool was_set_up_anew(const fixture *f) {
  return strstr(statistics_of(f).notes, "set up anew") != NULL;
}

TEST(a_solve_replaces_a_hierarchy_that_has_grown_useless) {
  const char *kinds[] = {"RP", "RAP", "full"};
  const char *methods[] = {"auto", "bicgstab", "none"};
  for (int k = 0; k < 9; k++) {
    fixture *f = solved_diffusion(kinds[k / 3]);
    set(f, "solver: krylov", methods[k % 3]);
    scale_rows(f);
    progress seen = {0, 1};
    assert_ok(rbamg_solver_set_monitor(f->solver, watch_progress, &seen));
    assert_in_range(solve_again(f), 2, 65);
    assert_true(was_set_up_anew(f));
    assert_int_equal(seen.calls, statistics_of(f).iterations);

    assert_ok(rbamg_solver_update_values(f->solver, f->values));
    assert_in_range(solve_again(f), 2, 12);
    assert_false(was_set_up_anew(f));
    drop_fixture(f);
  }
}

TEST(a_diverging_cycle_does_not_spoil_the_solve_that_replaces_it) {
  fixture *f = solved_diffusion("RAP");
  set(f, "solver: krylov", "none");
  scale_system(f, 100);
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  assert_in_range(solve_again(f), 2, 65);
  assert_true(was_set_up_anew(f));
  drop_fixture(f);
}

TEST(later_right_hand_sides_get_the_new_hierarchy_and_exports_outlast_it) {
  fixture *f = solved_diffusion("RAP");
  scale_rows(f);
  rbamg_matrix A;
  assert_ok(rbamg_solver_export(f->solver, 0, RBAMG_OPERATOR_A, &A));
  for (int i = 0; i < f->rows; i++) {
    f->b[f->rows + i] = -2 * f->b[i];
    f->x[i] = 0;
  }
  assert_ok(rbamg_solver_solve(f->solver, 2, f->b, f->x));
  assert_true(residual_of(f, f->b, f->x) <= 1e-8);
  assert_true(residual_of(f, f->b + f->rows, f->x + f->rows) <= 1e-8);
  assert_true(was_set_up_anew(f));
  assert_null(strstr(strstr(statistics_of(f).notes, "anew") + 1, "anew"));
  assert_int_equal(A.offsets[A.rows], f->offsets[f->rows]);
  drop_fixture(f);
}

TEST(a_low_iteration_limit_keeps_the_hierarchy_and_the_diagnosis_names_it) {
  fixture *f = solved_diffusion("RAP");
  set(f, "solver: max iterations", "30");
  scale_rows(f);
  memset(f->x, 0, (size_t)f->rows * sizeof *f->x);
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), RBAMG_NOT_CONVERGED, "reuse: type");
  assert_int_equal(statistics_of(f).iterations, 30);
  assert_false(was_set_up_anew(f));
  drop_fixture(f);
}

TEST(a_tolerance_out_of_reach_costs_no_setup) {
  /* The terms of A x are so much larger than a smooth b that its floor lies above 1e-9. */
  fixture *f = make_fixture((grid){.width = 20000, .height = 1, .neumann = true, .shift = 1e-8});
  set(f, "reuse: type", "RAP");
  solve(f);
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  for (int i = 0; i < f->rows; i++) {
    f->b[i] = 1 + rough(f->first_row + i) / 2;
  }
  set(f, "solver: tolerance", "1e-10");
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), RBAMG_NOT_CONVERGED, "rounding");
  assert_true(statistics_of(f).relative_residual > 1e-9);
  assert_false(was_set_up_anew(f));
  drop_fixture(f);
}

TEST(a_step_that_failed_does_not_hold_up_the_next) {
  fixture *f = make_fixture((grid){.width = 100, .height = 100, .shift = -1.5});
  set(f, "reuse: type", "RAP");
  set(f, "coarse: max size", "200");
  set(f, "solver: max iterations", "60");
  set(f, "rbamg: patches", "off");
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), RBAMG_NOT_CONVERGED, "");
  change_to(f, (grid){.width = 100, .height = 100});
  solve_again(f);
  assert_true(was_set_up_anew(f));
  drop_fixture(f);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(new_values_are_solved_under_every_kind_of_reuse),
      cmocka_unit_test(the_last_level_follows_the_waves_through_a_sweep_of_frequencies),
      cmocka_unit_test(a_step_that_outgrows_relaxation_gets_coarse_levels_under_reuse),
      cmocka_unit_test(a_note_does_not_outlive_the_values_that_caused_it),
      cmocka_unit_test(a_small_mass_matrix_leaves_nothing_to_keep),
      cmocka_unit_test(a_solve_replaces_a_hierarchy_that_has_grown_useless),
      cmocka_unit_test(a_diverging_cycle_does_not_spoil_the_solve_that_replaces_it),
      cmocka_unit_test(later_right_hand_sides_get_the_new_hierarchy_and_exports_outlast_it),
      cmocka_unit_test(a_low_iteration_limit_keeps_the_hierarchy_and_the_diagnosis_names_it),
      cmocka_unit_test(a_tolerance_out_of_reach_costs_no_setup),
      cmocka_unit_test(a_step_that_failed_does_not_hold_up_the_next),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
