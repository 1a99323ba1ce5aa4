/* Which columns each part of a matrix's rows touches: what tells threads that they cannot meet. */
#ifndef RBAMG_CORE_REACH_H
#define RBAMG_CORE_REACH_H

#include "core/threads.h"
#include "kernels/row.h"

typedef struct {
  int parts;
  int first[RBAMG_MOST_PARTS], end[RBAMG_MOST_PARTS];
} rbamg_reach;

/* Columns from `columns` on are ignored. A single part is taken to reach all, unread. */
rbamg_reach rbamg_reach_of(const rbamg_csr *matrix, int columns, int node_size);

static inline bool rbamg_reaches(const rbamg_reach *reach, int part, rbamg_part range) {
  return reach->first[part] < range.end && range.first < reach->end[part];
}

/* Works on all parts of a square matrix, in rounds whose parts have no row or column in common. So
 * the work may write to whatever its part reaches. */
void rbamg_for_distant_parts(const rbamg_reach *reach, int rows,
                             void (*work)(void *context, rbamg_part part, int thread),
                             void *context);

#endif
