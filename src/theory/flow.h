/* The flow of the transfer operators, without sparsification. */
#ifndef RBAMG_THEORY_FLOW_H
#define RBAMG_THEORY_FLOW_H

#include "theory/basis.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What happens to the rest of the basis as P moves. */
typedef enum rbamg_dense_flow_kind {
  /* P† and Q stay, and Q† follows. A fixed point spans an invariant subspace. */
  RBAMG_DENSE_FLOW_STATIONARY,
  /* Q is kept orthonormal and orthogonal to P: the case in which energy falls. */
  RBAMG_DENSE_FLOW_ORTHOGONAL,
  /* Q† stays too, which drops the nonlinear term. The fixed point is the ideal P. */
  RBAMG_DENSE_FLOW_FROZEN
} rbamg_dense_flow_kind;

/* As a depth: the limit of infinitely many sweeps. */
enum { RBAMG_DENSE_INFINITE_DEPTH = -1 };

/* The basis after some steps P <- P + Q (I + K + ... + K^(depth-1)) Q† T P. */
rbamg_dense_basis rbamg_dense_flow(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                   const rbamg_dense_basis *start, rbamg_dense_flow_kind kind,
                                   int depth, int steps);

/* R from the same flow on the adjoint, starting at start's P†. */
rbamg_dense_matrix rbamg_dense_flow_restriction(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                                const rbamg_dense_basis *start,
                                                rbamg_dense_flow_kind kind, int depth, int steps);

/* The Frobenius norm of Q† T P, which is 0 exactly when P spans an invariant subspace. */
double rbamg_dense_flow_defect(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                               const rbamg_dense_basis *basis);

/* The real part of p^H Â p for each column p, as a row. */
rbamg_dense_matrix rbamg_dense_energies(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                        rbamg_dense_matrix p);

#ifdef __cplusplus
}
#endif
#endif
