/* Moves rows between rank 0, which reads and writes the files, and the ranks of MPI_COMM_WORLD.
 * The calls that take a message are collective and give every rank the same outcome. */
#ifndef RBAMG_CLI_RANKS_H
#define RBAMG_CLI_RANKS_H

#include "cli/matrices.h"
#include "cli/message.h"
#include "cli/partition.h"

int rbamg_rank(void);
int rbamg_rank_count(void);

int64_t rbamg_first_row(rbamg_partition partition, int rank);
int64_t rbamg_row_count(rbamg_partition partition, int rank);

/* True if `done` is true everywhere. Otherwise every rank gets the first failing rank's message. */
bool rbamg_ranks_agree(bool done, rbamg_message *error);

/* Gives every rank the sizes and field that rank 0 holds. */
void rbamg_share_shape(int64_t *rows, int64_t *cols, bool *is_complex);

/* Replaces rank 0's whole matrix by each rank's own rows. Every rank must know the shape. */
bool rbamg_scatter_sparse(rbamg_partition partition, rbamg_global_rows *matrix,
                          rbamg_message *error);
bool rbamg_scatter_dense(rbamg_partition partition, rbamg_dense *matrix, rbamg_message *error);

/* Gives each rank the ids of its rows, from 1, for rank 0's order of the blocks. Where that is
 * NULL, so are they. */
bool rbamg_scatter_row_ids(rbamg_partition partition, const int64_t *order,
                           int64_t **ids /* [out] */, rbamg_message *error);

/* The reverse of rbamg_scatter_dense; the other ranks are left with no rows. */
bool rbamg_gather_dense(rbamg_partition partition, rbamg_dense *matrix, rbamg_message *error);

#endif
