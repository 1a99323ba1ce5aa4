/* The loops over rows of the default flow. */
#ifndef RBAMG_CORE_LOOPS_FLOW_LOOPS_H
#define RBAMG_CORE_LOOPS_FLOW_LOOPS_H

#include "core/row_builder.h"
#include "kernels/flow.h"

typedef struct {
  rbamg_csr A;
  const double *inverse_diagonal;
  const int *coarse_index; /* of own rows and ghosts; -1 at fine points */
  rbamg_row_facts facts;
  rbamg_truncation truncation;
  const double *row_sum; /* may be NULL */
  bool guarded;
  double stretch_mark;
} rbamg_flow_level;

typedef struct {
  const rbamg_flow_level *level;
  const bool *read;                    /* NULL, or the fine rows that must not stay empty */
  bool unfinished[RBAMG_MOST_THREADS]; /* whether the thread met a row that needs the flow */
} rbamg_flow_start;

typedef struct {
  const rbamg_flow_level *level;
  rbamg_overlap before;
  const double *mass; /* NULL: truncate the rows without a step */
  bool scattered;     /* as in core/locality.h */
  rbamg_accumulator sums[RBAMG_MOST_THREADS];
  int *neighbours[RBAMG_MOST_THREADS];
} rbamg_flow_step;

/* Row writers. The first needs room for the entries of A and one more a row. */
bool rbamg_write_tentative_rows(void *start, int first, int end, int thread,
                                const rbamg_row_store *store);
bool rbamg_write_flow_rows(void *step, int first, int end, int thread,
                           const rbamg_row_store *store);

#endif
