/* The propagator of the transpose, as far as the dual flow reads it. */
#ifndef RBAMG_CORE_ADJOINT_H
#define RBAMG_CORE_ADJOINT_H

#include "core/splitting.h"

/* Collective. T for the transpose of diag(scale) A; scale may be NULL. Its matrix may lack the
 * coarse rows and the entries that the flow neglects, which are most of a dense level. Decoupled
 * rows have no residual to restrict, and count as having no diagonal. */
bool rbamg_adjoint(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_splitting *splitting,
                   const double *scale, rbamg_sparse *matrix /* [out] */,
                   rbamg_propagator *adjoint /* [out] */);

#endif
