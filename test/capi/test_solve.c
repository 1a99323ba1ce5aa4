/* Solving, applying and inspecting. */
#include "fixtures.h"

static const grid poisson = {.width = 40, .height = 40};
static const grid convection = {.width = 40, .height = 40, .wind = 3};

static void assert_solves_with(grid shape, double factor, const char *method) {
  fixture *f = make_fixture(shape);
  scale_system(f, factor);
  assert_in_range(solve(f), 2, 15);
  assert_string_equal(statistics_of(f).krylov, method);
  assert_string_equal(statistics_of(f).diagnosis, "");
  drop_fixture(f);
}

TEST(auto_takes_cg_where_the_matrix_is_symmetric_definite) {
  assert_solves_with(poisson, 1, "cg");
  assert_solves_with(poisson, -1, "cg");
  assert_solves_with(convection, 1, "gmres");
}

TEST(gmres_takes_over_when_cg_breaks_down) {
  fixture *f = make_fixture((grid){.width = 20, .height = 20, .shift = -1});
  set(f, "coarse: max size", "20");
  set(f, "solver: restart", "400");
  solve(f);
  assert_string_equal(statistics_of(f).krylov, "gmres");
  assert_has(statistics_of(f).notes, "CG broke down");
  set(f, "solver: krylov", "cg");
  memset(f->x, 0, (size_t)f->rows * sizeof *f->x);
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), RBAMG_NOT_CONVERGED, "try gmres");
  assert_int_equal(statistics_of(f).reason, RBAMG_REASON_BREAKDOWN);
  assert_true(residual_of(f, f->b, f->x) <= 1 + 1e-12);
  drop_fixture(f);
}

TEST(every_method_converges_at_every_scale) {
  const char *methods[] = {"cg", "gmres", "bicgstab", "none"};
  const double factors[][2] = {{1, 1}, {1e-100, 1}, {1e100, 1}, {1e100, 1e-100}, {1, 1e200}};
  for (int m = 0; m < 4; m++) {
    int unscaled = 0;
    for (int s = 0; s < 5; s++) {
      fixture *f = make_fixture(poisson);
      scale_system(f, factors[s][0]);
      for (int i = 0; i < f->rows; i++) {
        f->b[i] *= factors[s][1];
      }
      set(f, "solver: krylov", methods[m]);

      const int iterations = solve(f);
      unscaled = s == 0 ? iterations : unscaled;
      assert_in_range(iterations, unscaled - 1, unscaled + 1);
      assert_string_equal(statistics_of(f).krylov, methods[m]);
      drop_fixture(f);
    }
  }
}

TEST(gmres_refines_an_iterate_whose_residual_rounding_has_raised) {
  fixture *f = make_fixture(poisson);
  for (int i = 0; i < f->rows; i++) {
    const double factor = pow(1e5, rough(f->first_row + i));
    for (int64_t k = f->offsets[i]; k < f->offsets[i + 1]; k++) {
      f->values[k] *= factor;
    }
    f->b[i] = 1;
  }
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), RBAMG_NOT_CONVERGED, "rounding");
  assert_true(residual_of(f, f->b, f->x) < 1e-3);
  drop_fixture(f);
}

TEST(gmres_restarts_and_reaches_rounding) {
  fixture *f = make_fixture(convection);
  set(f, "solver: tolerance", "1e-14");
  const int unbroken = solve(f);
  assert_in_range(unbroken, 4, 26);
  set(f, "solver: restart", "2");
  assert_in_range(solve_again(f), unbroken, 2 * unbroken);
  set(f, "solver: tolerance", "1e-20");
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), RBAMG_NOT_CONVERGED, "rounding");
  assert_true(residual_of(f, f->b, f->x) < 1e-14);
  drop_fixture(f);
}

TEST(the_guess_is_used_and_zero_needs_no_iteration) {
  fixture *f = make_fixture(poisson);
  solve(f);
  assert_ok(rbamg_solver_solve(f->solver, 1, f->b, f->x));
  assert_int_equal(statistics_of(f).iterations, 0);
  scale_system(f, 0);
  assert_ok(rbamg_solver_solve(f->solver, 1, f->b, f->x));
  assert_true(statistics_of(f).relative_residual == 0);
  for (int i = 0; i < f->rows; i++) {
    assert_true(f->x[i] == 0);
  }
  drop_fixture(f);
}

TEST(several_right_hand_sides_are_solved_and_preconditioned) {
  fixture *f = make_fixture(convection);
  double *second_b = f->b + f->rows;
  double *second_x = f->x + f->rows;
  for (int i = 0; i < f->rows; i++) {
    second_b[i] = 1;
  }
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_ok(rbamg_solver_solve(f->solver, 2, f->b, f->x));
  assert_true(residual_of(f, f->b, f->x) <= 1e-8 && residual_of(f, second_b, second_x) <= 1e-8);
  for (int i = 0; i < 2 * f->rows; i++) {
    f->x[i] = NAN;
  }
  assert_ok(rbamg_solver_apply(f->solver, 2, f->b, f->x));
  const double after_one_cycle = residual_of(f, f->b, f->x);
  assert_true(after_one_cycle < 0.3);
  assert_ok(rbamg_solver_apply(f->solver, 1, second_b, f->x));
  assert_memory_equal(f->x, second_x, (size_t)f->rows * sizeof *f->x);

  set(f, "solver: krylov", "none");
  set(f, "solver: max iterations", "1");
  memset(f->x, 0, (size_t)f->rows * sizeof *f->x);
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), RBAMG_NOT_CONVERGED, "limit of 1");
  assert_int_equal(statistics_of(f).reason, RBAMG_REASON_MAX_ITERATIONS);
  assert_true(residual_of(f, f->b, f->x) == after_one_cycle);
  drop_fixture(f);
}

TEST(the_monitor_sees_every_iteration) {
  for (int wind = 0; wind < 2; wind++) {
    fixture *f = make_fixture(wind ? convection : poisson);
    progress seen = {0, 1};
    assert_ok(rbamg_solver_set_monitor(f->solver, watch_progress, &seen));
    const int iterations = solve(f);
    assert_int_equal(seen.calls, iterations);
    assert_true(fabs(seen.last / statistics_of(f).relative_residual - 1) < 1e-3);
    drop_fixture(f);
  }
}

TEST(exported_operators_multiply_to_the_coarse_one) {
  fixture *f = make_fixture(poisson);
  solve(f);
  const int rows = assert_product_is_next_level(f, 0);

  const rbamg_statistics statistics = statistics_of(f);
  rbamg_level_statistics level = {0};
  double nonzeros = 0;
  for (int l = statistics.levels - 1; l >= 0; l--) {
    assert_ok(rbamg_solver_get_level(f->solver, l, &level));
    assert_true(l != 1 || level.rows == rows);
    nonzeros += (double)level.nonzeros;
  }
  assert_true(level.rows == 1600 && level.nonzeros == 7840 && level.ranks == ranks);
  assert_true(fabs(statistics.operator_complexity - nonzeros / 7840) < 1e-12);
  assert_true(statistics.setup_seconds > 0 && statistics.solve_seconds > 0);
  drop_fixture(f);
}

TEST(a_prescribed_splitting_is_used) {
  fixture *f = make_fixture(poisson);
  int given[1600], used[1600];
  for (int i = 0; i < f->rows; i++) {
    given[i] = (f->first_row + i) % 2;
  }
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_ok(rbamg_solver_set_splitting(f->solver, given));
  assert_ok(rbamg_solver_export_splitting(f->solver, 0, used));
  assert_memory_equal(given, used, (size_t)f->rows * sizeof *given);
  assert_ok(rbamg_solver_set_splitting(f->solver, NULL));
  assert_ok(rbamg_solver_export_splitting(f->solver, 0, used));
  assert_memory_not_equal(given, used, (size_t)f->rows * sizeof *given);
  drop_fixture(f);
}

TEST(solvers_on_other_communicators_live_side_by_side) {
  fixture *shared = make_fixture(poisson);
  const int first = solve(shared);
  const int world[2] = {rank, ranks};
  rank = 0;
  ranks = 1;
  fixture *own = make_fixture((grid){.width = 20 + world[0], .height = 20});
  rank = world[0];
  ranks = world[1];
  assert_ok(rbamg_solver_destroy(&own->solver));
  assert_ok(rbamg_solver_create(MPI_COMM_SELF, &own->solver));
  assert_ok(rbamg_solver_set_matrix(own->solver, &own->matrix));
  assert_ok(rbamg_solver_solve(own->solver, 1, own->b, own->x));
  assert_true(fabs(own->x[7] - rough(7)) < 1e-6);
  assert_int_equal(solve_again(shared), first);
  drop_fixture(shared);
  drop_fixture(own);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(auto_takes_cg_where_the_matrix_is_symmetric_definite),
      cmocka_unit_test(gmres_takes_over_when_cg_breaks_down),
      cmocka_unit_test(every_method_converges_at_every_scale),
      cmocka_unit_test(gmres_refines_an_iterate_whose_residual_rounding_has_raised),
      cmocka_unit_test(gmres_restarts_and_reaches_rounding),
      cmocka_unit_test(the_guess_is_used_and_zero_needs_no_iteration),
      cmocka_unit_test(several_right_hand_sides_are_solved_and_preconditioned),
      cmocka_unit_test(the_monitor_sees_every_iteration),
      cmocka_unit_test(exported_operators_multiply_to_the_coarse_one),
      cmocka_unit_test(a_prescribed_splitting_is_used),
      cmocka_unit_test(solvers_on_other_communicators_live_side_by_side),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
