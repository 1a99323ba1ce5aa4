#include "harness.h"

#include "cli/problems.h"

#include <stdio.h>
#include <string.h>

enum { MOST_SOLVERS = 256, TEXT_BYTES = 1000 };

static rbamg_dense_arena storage;
rbamg_dense_arena *const arena = &storage;
static rbamg_solver *solvers[MOST_SOLVERS];
static int solver_count, rank, ranks;

#define NEW(type, count) ((type *)rbamg_dense_allocate(arena, (size_t)(count) + 1, sizeof(type)))

typedef struct {
  int first, count;
} share;

static share share_of(int rows) {
  const int first = rows * rank / ranks;
  return (share){first, rows * (rank + 1) / ranks - first};
}

int release_all(void **state) {
  (void)state;
  while (solver_count > 0) {
    rbamg_solver_destroy(&solvers[--solver_count]);
  }
  rbamg_dense_release(arena);
  return 0;
}

void assert_success(rbamg_status status) {
  if (status != RBAMG_SUCCESS) {
    fail_msg("status %d: %s", (int)status, rbamg_error_text());
  }
}

void assert_same(dense actual, dense expected, double tolerance) {
  const double distance = rbamg_dense_norm(arena, rbamg_dense_subtract(arena, actual, expected));
  const double size = rbamg_dense_norm(arena, expected);
  if (!(size > 0 && distance <= tolerance * size)) {
    fail_msg("distance %g from a matrix of norm %g %s", distance, size, arena->cause);
  }
}

dense grid_matrix(int side, double wind) {
  const int rows = side * side;
  const dense A = rbamg_dense_zeros(arena, rows, rows, false);
  for (int i = 0; i < rows; i++) {
    const int neighbours[4] = {i % side > 0 ? i - 1 : -1, i % side + 1 < side ? i + 1 : -1,
                               i - side, i + side < rows ? i + side : -1};
    for (int k = 0; k < 4; k++) {
      const int j = neighbours[k];
      const double diffusion = j < 0 ? 1 : 1 + 0.8 * rbamg_seeded_solution(i + j + (int64_t)i * j);
      const double weight = diffusion + (k % 2 == 0) * wind * (1.2 + sin(i + k));
      rbamg_dense_add_entry(A, i, i, weight, 0);
      rbamg_dense_add_entry(A, i, j, -weight, 0);
    }
  }
  return A;
}

void set_options(rbamg_solver *solver, const char *format, ...) {
  char text[TEXT_BYTES];
  va_list arguments;
  va_start(arguments, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses va_start in a later file. */
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  for (char *name = strtok(text, "="); name; name = strtok(NULL, "=")) {
    assert_success(rbamg_solver_set_option(solver, name, strtok(NULL, ";")));
  }
}

static rbamg_solver *make_solver(const rbamg_matrix *matrix, const char *options) {
  assert_true(solver_count < MOST_SOLVERS);
  assert_success(rbamg_solver_create(MPI_COMM_WORLD, &solvers[solver_count]));
  rbamg_solver *solver = solvers[solver_count++];
  set_options(solver, "%s", options);
  assert_success(rbamg_solver_set_matrix(solver, matrix));
  return solver;
}

static rbamg_matrix own_rows(dense A) {
  const share own = share_of(A.rows);
  int64_t *offsets = NEW(int64_t, own.count);
  int64_t *columns = NEW(int64_t, own.count * A.columns);
  double *values = NEW(double, own.count *A.columns);
  int64_t next = 0;
  for (int i = 0; i < own.count; i++) {
    for (int j = 0; j < A.columns; j++) {
      columns[next] = j;
      values[next] = rbamg_dense_real(A, own.first + i, j);
      next += values[next] != 0;
    }
    offsets[i + 1] = next;
  }
  return (rbamg_matrix){own.count, NULL, offsets, columns, values, 0, RBAMG_REAL};
}

rbamg_solver *solver_for(dense A, const char *options) {
  const rbamg_matrix matrix = own_rows(A);
  return make_solver(&matrix, options);
}

void replace_values(rbamg_solver *solver, dense A) {
  assert_success(rbamg_solver_update_values(solver, own_rows(A).values));
}

rbamg_solver *solver_for_problem(const char *name, int size, const char *options) {
  const rbamg_problem *problem = rbamg_problem_find(name);
  const share own = share_of((int)rbamg_problem_rows(problem, size));
  rbamg_global_rows rows;
  assert_true(rbamg_problem_generate(problem, size, own.first, own.count, &rows));
  const rbamg_matrix matrix = {own.count,   NULL, rows.offsets, rows.columns,
                               rows.values, 0,    RBAMG_REAL};
  rbamg_solver *solver = make_solver(&matrix, options);
  rbamg_global_rows_free(&rows);
  return solver;
}

rbamg_statistics statistics_of(rbamg_solver *solver) {
  rbamg_statistics statistics;
  assert_success(rbamg_solver_get_statistics(solver, &statistics));
  return statistics;
}

rbamg_level_statistics level_of(rbamg_solver *solver, int level) {
  rbamg_level_statistics statistics;
  if (rbamg_solver_get_level(solver, level, &statistics) != RBAMG_SUCCESS) {
    assert_success(rbamg_solver_setup(solver));
    assert_success(rbamg_solver_get_level(solver, level, &statistics));
  }
  return statistics;
}

rbamg_statistics solve(rbamg_solver *solver) {
  const share own = share_of((int)level_of(solver, 0).rows);
  double *b = NEW(double, own.count);
  for (int i = 0; i < own.count; i++) {
    b[i] = rbamg_seeded_solution(own.first + i);
  }
  assert_success(rbamg_solver_solve(solver, 1, b, NEW(double, own.count)));
  return statistics_of(solver);
}

double *own_part(dense vectors) {
  const share own = share_of(vectors.rows);
  return rbamg_dense_block(arena, vectors, own.first, own.count, 0, vectors.columns).values;
}

static dense summed(dense part) {
  MPI_Allreduce(MPI_IN_PLACE, part.values, part.rows * part.columns, MPI_DOUBLE, MPI_SUM,
                MPI_COMM_WORLD);
  return part;
}

dense cycle_of(rbamg_solver *solver) {
  const int rows = (int)level_of(solver, 0).rows;
  const share own = share_of(rows);
  double *z = NEW(double, own.count *rows);
  assert_success(rbamg_solver_apply(solver, rows, own_part(rbamg_dense_identity(arena, rows)), z));
  const dense B = rbamg_dense_zeros(arena, rows, rows, false);
  for (int k = 0; k < own.count * rows; k++) {
    rbamg_dense_add_entry(B, own.first + k % own.count, k / own.count, z[k], 0);
  }
  return summed(B);
}

dense operator_of(rbamg_solver *solver, int level, rbamg_operator which) {
  const int rows = (int)level_of(solver, level + (which == RBAMG_OPERATOR_R)).rows;
  const int columns = (int)level_of(solver, level + (which == RBAMG_OPERATOR_P)).rows;
  const dense whole = rbamg_dense_zeros(arena, rows, columns, false);
  rbamg_matrix part;
  assert_success(rbamg_solver_export(solver, level, which, &part));
  for (int64_t i = 0; i < part.rows; i++) {
    for (int64_t k = part.offsets[i]; k < part.offsets[i + 1]; k++) {
      rbamg_dense_add_entry(whole, (int)part.row_ids[i], (int)part.columns[k], part.values[k], 0);
    }
  }
  return summed(whole);
}

int *splitting_of(rbamg_solver *solver, int level) {
  const int rows = (int)level_of(solver, level).rows;
  int *is_coarse = NEW(int, rows);
  rbamg_matrix part;
  assert_success(rbamg_solver_export(solver, level, RBAMG_OPERATOR_A, &part));
  int *own = is_coarse + (part.rows > 0 ? part.row_ids[0] : 0);
  assert_success(rbamg_solver_export_splitting(solver, level, own));
  MPI_Allreduce(MPI_IN_PLACE, is_coarse, rows, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  return is_coarse;
}

void prescribe(rbamg_solver *solver, int rows, const int *is_coarse) {
  assert_success(rbamg_solver_set_splitting(solver, is_coarse + share_of(rows).first));
}

/* An argument names the tests to run, with * as a wildcard. */
int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (argc > 1) {
    cmocka_set_test_filter(argv[1]);
  }
  int failures = run_cycle_tests();
  failures += run_flow_tests();
  failures += run_invariance_tests();
  failures += run_list_tests();
  MPI_Finalize();
  return failures > 0;
}
