/* Valid matrices of unusual kinds, and unusual ways to hand one over. */
#include "fixtures.h"

enum { SIDE = 30, ROWS = SIDE * SIDE };
static const grid convection = {.width = SIDE, .height = SIDE, .wind = 2};

static void assert_rough_solution(const fixture *f) {
  for (int i = 0; i < f->rows; i++) {
    assert_true(fabs(f->x[i] - rough(f->first_row + i)) < 1e-5);
  }
}

static void assert_solved_as_given(fixture *f) {
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_ok(rbamg_solver_solve(f->solver, 1, f->b, f->x));
  assert_rough_solution(f);
}

TEST(base_one) {
  fixture *f = make_fixture(convection);
  for (int64_t k = 0; k < f->offsets[f->rows]; k++) {
    f->columns[k]++;
  }
  for (int i = 0; i <= f->rows; i++) {
    f->offsets[i]++;
  }
  f->matrix.base = 1;
  assert_solved_as_given(f);
  drop_fixture(f);
}

static int64_t scattered_id(int64_t row) {
  return (row * 7 % ROWS - 5) * INT64_C(1000000007000);
}

TEST(indices_in_any_order_with_gaps_and_past_32_bits) {
  fixture *f = make_fixture(convection);
  const int plain = solve(f);
  int64_t ids[ROWS];
  for (int i = 0; i < f->rows; i++) {
    ids[i] = scattered_id(f->first_row + i);
    f->x[i] = 0;
  }
  for (int64_t k = 0; k < f->offsets[f->rows]; k++) {
    f->columns[k] = scattered_id(f->columns[k]);
  }
  f->matrix.row_ids = ids;
  assert_solved_as_given(f);
  assert_int_equal(statistics_of(f).iterations, plain);
  drop_fixture(f);
}

TEST(sorted_unsorted_and_repeated_columns_side_by_side) {
  fixture *f = make_fixture(convection);
  const fixture *plain = make_fixture(convection);
  int64_t end = 0;
  for (int i = 0; i < f->rows; i++) {
    const int copies = 1 + (i % 3 == 1);
    for (int pass = 0; pass < 2 * copies; pass++) {
      /* Entries left of the diagonal, then the others; but every third row the other way. */
      const bool left = (pass % 2 == 0) != (i % 3 == 2);
      for (int64_t k = plain->offsets[i]; k < plain->offsets[i + 1]; k++) {
        if ((plain->columns[k] < f->first_row + i) == left) {
          f->columns[end] = plain->columns[k];
          f->values[end++] = plain->values[k] / copies;
        }
      }
    }
    f->offsets[i + 1] = end;
  }
  solve(f);
  assert_rough_solution(f);
  rbamg_level_statistics level;
  assert_ok(rbamg_solver_get_level(f->solver, 0, &level));
  assert_int_equal(level.nonzeros, 5 * ROWS - 4 * SIDE);
  scale_system(f, 3);
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  solve_again(f);
  assert_rough_solution(f);
  drop_fixture((fixture *)plain);
  drop_fixture(f);
}

TEST(an_empty_first_rank_may_pass_null) {
  fixture *f = make_fixture((grid){.width = SIDE, .height = SIDE, .empty_rank_0 = true});
  const rbamg_matrix nothing = {0};
  assert_ok(rbamg_solver_set_matrix(f->solver, f->rows ? &f->matrix : &nothing));
  assert_ok(rbamg_solver_solve(f->solver, 1, f->rows ? f->b : NULL, f->rows ? f->x : NULL));
  assert_rough_solution(f);
  assert_in_range(statistics_of(f).iterations, 2, 10);
  drop_fixture(f);
}

TEST(fewer_rows_than_ranks_are_a_direct_solve_and_say_so) {
  for (int rows = 1; rows <= 2; rows++) {
    fixture *f = make_fixture((grid){.width = rows, .height = 1});
    assert_int_equal(solve(f), 1);
    assert_int_equal(statistics_of(f).levels, 1);
    assert_has(statistics_of(f).notes, "direct solve");
    drop_fixture(f);
  }
}

TEST(a_large_diagonal_matrix) {
  fixture *f = make_fixture((grid){.width = 250, .height = 200, .uncoupled = true});
  assert_in_range(solve(f), 1, 2);
  drop_fixture(f);
}

TEST(a_consistent_neumann_problem_with_any_coarse_solver) {
  const char *sizes[] = {"30", "500", "1000"};
  for (int s = 0; s < 3; s++) {
    fixture *f = make_fixture((grid){.width = 26, .height = 26, .neumann = true});
    set(f, "coarse: max size", sizes[s]);
    assert_in_range(solve(f), 1, 10);
    assert_has(statistics_of(f).notes, "singular");
    assert_string_equal(statistics_of(f).krylov, s < 2 ? "cg" : "gmres");
    drop_fixture(f);
  }
}

TEST(an_inconsistent_neumann_problem_is_not_called_solved) {
  fixture *f = make_fixture((grid){.width = SIDE, .height = SIDE, .neumann = true});
  for (int i = 0; i < f->rows; i++) {
    f->b[i] += 1;
  }
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), RBAMG_NOT_CONVERGED, "singular");
  assert_true(residual_of(f, f->b, f->x) <= 1 + 1e-6);
  drop_fixture(f);
}

TEST(a_large_coarsest_level_is_factored_sparsely_or_relaxed) {
  fixture *f = make_fixture((grid){.width = 80, .height = 80, .wind = 1});
  set(f, "max levels", "2");
  const int factored = solve(f);
  assert_has(statistics_of(f).notes, "sparse direct solver");
  set(f, "rbamg: direct solve max size", "300");
  assert_true(solve_again(f) > factored);
  assert_has(statistics_of(f).notes, "only relaxed");
  drop_fixture(f);
}

/* Entry k of the complex matrix is the real one times a + ib; the solution is (1 - 2i) rough. */
static void make_complex(fixture *f, double a, double b, double *values, double *rhs) {
  for (size_t i = 0; i < (size_t)f->rows; i++) {
    rhs[2 * i] = rhs[2 * i + 1] = 0;
    for (int64_t k = f->offsets[i]; k < f->offsets[i + 1]; k++) {
      const double real = values[2 * k] = a * f->values[k];
      const double imaginary = values[2 * k + 1] = b * (k == f->offsets[i] ? f->values[k] : 0);
      rhs[2 * i] += (real + 2 * imaginary) * rough(f->columns[k]);
      rhs[2 * i + 1] += (imaginary - 2 * real) * rough(f->columns[k]);
    }
  }
}

TEST(complex_systems_with_new_values) {
  static double values[10 * ROWS], rhs[2 * ROWS], ones[2 * ROWS];
  fixture *f = make_fixture(convection);
  make_complex(f, 1, 0.01, values, rhs);
  f->matrix.values = values;
  f->matrix.field = RBAMG_COMPLEX;
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  for (int round = 0; round < 2; round++) {
    assert_ok(rbamg_solver_solve(f->solver, 1, rhs, f->x));
    assert_true(statistics_of(f).levels > 1);
    for (size_t i = 0; i < (size_t)f->rows; i++) {
      const double expected = rough(f->first_row + (int64_t)i);
      assert_true(hypot(f->x[2 * i] - expected, f->x[2 * i + 1] + 2 * expected) < 1e-5);
      f->x[2 * i] = f->x[2 * i + 1] = 0;
      ones[2 * i] = 1;
    }
    make_complex(f, 2, -0.1, values, rhs);
    assert_ok(rbamg_solver_update_values(f->solver, values));
    assert_ok(rbamg_solver_set_near_null(f->solver, 1, ones));
  }
  drop_fixture(f);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(base_one),
      cmocka_unit_test(indices_in_any_order_with_gaps_and_past_32_bits),
      cmocka_unit_test(sorted_unsorted_and_repeated_columns_side_by_side),
      cmocka_unit_test(an_empty_first_rank_may_pass_null),
      cmocka_unit_test(fewer_rows_than_ranks_are_a_direct_solve_and_say_so),
      cmocka_unit_test(a_large_diagonal_matrix),
      cmocka_unit_test(a_consistent_neumann_problem_with_any_coarse_solver),
      cmocka_unit_test(an_inconsistent_neumann_problem_is_not_called_solved),
      cmocka_unit_test(a_large_coarsest_level_is_factored_sparsely_or_relaxed),
      cmocka_unit_test(complex_systems_with_new_values),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
