/* Finds the nodes or the fields of a system whose number of equations was not given, from a sample
 * of its rows. doc/systems.md has the rules. */
#ifndef RBAMG_CORE_NODE_SEARCH_H
#define RBAMG_CORE_NODE_SEARCH_H

#include "core/network.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_LARGEST_NODE = 8 };

/* The sum of a row of |T| below which a system, as in a short time step, does as well as a scalar
 * one. */
#define RBAMG_LEAST_COUPLING 0.9

typedef struct {
  int64_t column; /* global, from 0 */
  double value;
} rbamg_global_entry;

/* Consecutive rows of a matrix. Their entries may be unsorted, and columns may repeat. */
typedef struct {
  const void *matrix;
  int64_t first, rows;
  const int64_t *bounds; /* the first row of each rank, and the end of the last */
  /* Entry k of a row that counts from `first`. False past the row's end. */
  bool (*read)(const void *matrix, int64_t row, int64_t k, rbamg_global_entry *entry /* [out] */);
} rbamg_row_reader;

/* Collective. The rows of a node; 1 where the matrix is best treated as a scalar one. */
int rbamg_node_size_in(const rbamg_row_reader *rows, const rbamg_network *network);

/* Collective. The same for rows that each rank orders by equation, in fields of equal length. */
int rbamg_field_count_in(const rbamg_row_reader *rows, const rbamg_network *network);

#ifdef __cplusplus
}
#endif
#endif
