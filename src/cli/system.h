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
} rbamg_system;

/* Collective. Free the system whether or not this succeeds. */
bool rbamg_system_load(const rbamg_source *source, int64_t block_size,
                       rbamg_system *system /* [out] */, rbamg_message *error);

void rbamg_system_free(rbamg_system *system);

#endif
