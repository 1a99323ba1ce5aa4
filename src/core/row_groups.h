/* Rows with the same columns form a group. In a system that stores its blocks whole, a group is
 * mostly one node, and each of its rows is the equation of one unknown. */
#ifndef RBAMG_CORE_ROW_GROUPS_H
#define RBAMG_CORE_ROW_GROUPS_H

#include "core/propagator.h"

enum { RBAMG_NO_UNKNOWN = -1 };

typedef struct {
  rbamg_propagator T;
  int size; /* of a whole node */
  int count;
  int *start, *members; /* of each group, in the caller's order */
  signed char *unknown; /* of own rows and ghosts */
  bool *settled;        /* an own row's unknown follows from its place in a whole node */
} rbamg_row_groups;

/* Collective. The rows of a whole node, from a sample, or 1. */
int rbamg_size_of_whole_node(const rbamg_sparse *A);

/* Collective. Whether the rows of any node of that size differ in their columns, boundary values
 * aside. */
bool rbamg_has_uneven_node(const rbamg_sparse *A, int size);

/* Collective. `positions` is where the caller's rows are in A, or NULL if they have not moved. Only
 * settled rows get their unknown. */
bool rbamg_form_groups(rbamg_pool *pool, const rbamg_sparse *A, const int *positions, int size,
                       rbamg_row_groups *groups /* [out] */);

#endif
