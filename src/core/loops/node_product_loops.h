/* The coarse product of a system. The rows of a node reach nearly the same columns, so they are
 * formed together, each in a lane of a vector. */
#ifndef RBAMG_CORE_LOOPS_NODE_PRODUCT_LOOPS_H
#define RBAMG_CORE_LOOPS_NODE_PRODUCT_LOOPS_H

#include "core/loops/product_loops.h"
#include "core/slices.h"

/* Between nodes all sums and bits are zero. */
typedef struct {
  double *sum;            /* RBAMG_LANES for each column */
  unsigned char *present; /* a bit for each lane with an entry */
  int *touched;           /* room for all columns and one more */
  rbamg_column_set columns;
} rbamg_lane_sums;

typedef struct {
  rbamg_lane_sums restriction, fine, coarse; /* of R, RA and RAP */
} rbamg_node_sums;

typedef struct {
  const rbamg_product *factors;
  int lanes;                               /* rows formed together */
  const bool *repeats_in_A, *repeats_in_P; /* whether a row has the columns of the one before */
  rbamg_node_sums sums[RBAMG_MOST_THREADS];
} rbamg_node_product;

/* A row writer. */
bool rbamg_write_node_product_rows(void *product, int first, int end, int thread,
                                   const rbamg_row_store *store);

#endif
