/* A coarse operator without fill. In a network or in many dimensions, neighbourhoods grow so fast
 * that RAP would be far denser than A. */
#ifndef RBAMG_CORE_AGGREGATION_H
#define RBAMG_CORE_AGGREGATION_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  const rbamg_sparse *R, *A, *P;
  const double *smooth; /* the positive near-null vector at own coarse points; NULL: the constant */
  bool symmetric;       /* it is the left one too, which otherwise is the constant */
} rbamg_aggregation;

/* Collective. RAP as if each fine point belonged wholly to the coarse point that gives it most. It
 * has no more entries than A, and the transfers behind it treat the near-null vectors as R and P
 * do. */
bool rbamg_aggregated_product(rbamg_pool *pool, const rbamg_aggregation *of,
                              rbamg_sparse *coarse /* [out] */);

/* Collective. RAP, or the aggregated product where RAP would have over twice the finest level's
 * entries. That is safe only below an M-matrix: with wide stencils for convection it can diverge.
 */
bool rbamg_product_without_fill(rbamg_pool *pool, const rbamg_aggregation *of,
                                double finest_entries, rbamg_sparse *coarse /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
