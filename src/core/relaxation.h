/* Sweeps on a level's matrix as it stands, in double precision. */
#ifndef RBAMG_CORE_RELAXATION_H
#define RBAMG_CORE_RELAXATION_H

#include "core/sweep_order.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { RBAMG_GAUSS_SEIDEL, RBAMG_JACOBI, RBAMG_L1_JACOBI } rbamg_relaxation_method;

/* Gauss-Seidel visits coarse then fine points before the correction, and the exact reverse after
 * it, so that the cycle of a symmetric matrix is symmetric. */
typedef enum { RBAMG_BEFORE_CORRECTION, RBAMG_AFTER_CORRECTION } rbamg_side;

typedef struct {
  rbamg_relaxation_method method;
  const rbamg_sparse *A;
  const rbamg_splitting
      *splitting;       /* the halves of a sweep: the level's, if it has coarse points */
  const double *weight; /* the diagonal of M */
  const double *inverse_diagonal;
  double *iterate;                             /* work: own rows and ghosts */
  const struct rbamg_block_relaxation *blocks; /* if not NULL, M has these in place of `weight` */
  const int *order;                            /* of the rows in a sweep; NULL for point Jacobi */
  rbamg_sweep_runs runs;
} rbamg_relaxation;

/* Collective. Damping applies to plain Jacobi. */
bool rbamg_relaxation_create(rbamg_pool *pool, const rbamg_propagator *T,
                             const rbamg_splitting *splitting, rbamg_relaxation_method method,
                             double damping, rbamg_relaxation *relaxation /* [out] */);

/* Collective. With a zero guess, x is not read. */
void rbamg_relax(const rbamg_relaxation *relaxation, rbamg_side side, int sweeps, bool zero_guess,
                 const double *b, double *x /* [in,out] */);

#ifdef __cplusplus
}
#endif
#endif
