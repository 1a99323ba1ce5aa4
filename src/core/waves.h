/* Waves: the oscillating near-null vectors of an indefinite matrix, as in Helmholtz's equation.
 *
 * A coarse level shifts their eigenvalues, and corrects those that change sign in the wrong
 * direction. Each costs the Krylov method iterations, and coarser levels have ever more of them. */
#ifndef RBAMG_CORE_WAVES_H
#define RBAMG_CORE_WAVES_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Whether A has waves that make factoring it better than coarsening it. A symmetric
 * definite matrix never has. */
bool rbamg_waves_end_coarsening(rbamg_pool *pool, const rbamg_sparse *A, int node_size,
                                bool *ends /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
