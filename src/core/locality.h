/* Whether a matrix's neighbours lie close together in memory, and a numbering in which they do.
 * Both look at one rank's own rows and columns. */
#ifndef RBAMG_CORE_LOCALITY_H
#define RBAMG_CORE_LOCALITY_H

#include "kernels/row.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Judges by a sample. False also if there is no memory to take it. */
bool rbamg_is_scattered(const rbamg_csr *A);

/* A numbering that has the rows of each node together. All zero stands for none. */
typedef struct {
  int node_size;
  bool by_equation; /* the matrix has one field after another, and not its nodes together */
  bool by_fronts;   /* the nodes follow a breadth-first search, and not their own order */
} rbamg_row_order;

/* How a rank's rows form `count` nodes. */
typedef struct {
  int count, size;
  bool by_equation;
} rbamg_node_rows;

static inline int rbamg_row_of_node(rbamg_node_rows nodes, int node, int r) {
  return nodes.by_equation ? r * nodes.count + node : node * nodes.size + r;
}

/* Gives each row its position. False if memory runs out. */
bool rbamg_number_rows(const rbamg_csr *A, rbamg_row_order order, int *position /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
