/* The ideal and the optimal transfer operators. */
#ifndef RBAMG_THEORY_TRANSFER_H
#define RBAMG_THEORY_TRANSFER_H

#include "theory/basis.h"

#ifdef __cplusplus
extern "C" {
#endif

/* (I - Q (Q† Â Q)^-1 Q† Â) P. On the injection basis: [I; -Â_ff^-1 Â_fc]. */
rbamg_dense_matrix rbamg_dense_ideal_prolongation(rbamg_dense_arena *arena,
                                                  rbamg_dense_matrix a_hat,
                                                  const rbamg_dense_basis *basis);

/* R (I - Â Q (Q† Â Q)^-1 Q†). On the injection basis, with R = P†: [I, -Â_cf Â_ff^-1]. */
rbamg_dense_matrix rbamg_dense_ideal_restriction(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                                 const rbamg_dense_basis *basis,
                                                 rbamg_dense_matrix r);

/* Â - Â Q (Q† Â Q)^-1 Q† Â. */
rbamg_dense_matrix rbamg_dense_reduced_operator(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                                const rbamg_dense_basis *basis);

/* P and Q span the invariant subspaces of T for its coarse eigenvalues of largest modulus and for
 * the others. P is orthonormal, and P† is the optimal R. Complex if a conjugate pair is parted. */
rbamg_dense_basis rbamg_dense_optimal_basis(rbamg_dense_arena *arena, rbamg_dense_matrix t,
                                            int coarse);

/* |lambda_(coarse+1)|^k, from the sorted moduli of T's eigenvalues; 0 if all are coarse. */
double rbamg_dense_optimal_rate(rbamg_dense_matrix moduli, int coarse, int sweeps);

#ifdef __cplusplus
}
#endif
#endif
