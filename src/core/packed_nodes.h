/* The matrix of a system, laid out for the fused cycle's block Gauss-Seidel.
 *
 * The rows of a node reach nearly the same columns, so up to four of them form a bundle, which
 * keeps each column once, with a single-precision value for each row. Nodes are stored in the order
 * of the sweep; the vectors keep the order of the matrix. */
#ifndef RBAMG_CORE_PACKED_NODES_H
#define RBAMG_CORE_PACKED_NODES_H

#include "core/sweep_plan.h"

typedef struct {
  uint32_t *start; /* of each bundle */
  int *column;
  float *value; /* `lanes` for each column; also read a little past the end */
} rbamg_bundles;

typedef struct {
  int size;                   /* 0 on a level that is relaxed by points */
  rbamg_bundles lower, upper; /* of -A, scaled, without the diagonal blocks and the ghosts */
  /* Of each node, by columns: its scaled diagonal block, then its block of M. Read like `value`. */
  double *blocks;
} rbamg_packed_nodes;

static inline int rbamg_bundles_of_node(int size) {
  return rbamg_slices_for(size);
}

/* The rows of a bundle. A node's last one may have fewer, and zeros for the rest. */
static inline int rbamg_lanes_of_bundle(int size) {
  return (size - 1) / rbamg_bundles_of_node(size) + 1;
}

/* What a thread's sweep needs past the end of the residual, with a cache line to keep it apart. */
static inline int rbamg_work_of_thread(int size) {
  return size + RBAMG_LANES + 8;
}

/* A plan with a slice for each node, whose rows stay in place. */
bool rbamg_plan_node_sweep(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                           rbamg_sweep_plan *plan /* [out] */);

/* False after a fault, or if single precision would change what a sweep does. */
bool rbamg_pack_nodes(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                      const rbamg_sweep_plan *plan, const uint16_t *scale,
                      rbamg_packed_nodes *nodes /* [out] */);

#endif
