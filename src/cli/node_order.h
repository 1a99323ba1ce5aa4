/* An order of a whole matrix's nodes in which consecutive ones are neighbours, so that it can be
 * cut into the ranks' shares. */
#ifndef RBAMG_CLI_NODE_ORDER_H
#define RBAMG_CLI_NODE_ORDER_H

#include "cli/matrices.h"
#include "cli/partition.h"

/* The node for each place, from malloc. NULL where the matrix's rows serve about as well as they
 * are for this many equal shares, and if memory runs out. */
int64_t *rbamg_better_node_order(const rbamg_global_rows *matrix, rbamg_partition nodes,
                                 int shares);

/* Moves the rows into that order; columns keep their numbers. False, with no change, if memory runs
 * out. */
bool rbamg_order_sparse_rows(const int64_t *order, rbamg_partition nodes,
                             rbamg_global_rows *matrix);

typedef enum { RBAMG_INTO_ORDER, RBAMG_OUT_OF_ORDER } rbamg_ordering_way;

bool rbamg_order_dense_rows(const int64_t *order, rbamg_partition nodes, rbamg_ordering_way way,
                            rbamg_dense *matrix);

#endif
