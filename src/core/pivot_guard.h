/* What Gauss-Seidel adds to the pivots of a matrix that no row scaling makes symmetric. */
#ifndef RBAMG_CORE_PIVOT_GUARD_H
#define RBAMG_CORE_PIVOT_GUARD_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Sums over a row of T, each against the reverse entries. An entry counts as wholly skew if a
 * search that takes the rows for sorted finds no reverse on this rank. */
typedef struct {
  double opposed;      /* the size of the negative entries */
  double skew_opposed; /* the same without what the reverse entries share of them */
  double of_column;    /* the same over the reverse entries, each up to twice its own entry */
  double skew;         /* |T_ij - T_ji| / 2 */
} rbamg_skew_sums;

/* For each own row. NULL after a fault. */
rbamg_skew_sums *rbamg_sum_skew_parts(rbamg_pool *pool, const rbamg_csr *A,
                                      const double *inverse_diagonal);

/* The reciprocal pivots of the own rows. `kind` tells the halves of the sweep apart, and is read
 * for rows with ghosts only. A failure leaves a fault in the pool. */
void rbamg_guard_pivots(rbamg_pool *pool, const rbamg_propagator *T, const signed char *kind,
                        double *weight /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
