/* The linear system of a solve, read or generated, and spread over the ranks. */
#ifndef RBAMG_CLI_SYSTEM_H
#define RBAMG_CLI_SYSTEM_H

#include "cli/problems.h"
#include "cli/ranks.h"

/* Either a matrix file or a problem; the other paths may be NULL. */
typedef struct {
  const char *matrix, *rhs, *coordinates, *near_null;
  const rbamg_problem *problem;
  int64_t size;
} rbamg_source;

/* This rank's rows. A, b and the near-null vectors share one field; what was not given has no
 * columns. */
typedef struct {
  rbamg_partition partition;
  rbamg_global_rows a;
  rbamg_dense b, coordinates, near_null;
  int64_t *row_ids;     /* in the file, from 1; NULL if the rows are in its order */
  int64_t *order;       /* of the nodes in that case, on rank 0 */
  double order_seconds; /* spent on finding the nodes and that order */
} rbamg_system;

/* Collective. Free the system whether or not this succeeds. */
bool rbamg_system_load(const rbamg_source *source, int64_t block_size, bool may_reorder,
                       rbamg_system *system /* [out] */, rbamg_message *error);

/* Collective. Leaves the whole solution on rank 0, in the order of the file. */
bool rbamg_system_gather(const rbamg_system *system, rbamg_dense *x, rbamg_message *error);

void rbamg_system_free(rbamg_system *system);

#endif
