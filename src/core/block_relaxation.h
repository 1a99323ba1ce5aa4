/* Sweeps whose M is block diagonal, with a block for each node. */
#ifndef RBAMG_CORE_BLOCK_RELAXATION_H
#define RBAMG_CORE_BLOCK_RELAXATION_H

#include "core/nodes.h"
#include "core/relaxation.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_block_relaxation {
  const rbamg_nodes *nodes;
  double *weight;   /* the factor of each node's inverse block in M */
  double *residual; /* work for one node */
} rbamg_block_relaxation;

/* Collective. Gauss-Seidel or Jacobi, for a splitting that keeps nodes whole. `like` is the
 * propagator of the like couplings, and `symmetric` is about A. rbamg_relax applies the result. */
bool rbamg_block_relaxation_create(rbamg_pool *pool, const rbamg_propagator *T,
                                   const rbamg_propagator *like, const rbamg_nodes *nodes,
                                   const rbamg_splitting *splitting, rbamg_relaxation_method method,
                                   double damping, bool symmetric,
                                   rbamg_relaxation *relaxation /* [out] */);

/* Collective. As rbamg_relax. */
void rbamg_relax_blocks(const rbamg_relaxation *relaxation, rbamg_side side, int sweeps,
                        bool zero_guess, const double *b, double *x /* [in,out] */);

#ifdef __cplusplus
}
#endif
#endif
