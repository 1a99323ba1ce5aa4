/* Seeded random systems, model problems and assertions for the tests of the dense theory. */
#ifndef RBAMG_TEST_THEORY_SAMPLES_H
#define RBAMG_TEST_THEORY_SAMPLES_H

#include "theory/theory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

enum { LARGEST_SAMPLE = 14 };

/* A system of 3 to 14 rows with a full M, a general basis and R, and 1 to 5 sweeps.
 * Odd seeds are complex. */
typedef struct {
  rbamg_dense_arena *arena;
  uint64_t state;
  bool is_complex;
  int n, coarse, k;
  int is_coarse[LARGEST_SAMPLE]; /* a random splitting with that many coarse points */
  rbamg_dense_model model;
  rbamg_dense_matrix solution, b, start; /* two columns each */
} sample;

sample make_sample(rbamg_dense_arena *arena, int seed);

/* Runs a property on 200 samples, and checks that each leaves the arena free of error. */
void for_all_samples(void (*property)(rbamg_dense_arena *, sample *));

/* Entries uniform in (-1, 1), in the sample's field. */
rbamg_dense_matrix random_matrix(sample *s, int rows, int columns);
rbamg_dense_matrix random_unitary(sample *s, int size);

/* The identity plus a random matrix whose 2-norm is spread. */
rbamg_dense_matrix near_identity(sample *s, int size, double spread);

/* The sample's model with other parts. */
rbamg_dense_model with_basis(sample *s, rbamg_dense_basis basis, rbamg_dense_matrix r);

/* The error of x, and that after one cycle from the sample's start. */
rbamg_dense_matrix error_of(sample *s, rbamg_dense_matrix x);
rbamg_dense_matrix error_after_cycle(sample *s, const rbamg_dense_model *model,
                                     rbamg_dense_scheme scheme);

rbamg_dense_matrix laplacian_1d(rbamg_dense_arena *arena, int n);
rbamg_dense_relaxation damped_jacobi(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                     double damping);

/* The sine of the largest angle between the spans. */
double span_distance(rbamg_dense_arena *arena, rbamg_dense_matrix a, rbamg_dense_matrix b);

/* The norm of a - b, relative to that of b where it is above 1. */
double difference(rbamg_dense_arena *arena, rbamg_dense_matrix a, rbamg_dense_matrix b);

void check_at_most(const rbamg_dense_arena *arena, double value, double bound, const char *text,
                   const char *file, int line);

#define assert_at_most(arena, value, bound)                                                        \
  check_at_most(arena, value, bound, #value, __FILE__, __LINE__)
#define assert_same(arena, a, b) assert_at_most(arena, difference(arena, a, b), 1e-11)
#define assert_zero(arena, a) assert_at_most(arena, rbamg_dense_norm(arena, a), 1e-11)

/* Checks the status and that the cause holds the text, then recovers. */
void assert_refused(rbamg_dense_arena *arena, rbamg_dense_status status, const char *text);

#endif
