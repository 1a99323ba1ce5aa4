/* Multiplies a matrix by the inverses of its diagonal blocks. Upwind discontinuous Galerkin then
 * looks like a scalar upwind scheme: each value depends on the inflow faces of its element alone.
 */
#ifndef RBAMG_CORE_ELEMENT_SCALING_H
#define RBAMG_CORE_ELEMENT_SCALING_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* An element that the ranks cut counts as two smaller blocks. */
typedef struct {
  int size, rows;
  int shift;       /* rows of this rank's first element that lower ranks own */
  double *inverse; /* the block that starts at row i starts at i * size */
} rbamg_element_scaling;

/* Collective. A singular block stays as it is. The pattern of `scaled` depends on that of A alone.
 */
bool rbamg_scale_by_elements(rbamg_pool *pool, const rbamg_sparse *A, int size,
                             rbamg_element_scaling *scaling /* [out] */,
                             rbamg_sparse *scaled /* [out] */);

void rbamg_scale_vector(const rbamg_element_scaling *scaling, const double *b,
                        double *scaled /* [out] */);

/* Collective. R times the inverse blocks: what R is to the scaled matrix, that is to A. */
bool rbamg_scale_restriction(rbamg_pool *pool, const rbamg_element_scaling *scaling,
                             const rbamg_sparse *R, rbamg_sparse *product /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
