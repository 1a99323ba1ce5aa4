/* A dense direct solver, on LAPACK, for a small matrix that may be singular or badly scaled. */
#ifndef RBAMG_MUELU_DIRECT_DENSE_SOLVER_H
#define RBAMG_MUELU_DIRECT_DENSE_SOLVER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_dense_solver rbamg_dense_solver;

/* Factors a matrix of finite entries given as CSR, or returns NULL if memory runs out.
 * After equilibration, directions that the matrix shrinks by more than the factor `noise` count as
 * its null space; the solver is then a pseudo-inverse, and symmetric if the matrix is. */
rbamg_dense_solver *rbamg_dense_solver_create(int rows, const int *offsets, const int *columns,
                                              const double *values, double noise);

int rbamg_dense_solver_rank(const rbamg_dense_solver *solver);

void rbamg_dense_solver_apply(rbamg_dense_solver *solver, const double *b, double *x /* [out] */);

void rbamg_dense_solver_destroy(rbamg_dense_solver *solver);

#ifdef __cplusplus
}
#endif
#endif
