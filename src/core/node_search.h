/* Finds the nodes of a system whose number of equations was not given, from a sample of its rows.
 * doc/systems.md has the rules. */
#ifndef RBAMG_CORE_NODE_SEARCH_H
#define RBAMG_CORE_NODE_SEARCH_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_LARGEST_FOUND_NODE = 8 };

typedef struct {
  int64_t column; /* global, from 0 */
  double value;
} rbamg_global_entry;

/* Consecutive rows of a matrix. Their entries may be unsorted, and columns may repeat. */
typedef struct {
  const void *matrix;
  int64_t first, rows;
  /* Entry k of a row that counts from `first`. False past the row's end. */
  bool (*read)(const void *matrix, int64_t row, int64_t k, rbamg_global_entry *entry /* [out] */);
} rbamg_row_reader;

/* What speaks for one size of node, as estimated numbers of nodes. Those of the ranks add up. */
typedef struct {
  double divided;     /* ranks whose rows are no whole nodes */
  double coupled;     /* nodes with an entry outside their block; only these count below */
  double alike;       /* their rows reach nearly the same nodes */
  double aligned;     /* exactly the same, which they would not if nodes began a row later */
  double differenced; /* an equation takes a derivative of another unknown */
  double one_field;   /* the unknowns seem to be values of one field all the same */
  double reacting;    /* unlike equations meet in the block alone */
  double opposed;     /* and two of them do not just feed each other */
} rbamg_node_votes;

typedef struct {
  rbamg_node_votes of_size[RBAMG_LARGEST_FOUND_NODE + 1];
} rbamg_node_poll;

rbamg_node_poll rbamg_poll_nodes(const rbamg_row_reader *rows);

/* The rows of a node; 1 where the matrix is best treated as a scalar one. */
int rbamg_elect_node_size(const rbamg_node_poll *poll);

#ifdef __cplusplus
}
#endif
#endif
