/* The relaxation x <- x + M (b - A x). */
#ifndef RBAMG_THEORY_RELAXATION_H
#define RBAMG_THEORY_RELAXATION_H

#include "theory/matrix.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_dense_relaxation {
  rbamg_dense_matrix a;
  rbamg_dense_matrix m;
  rbamg_dense_matrix a_hat; /* M A */
  rbamg_dense_matrix t;     /* the propagator I - M A */
} rbamg_dense_relaxation;

rbamg_dense_relaxation rbamg_dense_relaxation_create(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                                     rbamg_dense_matrix m);

/* M = damping D^-1. */
rbamg_dense_matrix rbamg_dense_jacobi(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                      double damping);

/* M (b - A x), the step that a sweep takes. Each column of b and x is a system of its own. */
rbamg_dense_matrix rbamg_dense_preconditioned_residual(rbamg_dense_arena *arena,
                                                       const rbamg_dense_relaxation *relaxation,
                                                       rbamg_dense_matrix b, rbamg_dense_matrix x);

rbamg_dense_matrix rbamg_dense_relax(rbamg_dense_arena *arena,
                                     const rbamg_dense_relaxation *relaxation, int sweeps,
                                     rbamg_dense_matrix b, rbamg_dense_matrix x);

/* R M, which acts on the residual r as R acts on M r; and the way back. */
rbamg_dense_matrix rbamg_dense_restriction_on_residual(rbamg_dense_arena *arena,
                                                       const rbamg_dense_relaxation *relaxation,
                                                       rbamg_dense_matrix r);
rbamg_dense_matrix rbamg_dense_restriction_on_preconditioned(
    rbamg_dense_arena *arena, const rbamg_dense_relaxation *relaxation, rbamg_dense_matrix r_hat);

#ifdef __cplusplus
}
#endif
#endif
