/* The Jacobi propagator T = I - D^-1 A of one level, from which the hierarchy is derived. */
#ifndef RBAMG_CORE_PROPAGATOR_H
#define RBAMG_CORE_PROPAGATOR_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* T is never stored: T_ij = -inverse_diagonal[i] A_ij for j other than i. */
typedef struct {
  const rbamg_sparse *A;
  double *inverse_diagonal; /* of own rows and ghosts; 0 for a row without a diagonal */
  bool
      *decoupled; /* of own rows and ghosts: the row is its diagonal, as a kept boundary value is */
  int first_singular_row;          /* this rank's first row without a diagonal, or -1 */
  int first_broken_row;            /* this rank's first row with NaN or Inf, or -1 */
  double largest_coupling;         /* sum of |T_ij| in a row, on any rank */
  double largest_opposed_coupling; /* the same over the negative T_ij */
  double largest_target;           /* the same over all T_ij with their signs, and at least 0 */
  const double *symmetrizer;       /* a row scale known to make A symmetric, or NULL */
  const double *right_vector;      /* near null in place of the constant, and a divisor; or NULL */
  bool irreversible;               /* a search found no such scale */
  bool symmetric;                  /* known to be, from a test or from the way that A was made */
  bool finest;                     /* A is a discretization, and no coarse product */
  bool guarded;                    /* sweeps enlarge their pivots, and the flows allow for it */
  bool sharp;                      /* known to have sharp convection: core/sharp_convection.h */
  bool dominant_columns;           /* known to be: sweeps converge in any order without a guard */
  double stretch_mark;             /* as in kernels/stretching.h */
  const double *row_sum;           /* of the whole rows, if A lacks negligible entries; else NULL */
} rbamg_propagator;

/* Collective. A must outlive the propagator. */
bool rbamg_propagator_create(rbamg_pool *pool, const rbamg_sparse *A,
                             rbamg_propagator *T /* [out] */);

/* T_ij from a sorted row, with -1 on the diagonal; 0 if i is a ghost. */
double rbamg_propagator_entry(const rbamg_propagator *T, int i, int j);

/* Collective. Whether no row lacks one. The largest sums leave out those that do. */
static inline bool rbamg_propagator_has_diagonal(const rbamg_propagator *T) {
  return !rbamg_on_any_rank(T->A->columns.network, T->first_singular_row >= 0);
}

/* Collective. Whether all diagonal entries have one sign. */
bool rbamg_propagator_has_one_sign(const rbamg_propagator *T);

#ifdef __cplusplus
}
#endif
#endif
