/* The four two-level schemes, as algorithms on iterates. */
#ifndef RBAMG_THEORY_SCHEMES_H
#define RBAMG_THEORY_SCHEMES_H

#include "theory/factor.h"
#include "theory/model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rbamg_dense_scheme {
  RBAMG_DENSE_MARKOVIAN,
  RBAMG_DENSE_SEMI_MARKOVIAN,
  RBAMG_DENSE_NON_MARKOVIAN,
  RBAMG_DENSE_EXACT
} rbamg_dense_scheme;

/* A scheme after its setup. */
typedef struct rbamg_dense_method {
  rbamg_dense_model model;
  rbamg_dense_scheme scheme;
  rbamg_dense_matrix prolongation; /* P, P', P' or the ideal P */
  rbamg_dense_matrix coarse_operator;
  rbamg_dense_lu coarse_factors;
  rbamg_dense_lu resolvent; /* of the exact scheme */
} rbamg_dense_method;

rbamg_dense_method rbamg_dense_method_create(rbamg_dense_arena *arena,
                                             const rbamg_dense_model *model,
                                             rbamg_dense_scheme scheme);

/* The corrected iterate, from the history of k sweeps. */
rbamg_dense_matrix rbamg_dense_correct(rbamg_dense_arena *arena, const rbamg_dense_method *method,
                                       const rbamg_dense_history *history);

/* The iterate after k sweeps and the correction. Each column is a system of its own. */
rbamg_dense_matrix rbamg_dense_cycle(rbamg_dense_arena *arena, const rbamg_dense_method *method,
                                     rbamg_dense_matrix b, rbamg_dense_matrix x);

/* The non-Markovian cycle without a history: k compatible sweeps x <- x + Q Q† M (b - A x), then
 * the correction with P'. */
rbamg_dense_matrix rbamg_dense_collapsed_cycle(rbamg_dense_arena *arena,
                                               const rbamg_dense_method *method,
                                               rbamg_dense_matrix b, rbamg_dense_matrix x);

/* The error propagator, found by running one cycle on every unit vector. */
rbamg_dense_matrix rbamg_dense_measured_propagator(rbamg_dense_arena *arena,
                                                   const rbamg_dense_method *method);

/* The matrix B for which a cycle is x <- x + B (b - A x). */
rbamg_dense_matrix rbamg_dense_preconditioner(rbamg_dense_arena *arena,
                                              const rbamg_dense_method *method);

#ifdef __cplusplus
}
#endif
#endif
