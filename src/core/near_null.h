/* Near-null vectors other than the constants: P = [I; W] is made to reproduce them, and they go
 * down a level by injection. */
#ifndef RBAMG_CORE_NEAR_NULL_H
#define RBAMG_CORE_NEAR_NULL_H

#include "core/nodes.h"
#include "kernels/block.h"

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

/* Of the node that starts at row `first` and has a row for each vector: a block, row by row. */
static inline void rbamg_values_at_node(const rbamg_near_null *vectors, int first, double *block) {
  for (int r = 0; r < vectors->count; r++) {
    for (int which = 0; which < vectors->count; which++) {
      block[r * vectors->count + which] = rbamg_near_null_vector(vectors, which)[first + r];
    }
  }
}

/* That block and its inverse, or false if it is singular. `work` needs room for a block. */
static inline bool rbamg_invert_values_at_node(const rbamg_near_null *vectors, int first,
                                               double *block, double *inverse, double *work) {
  rbamg_values_at_node(vectors, first, work);
  const bool regular = rbamg_invert_block(vectors->count, work, inverse, block);
  rbamg_values_at_node(vectors, first, block);
  return regular;
}

/* Collective. Whether each vector is constant in each equation, as the flow assumes anyway. Rows
 * that are decoupled do not count. */
bool rbamg_are_constants(const rbamg_propagator *T, int node_size, const rbamg_near_null *vectors);

/* Collective. The vectors' values at the coarse points that are the given columns, which may be
 * spread over the ranks in any way. */
bool rbamg_inject(rbamg_pool *pool, const rbamg_splitting *splitting,
                  const rbamg_near_null *vectors, const rbamg_halo *columns,
                  rbamg_near_null *coarse /* [out] */);

/* Collective. Turns the P of diag(v)^-1 A diag(v) into that of A. The coarse vector starts with the
 * columns of P that this rank owns. */
bool rbamg_transform_weights(rbamg_pool *pool, const rbamg_splitting *splitting,
                             const rbamg_near_null *v, rbamg_sparse *P /* [in,out] */,
                             rbamg_near_null *coarse /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
