/* Systems of equations: a node is `size` consecutive rows, which one rank owns. */
#ifndef RBAMG_CORE_NODES_H
#define RBAMG_CORE_NODES_H

#include "core/splitting.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int size;
  /* Of each own node's diagonal block; for a singular one, of its diagonal entries. */
  double *inverse;
  bool *singular;         /* of each own node */
  int first_singular_row; /* this rank's first row that neither of these can relax, or -1 */
  int *equation;          /* of each own row and ghost */
  double *damping;        /* of each own node in Gauss-Seidel; may be NULL */
} rbamg_nodes;

static inline const double *rbamg_inverse_block(const rbamg_nodes *nodes, int first_row) {
  return nodes->inverse + (size_t)first_row * nodes->size;
}

/* Room for a thread's sums over one node, with a cache line to keep it from the next thread's. */
static inline double *rbamg_node_work(rbamg_pool *scratch, size_t count) {
  return RBAMG_RESERVE(scratch, double, count + 8, 0);
}

/* Of each own index and ghost. NULL after a fault. */
int *rbamg_equations_of(rbamg_pool *pool, const rbamg_halo *halo, int size);

/* Collective. Each rank must own whole nodes. */
bool rbamg_nodes_create(rbamg_pool *pool, const rbamg_propagator *T, int size,
                        rbamg_nodes *nodes /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
