/* A right near-null vector v other than the constant.
 *
 * Splitting and flow assume the constant, which is what v becomes in diag(v)^-1 A diag(v). They run
 * on that matrix, and the weights are then transformed back. */
#ifndef RBAMG_CORE_RIGHT_VECTOR_H
#define RBAMG_CORE_RIGHT_VECTOR_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Looks for v if the constant is clearly not near null. The result has own rows and
 * ghosts, and is NULL if the constant serves as well. T keeps what the search learns of its
 * symmetrizer. */
bool rbamg_find_right_vector(rbamg_pool *pool, rbamg_propagator *T /* [in,out] */,
                             bool from_T_alone, double **v /* [out] */);

/* Whether T has no negative entry to speak of. Only then is the near-null vector sure to be
 * positive. */
bool rbamg_has_positive_propagator(const rbamg_propagator *T);

/* Collective. Relaxes a vector that was found on a finer level, where its smooth part was out of
 * the sweeps' reach. */
void rbamg_refine_right_vector(const rbamg_propagator *T, double *v /* [in,out] */);

/* Collective. Whether v is far enough from zero, at all rows but decoupled ones, to divide by. */
bool rbamg_is_divisor(const rbamg_propagator *T, const double *v);

/* Collective. diag(v)^-1 A diag(v), which shares the pattern and the halo of A. */
bool rbamg_similar_matrix(rbamg_pool *pool, const rbamg_propagator *T, const double *v,
                          rbamg_sparse *similar /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
