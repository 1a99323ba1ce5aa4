/* The matrix of a system, laid out for the fused cycle's block Gauss-Seidel.
 *
 * The rows of a node reach nearly the same columns, so up to four of them form a bundle, which
 * keeps each column once, with a single-precision value for each row. Nodes are stored in the order
 * of the sweep.
 *
 * The diagonal blocks D are not stored. With its weight w, a sweep sets a node's x to
 * (1 - w) x + w inverse(D) (b - terms of the other nodes), which also tells what D x has become. Of
 * a singular block, D is the diagonal alone, and the rest counts as above it. */
#ifndef RBAMG_CORE_PACKED_NODES_H
#define RBAMG_CORE_PACKED_NODES_H

#include "core/sweep_plan.h"

typedef struct {
  uint32_t *start; /* of each bundle's steps */
  int *column;     /* the position of a step's first column */
  float *value;    /* `lanes` for each column; also read a little past the end */
} rbamg_bundles;

typedef struct {
  int size;                   /* 0 on a level that is relaxed by points */
  int width;                  /* the columns of a step: 1, or as many as the lanes */
  rbamg_bundles lower, upper; /* of -A, scaled, without D and the ghosts */
  double *blocks;             /* w inverse(D) of each node, by columns. Read like `value` */
  float *weight;              /* of each row; 0 where it cannot be relaxed. Read like `value` */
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

/* A plan with a slice for each node. */
bool rbamg_plan_node_sweep(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                           rbamg_sweep_plan *plan /* [out] */);

/* False after a fault, or if single precision would change what a sweep does. */
bool rbamg_pack_nodes(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                      const rbamg_sweep_plan *plan, const uint16_t *scale,
                      rbamg_packed_nodes *nodes /* [out] */);

#endif
