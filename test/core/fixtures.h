/* Small matrices and a one-rank hierarchy for the tests of the core. */
#ifndef RBAMG_TEST_CORE_FIXTURES_H
#define RBAMG_TEST_CORE_FIXTURES_H

#include "core/fused_cycle.h"
#include "core/restriction.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* cmocka's setup and teardown: the state is a pool on one rank, and nothing may leak from it. */
int open_pool(void **state);
int close_pool(void **state);
#define POOL_TEST(test) cmocka_unit_test_setup_teardown(test, open_pool, close_pool)

#define assert_close(actual, expected, tolerance)                                                  \
  assert_true(fabs((actual) - (expected)) <= (tolerance))

/* Fails each allocation of the work in turn, in a new pool, and asserts that the fault is reported.
 * Returns the number of attempts. */
long fail_each_allocation(rbamg_pool *pool, bool (*work)(rbamg_pool *attempt, const void *input),
                          const void *input);

/* In (-1, 1), the same for the same arguments. */
double seeded(int seed, int index);

rbamg_sparse sparse_from_dense(rbamg_pool *pool, int rows, int columns, const double *dense);
double *dense_from_sparse(rbamg_pool *pool, const rbamg_sparse *matrix);
rbamg_sparse random_sparse(rbamg_pool *pool, int seed, int rows, int columns, double fill);

/* Each entry becomes a block. Every seventh row lacks a column of its blocks. */
rbamg_sparse with_nodes(rbamg_pool *pool, const rbamg_sparse *matrix, int size);

typedef struct {
  int side;
  double wind;       /* cell Peclet number of a rotating flow */
  double contrast;   /* edge coefficients span 2 to the power of twice this */
  double row_spread; /* rows are scaled by powers of two up to this exponent */
} grid_problem;

/* Five-point convection-diffusion with eliminated Dirichlet boundaries. */
rbamg_sparse grid_matrix(rbamg_pool *pool, grid_problem problem);

typedef struct {
  int side;
  double skew;     /* how far A_ij and A_ji differ */
  double positive; /* the entries two points away along a line, beside -1 for the nearest */
  double scale;
  int wall; /* couplings across the start of this line are a millionth; 0 for none */
} stencil_problem;

/* Couplings over three points either way, which fall off with distance. Rows sum to 1e-3. */
rbamg_sparse wide_stencil(rbamg_pool *pool, stencil_problem problem);

rbamg_splitting_settings default_splitting(void);
rbamg_flow_settings default_flow(void);

enum { MOST_LEVELS = 30 };

typedef struct {
  rbamg_sparse A, P, R;
  rbamg_propagator T;
  rbamg_splitting splitting;
  rbamg_relaxation relaxation;
} test_level;

typedef struct {
  int count;
  test_level levels[MOST_LEVELS];
  rbamg_packed_level packed[MOST_LEVELS];
  rbamg_fused_cycle cycle;
} test_hierarchy;

/* Coarsens until at most one row is left, and packs the levels. */
bool build_hierarchy(rbamg_pool *pool, const rbamg_sparse *A, rbamg_balance_method method,
                     int sweeps, test_hierarchy *hierarchy);

void apply_fused(const test_hierarchy *hierarchy, const double *b, double *x);

void multiply(const rbamg_sparse *matrix, const double *x, double *y);
double bilinear_form(const double *left, const rbamg_sparse *matrix, const double *right);

#endif
