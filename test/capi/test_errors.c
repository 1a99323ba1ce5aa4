/* Bad input. Each fault is made on the last rank only, and must come back on all of them. */
#include "core/memory.h"
#include "fixtures.h"

enum { SIDE = 20, ROWS = SIDE * SIDE };
static const grid poisson = {.width = SIDE, .height = SIDE};

static bool is_last(void) {
  return rank == ranks - 1;
}

/* The handle still solves the good system that it had. */
static void assert_refused(void (*spoil)(fixture *), rbamg_status status, const char *words) {
  fixture *good = make_fixture(poisson);
  fixture *bad = make_fixture(poisson);
  assert_ok(rbamg_solver_set_matrix(good->solver, &good->matrix));
  if (is_last()) {
    spoil(bad);
  }
  assert_fails(rbamg_solver_set_matrix(good->solver, &bad->matrix), status, words);
  solve_again(good);
  drop_fixture(bad);
  drop_fixture(good);
}

static int64_t last_entry(const fixture *f) {
  return f->offsets[f->rows] - 1;
}

static void put_nan(fixture *f) {
  f->values[last_entry(f)] = NAN;
}

static void put_infinity(fixture *f) {
  f->values[last_entry(f)] = -INFINITY;
}

static void empty_a_row(fixture *f) {
  f->offsets[f->rows] = f->offsets[f->rows - 1];
}

static void reverse_offsets(fixture *f) {
  f->offsets[f->rows] = -1;
}

static void shift_offsets(fixture *f) {
  f->offsets[0] = 1;
}

static void reach_past_the_end(fixture *f) {
  f->columns[last_entry(f)] = ROWS;
}

static void reach_far_before(fixture *f) {
  f->columns[last_entry(f)] = INT64_MIN;
}

static void lose_values(fixture *f) {
  f->matrix.values = NULL;
}

static void negate_rows(fixture *f) {
  f->matrix.rows = -1;
}

static void rename_last_row(fixture *f, int64_t id) {
  static int64_t ids[ROWS];
  for (int i = 0; i < f->rows; i++) {
    ids[i] = i + 1 < f->rows ? f->first_row + i : id;
  }
  f->matrix.row_ids = ids;
}

static void repeat_the_first_row(fixture *f) {
  rename_last_row(f, 0);
}

static void leave_a_gap(fixture *f) {
  rename_last_row(f, 1000);
}

TEST(bad_matrices_are_refused_by_row) {
  assert_refused(put_nan, RBAMG_ERROR_MATRIX, "row 399 has an entry that is NaN");
  assert_refused(put_infinity, RBAMG_ERROR_MATRIX, "row 399 has an entry that is Inf");
  assert_refused(empty_a_row, RBAMG_ERROR_MATRIX, "row 399 is empty");
  assert_refused(reverse_offsets, RBAMG_ERROR_MATRIX, "row 399 ends before it starts");
  assert_refused(shift_offsets, RBAMG_ERROR_MATRIX, "offsets start at 1");
  assert_refused(reach_past_the_end, RBAMG_ERROR_MATRIX, "row 399 has column 400");
  assert_refused(reach_far_before, RBAMG_ERROR_MATRIX, "row 399 has column -9");
  assert_refused(repeat_the_first_row, RBAMG_ERROR_MATRIX, "row 0 is given");
  assert_refused(leave_a_gap, RBAMG_ERROR_MATRIX, "has column 399");
  assert_refused(lose_values, RBAMG_ERROR_ARGUMENT, "NULL");
  assert_refused(negate_rows, RBAMG_ERROR_ARGUMENT, "number of rows");
}

TEST(a_zero_diagonal_is_named_in_the_callers_numbering) {
  fixture *f = make_fixture(poisson);
  int64_t ids[ROWS];
  for (int i = 0; i < f->rows; i++) {
    ids[i] = 10 * (int64_t)(f->first_row + i);
  }
  for (int64_t k = 0; k <= last_entry(f); k++) {
    f->columns[k] *= 10;
  }
  f->matrix.row_ids = ids;
  f->values[f->offsets[f->rows - 1]] *= !is_last();
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_fails(rbamg_solver_setup(f->solver), RBAMG_ERROR_SETUP, "row 3990 has a zero");
  f->values[f->offsets[f->rows - 1]] = 4;
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  assert_ok(rbamg_solver_solve(f->solver, 1, f->b, f->x));
  drop_fixture(f);
}

TEST(bad_values_and_vectors_change_nothing) {
  fixture *f = make_fixture(poisson);
  solve(f);
  const double entry = f->values[0];
  f->values[0] = is_last() ? NAN : 0;
  assert_fails(rbamg_solver_update_values(f->solver, f->values), RBAMG_ERROR_MATRIX, "NaN");
  assert_fails(rbamg_solver_solve(f->solver, 1, f->values, f->x), RBAMG_ERROR_ARGUMENT,
               "right-hand side has an entry that is NaN");
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->values), RBAMG_ERROR_ARGUMENT,
               "initial guess");
  assert_fails(rbamg_solver_set_near_null(f->solver, 1, f->values), RBAMG_ERROR_ARGUMENT, "NaN");
  assert_fails(rbamg_solver_set_coordinates(f->solver, 1, f->values), RBAMG_ERROR_ARGUMENT, "NaN");
  f->values[0] = entry;
  assert_true(residual_of(f, f->b, f->x) <= 1e-8);
  solve_again(f);
  drop_fixture(f);
}

TEST(bad_calls_are_refused) {
  fixture *f = make_fixture(poisson);
  const rbamg_status refused = RBAMG_ERROR_ARGUMENT;
  rbamg_solver *other = NULL;
  rbamg_matrix matrix = {0};
  rbamg_level_statistics level;
  assert_fails(rbamg_solver_create(MPI_COMM_NULL, &other), refused, "MPI_COMM_NULL");
  assert_fails(rbamg_solver_create(MPI_COMM_WORLD, is_last() ? NULL : &other), refused, "NULL");
  assert_ok(rbamg_solver_destroy(&other));
  assert_fails(rbamg_solver_setup(NULL), refused, "solver is NULL");
  assert_fails(rbamg_solver_solve(f->solver, 1, f->b, f->x), refused, "no matrix");
  assert_fails(rbamg_solver_update_values(f->solver, f->values), refused, "no matrix");
  assert_fails(rbamg_solver_get_level(f->solver, 0, &level), refused, "no level 0");
  assert_fails(rbamg_solver_set_matrix(f->solver, &matrix), RBAMG_ERROR_MATRIX, "no rows");
  assert_fails(rbamg_solver_set_option(f->solver, "max levels", is_last() ? "none" : "2"),
               RBAMG_ERROR_OPTION, "max levels");
  assert_int_equal(statistics_of(f).reason, RBAMG_REASON_NOT_SOLVED);
  solve(f);
  assert_fails(rbamg_solver_solve(f->solver, 1, is_last() ? NULL : f->b, f->x), refused, "NULL");
  assert_fails(rbamg_solver_solve(f->solver, is_last() ? -1 : 1, f->b, f->x), refused, "negative");
  assert_fails(rbamg_solver_apply(f->solver, 1, f->x, f->x), refused, "different arrays");
  assert_fails(
      rbamg_solver_export(f->solver, statistics_of(f).levels - 1, RBAMG_OPERATOR_P, &matrix),
      refused, "coarsest");
  set(f, "number of equations", "3");
  assert_fails(rbamg_solver_setup(f->solver), refused, "no multiple");
  drop_fixture(f);
}

TEST(each_allocation_may_fail) {
  const long live = rbamg_live_allocations();
  const int stride = ranks > 1 ? 7 : 1;
  int failures = 0;
  for (int successes_in_a_row = 0, step = 0; successes_in_a_row < 3; step += stride) {
    fixture *f = make_fixture((grid){.width = 12, .height = 12, .wind = 1});
    int64_t ids[ROWS];
    for (int i = 0; i < f->rows; i++) {
      ids[i] = -(int64_t)(f->first_row + i);
    }
    for (int64_t k = 0; k <= last_entry(f); k++) {
      f->columns[k] *= -1;
    }
    f->matrix.row_ids = ids;
    set(f, "coarse: max size", "100");
    rbamg_fail_allocation_after(rank == step % ranks ? step : -1);
    rbamg_status status = rbamg_solver_set_matrix(f->solver, &f->matrix);
    const bool has_matrix = status == RBAMG_SUCCESS;
    status = has_matrix ? rbamg_solver_solve(f->solver, 1, f->b, f->x) : status;
    rbamg_fail_allocation_after(-1);
    successes_in_a_row = status == RBAMG_SUCCESS ? successes_in_a_row + 1 : 0;
    if (status != RBAMG_SUCCESS) {
      assert_fails(status, RBAMG_ERROR_MEMORY, "memory");
      failures++;
    }
    if (has_matrix && step % 8 == 0) {
      assert_ok(rbamg_solver_solve(f->solver, 1, f->b, f->x));
    }
    drop_fixture(f);
    assert_int_equal(rbamg_live_allocations(), live);
  }
  assert_true(failures * stride > 30);
}

TEST(allocations_may_fail_between_the_passes_of_gmres) {
  const long live = rbamg_live_allocations();
  fixture *f = make_fixture((grid){.width = 16, .height = 16, .shift = -1});
  set(f, "coarse: max size", "20");
  set(f, "solver: krylov", "gmres");
  set(f, "solver: restart", "10");
  set(f, "solver: max iterations", "25");
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_ok(rbamg_solver_setup(f->solver));
  int step = 0;
  for (rbamg_status status = RBAMG_ERROR_MEMORY; status == RBAMG_ERROR_MEMORY; step++) {
    memset(f->x, 0, (size_t)f->rows * sizeof *f->x);
    rbamg_fail_allocation_after(rank == 0 ? step : -1);
    status = rbamg_solver_solve(f->solver, 1, f->b, f->x);
    rbamg_fail_allocation_after(-1);
  }
  assert_true(step > 15);
  assert_int_equal(statistics_of(f).iterations, 25);
  drop_fixture(f);
  assert_int_equal(rbamg_live_allocations(), live);
}

/* A setup in which one rank's allocation fails after `successes` others. */
static rbamg_status set_up_failing(const char *name, const char *value, bool system,
                                   int successes) {
  fixture *f = make_fixture((grid){.width = 6, .height = 12, .wind = 3});
  set(f, "coarse: max size", "40");
  set(f, "rbamg: min rows per rank", "0");
  set(f, name, value);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  if (system) {
    set(f, "number of equations", "2");
    for (int i = 0; i < f->rows; i++) {
      f->x[i] = 1 + 0.01 * (f->first_row + i);
    }
    assert_ok(rbamg_solver_set_near_null(f->solver, 1, f->x));
  }
  rbamg_fail_allocation_after(rank == successes % ranks ? successes : -1);
  const rbamg_status status = rbamg_solver_setup(f->solver);
  rbamg_fail_allocation_after(-1);
  if (status != RBAMG_SUCCESS) {
    assert_fails(status, RBAMG_ERROR_MEMORY, "memory");
  }
  drop_fixture(f);
  return status;
}

TEST(allocations_may_fail_in_the_other_methods) {
  enum { STRIDE = 23 };
  const struct {
    const char *name, *value;
    bool system;
  } methods[] = {{"rbamg: flow", "ideal", false},
                 {"rbamg: scheme", "non-markovian", false},
                 {"rbamg: block scaling", "on", true}};
  const long live = rbamg_live_allocations();
  for (size_t m = 0; m < sizeof methods / sizeof *methods; m++) {
    int step = 0;
    for (int passed = 0; passed < 3; step += STRIDE) {
      const rbamg_status status =
          set_up_failing(methods[m].name, methods[m].value, methods[m].system, step);
      passed = status == RBAMG_SUCCESS ? passed + 1 : 0;
      assert_int_equal(rbamg_live_allocations(), live);
    }
    assert_true(step > 100);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bad_matrices_are_refused_by_row),
      cmocka_unit_test(a_zero_diagonal_is_named_in_the_callers_numbering),
      cmocka_unit_test(bad_values_and_vectors_change_nothing),
      cmocka_unit_test(bad_calls_are_refused),
      cmocka_unit_test(each_allocation_may_fail),
      cmocka_unit_test(allocations_may_fail_between_the_passes_of_gmres),
      cmocka_unit_test(allocations_may_fail_in_the_other_methods),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
