/* The loop that gathers a sweep's rows into groups of up to four without couplings. */
#ifndef RBAMG_CORE_LOOPS_GROUPING_LOOPS_H
#define RBAMG_CORE_LOOPS_GROUPING_LOOPS_H

#include "core/sweep_plan.h"

/* What stands for the group of a row that has none. Those of real groups are larger. */
enum { RBAMG_GHOST_ROW = -1, RBAMG_LATER_ROW = 0, RBAMG_CURRENT_ROW = 1 };

typedef struct {
  int row[RBAMG_LANES];
  int size;
  int next_open; /* itself while it has room; else a later one, with only full ones between */
} rbamg_row_group;

typedef struct {
  rbamg_csr A;
  const int *order;
  int *group_of;      /* each row and ghost */
  int *last_reader;   /* of each row and ghost: the latest group with an entry in its column */
  unsigned char *use; /* gets RBAMG_HAS_RESIDUAL and RBAMG_LAGS */
} rbamg_grouping;

/* Puts each row at these places of the order into the first new group with room that comes after
 * all rows coupled to it. Returns the number of groups, and needs room for one more. Calls for
 * uncoupled rows may run at once. */
int rbamg_group_rows(const rbamg_grouping *grouping, int first, int end,
                     rbamg_row_group *groups /* [out] */);

#endif
