/* Eigenvalues, invariant subspaces and distances between subspaces. */
#ifndef RBAMG_THEORY_SPECTRUM_H
#define RBAMG_THEORY_SPECTRUM_H

#include "theory/matrix.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The moduli of the eigenvalues as a column, largest first. */
rbamg_dense_matrix rbamg_dense_moduli(rbamg_dense_arena *arena, rbamg_dense_matrix a);

/* 0 for a matrix without rows. */
double rbamg_dense_spectral_radius(rbamg_dense_arena *arena, rbamg_dense_matrix a);

/* The largest singular value. */
double rbamg_dense_norm2(rbamg_dense_arena *arena, rbamg_dense_matrix a);

/* The part of u outside the span of v, both with orthonormal columns. Its singular values are the
 * sines of the angles between the spans. */
rbamg_dense_matrix rbamg_dense_outside_span(rbamg_dense_arena *arena, rbamg_dense_matrix u,
                                            rbamg_dense_matrix v);

/* The sine of the largest angle from the span of u to the span of v, which may be larger.
 * Both have orthonormal columns. */
double rbamg_dense_subspace_distance(rbamg_dense_arena *arena, rbamg_dense_matrix u,
                                     rbamg_dense_matrix v);

/* t = vectors form vectors^H, with the slow eigenvalues, those of largest modulus, leading the
 * (quasi-)triangular form. Unlike eigenvectors, it exists and is accurate for any matrix. */
typedef struct rbamg_dense_schur {
  rbamg_dense_matrix form;
  rbamg_dense_matrix vectors;
  rbamg_dense_matrix moduli; /* largest first */
  int slow;
} rbamg_dense_schur;

/* With with_ties, eigenvalues as large as the last slow one are slow too, which makes the
 * subspace unique. Without, the result for a real t is complex if a conjugate pair is parted. */
rbamg_dense_schur rbamg_dense_slow_schur(rbamg_dense_arena *arena, rbamg_dense_matrix t, int slow,
                                         bool with_ties);

/* X with S11 X - X S22 = S12, for the slow and fast blocks of the form S. [I X] spans the slow
 * left invariant subspace of S. */
rbamg_dense_matrix rbamg_dense_schur_coupling(rbamg_dense_arena *arena,
                                              const rbamg_dense_schur *schur);

#ifdef __cplusplus
}
#endif
#endif
