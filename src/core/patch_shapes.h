/* The graph work of cutting rows into compact, overlapping patches. */
#ifndef RBAMG_CORE_PATCH_SHAPES_H
#define RBAMG_CORE_PATCH_SHAPES_H

#include "core/pool.h"
#include "kernels/row.h"

typedef struct {
  const rbamg_overlap *A;
  int rows;        /* own ones and ghosts; later columns have no row here */
  int longest_row; /* a longer one is a hub, which would make all rows neighbours */
  bool *is_marked; /* all false between calls */
  int *found;
} rbamg_patch_shapes;

bool rbamg_patch_shapes_create(rbamg_pool *pool, const rbamg_overlap *A,
                               rbamg_patch_shapes *shapes /* [out] */);

/* Orders distinct rows from one end of their graph to the other, so that either half is compact.
 * Returns how many rows it takes to separate the halves. */
int rbamg_order_by_fronts(const rbamg_patch_shapes *shapes, int count, int *rows /* [in,out] */);

/* Puts the rows and some layers of their neighbours into `found`, in rising order, and returns
 * their number. */
int rbamg_widen_patch(const rbamg_patch_shapes *shapes, int count, const int *rows);

#endif
