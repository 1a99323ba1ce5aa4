/* The loops over rows of the default flow. */
#ifndef RBAMG_CORE_LOOPS_FLOW_LOOPS_H
#define RBAMG_CORE_LOOPS_FLOW_LOOPS_H

#include "kernels/flow.h"

typedef struct {
  rbamg_csr A;
  const double *inverse_diagonal;
  const int *coarse_index; /* of own rows and ghosts; -1 at fine points */
  rbamg_row_facts facts;
  rbamg_truncation truncation;
} rbamg_flow_level;

typedef struct {
  rbamg_overlap before;
  const double *mass; /* NULL: truncate the rows without a step */
  rbamg_accumulator sums;
  int *neighbours;
} rbamg_flow_step;

/* Fills P, which has room for the entries of A and one more a row. Returns whether all are final.
 */
bool rbamg_tentative_rows(const rbamg_flow_level *level, const rbamg_csr *P);

/* Fills the rows of P from `first` on, and returns the first row that it had no room for. */
int rbamg_flow_rows(const rbamg_flow_level *level, const rbamg_flow_step *step, int first,
                    size_t capacity, const rbamg_csr *P);

#endif
