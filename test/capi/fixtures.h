/* Small distributed systems, and the checks that the tests of the C API share. */
#ifndef RBAMG_TEST_CAPI_FIXTURES_H
#define RBAMG_TEST_CAPI_FIXTURES_H

#include <rbamg.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

extern int rank, ranks;

/* A five-point stencil. Fields left at zero give the Dirichlet Laplacian, dealt out evenly. */
typedef struct {
  int width, height;
  double wind, shift;
  bool neumann;
  bool uncoupled;    /* only the diagonal */
  bool empty_rank_0; /* where there is another */
} grid;

/* This rank's rows, with room for 20 entries each, and a right-hand side in the range. */
typedef struct {
  rbamg_matrix matrix;
  int rows, first_row, global_rows;
  int64_t *offsets, *columns;
  double *values, *b, *x;
  rbamg_solver *solver;
} fixture;

/* The fixture has a solver, which does not know the matrix yet. */
fixture *make_fixture(grid shape);
void drop_fixture(fixture *f);

/* A rough vector, by global row; b is the matrix times this. */
double rough(int64_t row);

/* Multiplies the matrix and b. */
void scale_system(fixture *f, double factor);

/* Collective. All rows of a vector, to be freed. */
double *whole_vector(int rows, const double *part);

/* Collective. |b - Ax| / |b| for a real matrix of base 0 that is numbered in rank order. */
double residual_of(const fixture *f, const double *b, const double *x);

/* Collective. Multiplies a whole vector by an exported operator, and frees it. */
double *times(fixture *f, int level, rbamg_operator which, double *x, int *global_rows);

/* Collective. Checks the exported RAP against the next level, and returns its rows. */
int assert_product_is_next_level(fixture *f, int level);

rbamg_statistics statistics_of(const fixture *f);
void set(fixture *f, const char *name, const char *value);

/* Collective. Solves from zero, checks the residual and returns the iterations. */
int solve_again(fixture *f);

/* The same, after handing the matrix over. */
int solve(fixture *f);

typedef struct {
  int calls; /* that came in order */
  double last;
} progress;

/* A monitor, whose context is a progress. */
void watch_progress(int iteration, double relative_residual, void *context);

void check_status(rbamg_status status, rbamg_status expected, const char *words, const char *file,
                  int line);
void check_text(const char *text, const char *words, const char *file, int line);
#define assert_ok(call) check_status(call, RBAMG_SUCCESS, "", __FILE__, __LINE__)
#define assert_fails(call, expected, words) check_status(call, expected, words, __FILE__, __LINE__)
#define assert_has(text, words) check_text(text, words, __FILE__, __LINE__)

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Runs the tests between MPI_Init and MPI_Finalize. */
int run_under_mpi(const struct CMUnitTest *tests, size_t count);

#endif
