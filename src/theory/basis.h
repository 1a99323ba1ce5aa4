/* A basis [P Q] of coarse and fine vectors, with the duals: [P†; Q†] = [P Q]^-1. */
#ifndef RBAMG_THEORY_BASIS_H
#define RBAMG_THEORY_BASIS_H

#include "theory/matrix.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_dense_basis {
  rbamg_dense_matrix p;
  rbamg_dense_matrix q;
  rbamg_dense_matrix p_dual;
  rbamg_dense_matrix q_dual;
} rbamg_dense_basis;

/* Any P and Q that together span the space. */
rbamg_dense_basis rbamg_dense_basis_general(rbamg_dense_arena *arena, rbamg_dense_matrix p,
                                            rbamg_dense_matrix q);

/* Unit vectors, in the order of the rows. is_coarse has one flag for each of them. */
rbamg_dense_basis rbamg_dense_basis_injection(rbamg_dense_arena *arena, int rows,
                                              const int *is_coarse);

/* The local complement: Q holds the fine unit vectors. P = [I; W] gives P† = [I 0] and
 * Q† = [-W I]. */
rbamg_dense_basis rbamg_dense_basis_local(rbamg_dense_arena *arena, rbamg_dense_matrix p,
                                          const int *is_coarse);

/* Q is orthonormal and orthogonal to P, so Q† = Q^H. */
rbamg_dense_basis rbamg_dense_basis_orthogonal(rbamg_dense_arena *arena, rbamg_dense_matrix p);

/* Keeps P and Q†, and moves Q into the kernel of R Â. Then P† = (R Â P)^-1 R Â. */
rbamg_dense_basis rbamg_dense_basis_in_kernel(rbamg_dense_arena *arena,
                                              const rbamg_dense_basis *basis, rbamg_dense_matrix r,
                                              rbamg_dense_matrix a_hat);

/* Keeps Q and P†, and takes a new P that differs from the old one within the span of Q. */
rbamg_dense_basis rbamg_dense_basis_with_p(rbamg_dense_arena *arena, const rbamg_dense_basis *basis,
                                           rbamg_dense_matrix p);

/* The basis of the adjoint problem: vectors and duals change places. */
rbamg_dense_basis rbamg_dense_basis_adjoint(rbamg_dense_arena *arena,
                                            const rbamg_dense_basis *basis);

/* Frees what was allocated since the mark, but for the basis, which it returns. */
rbamg_dense_basis rbamg_dense_basis_keep(rbamg_dense_arena *arena, size_t mark,
                                         rbamg_dense_basis basis);

#ifdef __cplusplus
}
#endif
#endif
