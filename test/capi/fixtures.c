#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier): asks for setenv */
#include "fixtures.h"

#include <stdio.h>

int rank, ranks;

static void *zeros(size_t count, size_t size) {
  void *array = calloc(count + 1, size);
  if (!array) {
    abort();
  }
  return array;
}

double rough(int64_t row) {
  return sin((double)(row * row % 1009) + 1);
}

static void add_row(fixture *f, grid shape, int i) {
  const int row = f->first_row + i;
  const int steps[4] = {-shape.width, -1, 1, shape.width};
  const bool inside[4] = {row >= shape.width, row % shape.width > 0,
                          row % shape.width < shape.width - 1, row + shape.width < f->global_rows};
  const int64_t diagonal = f->offsets[i];
  int64_t end = diagonal + 1;
  f->columns[diagonal] = row;
  f->values[diagonal] = shape.shift;
  for (int k = 0; k < 4; k++) {
    const double weight = k == 1 ? 1 + shape.wind : 1;
    f->values[diagonal] += inside[k] || !shape.neumann ? weight : 0;
    if (inside[k] && !shape.uncoupled) {
      f->columns[end] = row + steps[k];
      f->values[end++] = -weight;
    }
  }
  f->offsets[i + 1] = end;
  for (int64_t k = diagonal; k < end; k++) {
    f->b[i] += f->values[k] * rough(f->columns[k]);
  }
}

fixture *make_fixture(grid shape) {
  fixture *f = zeros(1, sizeof *f);
  const int skipped = shape.empty_rank_0 && ranks > 1;
  f->global_rows = shape.width * shape.height;
  if (rank >= skipped) {
    f->first_row = f->global_rows * (rank - skipped) / (ranks - skipped);
    f->rows = f->global_rows * (rank - skipped + 1) / (ranks - skipped) - f->first_row;
  }
  const size_t rows = (size_t)f->rows;
  f->offsets = zeros(rows + 1, sizeof *f->offsets);
  f->columns = zeros(20 * rows, sizeof *f->columns);
  f->values = zeros(20 * rows, sizeof *f->values);
  f->b = zeros(2 * rows, sizeof *f->b);
  f->x = zeros(2 * rows, sizeof *f->x);
  for (int i = 0; i < f->rows; i++) {
    add_row(f, shape, i);
  }
  f->matrix = (rbamg_matrix){f->rows, NULL, f->offsets, f->columns, f->values, 0, RBAMG_REAL};
  assert_ok(rbamg_solver_create(MPI_COMM_WORLD, &f->solver));
  return f;
}

void drop_fixture(fixture *f) {
  assert_ok(rbamg_solver_destroy(&f->solver));
  assert_null(f->solver);
  free(f->offsets);
  free(f->columns);
  free(f->values);
  free(f->b);
  free(f->x);
  free(f);
}

void scale_system(fixture *f, double factor) {
  for (int64_t k = 0; k < f->offsets[f->rows]; k++) {
    f->values[k] *= factor;
  }
  for (int i = 0; i < f->rows; i++) {
    f->b[i] *= factor;
  }
}

double *whole_vector(int rows, const double *part) {
  int *counts = zeros(2 * (size_t)ranks + 1, sizeof *counts);
  int *starts = counts + ranks;
  MPI_Allgather(&rows, 1, MPI_INT, counts, 1, MPI_INT, MPI_COMM_WORLD);
  for (int r = 0; r < ranks; r++) {
    starts[r + 1] = starts[r] + counts[r];
  }
  double *whole = zeros((size_t)starts[ranks], sizeof *whole);
  MPI_Allgatherv(part, rows, MPI_DOUBLE, whole, counts, starts, MPI_DOUBLE, MPI_COMM_WORLD);
  free(counts);
  return whole;
}

double residual_of(const fixture *f, const double *b, const double *x) {
  double *whole = whole_vector(f->rows, x);
  long double squares[2] = {0, 0};
  for (int i = 0; i < f->rows; i++) {
    long double r = b[i];
    for (int64_t k = f->offsets[i]; k < f->offsets[i + 1]; k++) {
      r -= (long double)f->values[k] * whole[f->columns[k]];
    }
    squares[0] += r * r;
    squares[1] += (long double)b[i] * b[i];
  }
  free(whole);
  MPI_Allreduce(MPI_IN_PLACE, squares, 2, MPI_LONG_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return (double)sqrtl(squares[0] / squares[1]);
}

double *times(fixture *f, int level, rbamg_operator which, double *x, int *global_rows) {
  rbamg_matrix m;
  assert_ok(rbamg_solver_export(f->solver, level, which, &m));
  double *y = calloc((size_t)f->global_rows, sizeof *y);
  for (int64_t i = 0; y && i < m.rows; i++) {
    for (int64_t k = m.offsets[i]; k < m.offsets[i + 1]; k++) {
      y[m.row_ids[i]] += m.values[k] * x[m.columns[k]];
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, y, f->global_rows, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  *global_rows = (int)m.rows;
  MPI_Allreduce(MPI_IN_PLACE, global_rows, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  free(x);
  return y;
}

int assert_product_is_next_level(fixture *f, int level) {
  int rows = 0;
  double *product = times(f, level, RBAMG_OPERATOR_P, whole_vector(f->rows, f->b), &rows);
  product = times(f, level, RBAMG_OPERATOR_A, product, &rows);
  product = times(f, level, RBAMG_OPERATOR_R, product, &rows);
  double *direct = times(f, level + 1, RBAMG_OPERATOR_A, whole_vector(f->rows, f->b), &rows);
  for (int i = 0; i < rows; i++) {
    assert_true(fabs(product[i] - direct[i]) < 1e-10);
  }
  free(product);
  free(direct);
  return rows;
}

rbamg_statistics statistics_of(const fixture *f) {
  rbamg_statistics statistics;
  assert_ok(rbamg_solver_get_statistics(f->solver, &statistics));
  return statistics;
}

void set(fixture *f, const char *name, const char *value) {
  assert_ok(rbamg_solver_set_option(f->solver, name, value));
}

int solve_again(fixture *f) {
  memset(f->x, 0, (size_t)f->rows * sizeof *f->x);
  assert_ok(rbamg_solver_solve(f->solver, 1, f->b, f->x));
  const rbamg_statistics statistics = statistics_of(f);
  const double residual = residual_of(f, f->b, f->x);
  assert_int_equal(statistics.reason, RBAMG_REASON_CONVERGED);
  assert_true(residual <= 1e-8);
  assert_true(fabs(residual - statistics.relative_residual) <= 1e-13);
  return statistics.iterations;
}

void watch_progress(int iteration, double relative_residual, void *context) {
  progress *seen = context;
  seen->calls += iteration == seen->calls + 1;
  seen->last = relative_residual;
}

int solve(fixture *f) {
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  return solve_again(f);
}

void check_text(const char *text, const char *words, const char *file, int line) {
  if (!strstr(text, words)) {
    fprintf(stderr, "%s:%d: expected \"%s\" in: %s\n", file, line, words, text);
    fail();
  }
}

void check_status(rbamg_status status, rbamg_status expected, const char *words, const char *file,
                  int line) {
  if (status != expected) {
    fprintf(stderr, "%s:%d: status %d, not %d: %s\n", file, line, (int)status, (int)expected,
            rbamg_error_text());
    fail();
  }
  check_text(rbamg_error_text(), words, file, line);
}

int run_under_mpi(const struct CMUnitTest *tests, size_t count) {
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (ranks > 1) {
    /* A rank that fails alone would leave the others waiting. */
    setenv("CMOCKA_TEST_ABORT", "1", 1);
  }
  const int failures = _cmocka_run_group_tests("capi", tests, count, NULL, NULL);
  MPI_Finalize();
  return failures;
}
