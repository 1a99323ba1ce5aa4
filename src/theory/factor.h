/* LU and QR factorizations. A name says which matrix it is in the cause of an error. */
#ifndef RBAMG_THEORY_FACTOR_H
#define RBAMG_THEORY_FACTOR_H

#include "theory/matrix.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The scales and pivots follow the factors in one allocation, which lives as long as they do. */
typedef struct rbamg_dense_lu {
  rbamg_dense_matrix factors;
} rbamg_dense_lu;

/* Rows and columns are equilibrated first, so that units do not make a matrix look singular. */
rbamg_dense_lu rbamg_dense_factor(rbamg_dense_arena *arena, rbamg_dense_matrix a, const char *name);
rbamg_dense_matrix rbamg_dense_lu_solve(rbamg_dense_arena *arena, rbamg_dense_lu lu,
                                        rbamg_dense_matrix b);

/* a^-1 b. */
rbamg_dense_matrix rbamg_dense_solve(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                     rbamg_dense_matrix b, const char *name);
rbamg_dense_matrix rbamg_dense_inverse(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                       const char *name);

/* count orthonormal columns, from a.columns to a.rows of them; the first a.columns span a. */
rbamg_dense_matrix rbamg_dense_orthonormal(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                           int count, const char *name);

#ifdef __cplusplus
}
#endif
#endif
