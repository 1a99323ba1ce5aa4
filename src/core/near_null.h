/* Near-null vectors other than the constants: P = [I; W] is made to reproduce them, and they go
 * down a level by injection. */
#ifndef RBAMG_CORE_NEAR_NULL_H
#define RBAMG_CORE_NEAR_NULL_H

#include "core/nodes.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Vectors, one after the other. */
typedef struct {
  int count;
  size_t length;
  double *values;
} rbamg_near_null;

static inline double *rbamg_near_null_vector(const rbamg_near_null *vectors, int which) {
  return vectors->values + which * vectors->length;
}

/* Collective. Whether each vector is constant in each equation, as the flow assumes anyway. Rows
 * that are decoupled do not count. */
bool rbamg_are_constants(const rbamg_propagator *T, int node_size, const rbamg_near_null *vectors);

/* Collective. Turns the P of diag(v)^-1 A diag(v) into that of A. The coarse vector starts with the
 * columns of P that this rank owns. */
bool rbamg_transform_weights(rbamg_pool *pool, const rbamg_splitting *splitting,
                             const rbamg_near_null *v, rbamg_sparse *P /* [in,out] */,
                             rbamg_near_null *coarse /* [out] */);

/* Collective. Changes the fine rows of P as little as possible, over whole coarse nodes, so that
 * they take the coarse values of the vectors to the vectors after one sweep. Where a node's coarse
 * nodes are too few for all, the earlier vectors win. The vectors have own rows and ghosts. The
 * coarse ones start with the columns of P that this rank owns. */
bool rbamg_fit_weights(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_nodes *nodes,
                       const rbamg_splitting *splitting, const rbamg_near_null *vectors,
                       const rbamg_sparse *P, rbamg_sparse *fitted /* [out] */,
                       rbamg_near_null *coarse /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
