/* Drives the C API with matrices that every rank holds whole, and returns whole results. All ranks
 * therefore reach the same verdict, and none is left waiting after a failed assertion. */
#ifndef RBAMG_TEST_SCHEMES_HARNESS_H
#define RBAMG_TEST_SCHEMES_HARNESS_H

#include "theory/theory.h"

#include <rbamg.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

typedef rbamg_dense_matrix dense;

/* Holds all dense matrices of the running test. */
extern rbamg_dense_arena *const arena;

/* cmocka's teardown: destroys the test's solvers and matrices. */
int release_all(void **state);
#define SCHEME_TEST(test) cmocka_unit_test_teardown(test, release_all)

int run_cycle_tests(void);
int run_flow_tests(void);
int run_invariance_tests(void);
int run_list_tests(void);

void assert_success(rbamg_status status);
void assert_same(dense actual, dense expected, double tolerance);

/* A five-point M-matrix with seeded coefficients, symmetric where there is no wind. */
dense grid_matrix(int side, double wind);

/* Options are written "name=value;name=value". */
void set_options(rbamg_solver *solver, const char *format, ...);
rbamg_solver *solver_for(dense A, const char *options);
void replace_values(rbamg_solver *solver, dense A);

/* A model problem, for solves too large to hold densely. */
rbamg_solver *solver_for_problem(const char *name, int size, const char *options);

/* Solves for a seeded right-hand side, which must succeed. */
rbamg_statistics solve(rbamg_solver *solver);
rbamg_statistics statistics_of(rbamg_solver *solver);
rbamg_level_statistics level_of(rbamg_solver *solver, int level);

/* This rank's part of each column. */
double *own_part(dense vectors);

/* The matrix B of one cycle x <- x + B (b - A x). */
dense cycle_of(rbamg_solver *solver);
dense operator_of(rbamg_solver *solver, int level, rbamg_operator which);
int *splitting_of(rbamg_solver *solver, int level);
void prescribe(rbamg_solver *solver, int rows, const int *is_coarse);

#endif
