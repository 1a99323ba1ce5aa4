/* Covers rows with overlapping patches that are as large as their LU factors can afford. */
#ifndef RBAMG_MUELU_PATCHES_COVER_H
#define RBAMG_MUELU_PATCHES_COVER_H

#include "core/pool.h"
#include "kernels/row.h"

/* Neighbours in the list are mostly neighbours in the graph. */
typedef struct rbamg_patch {
  struct rbamg_patch *previous, *next;
  struct rbamg_sparse_lu *lu;
  int size;
  int *rows;
} rbamg_patch;

typedef struct {
  rbamg_patch *first, *last;
  int count, largest;
  double entries; /* of all factors */
} rbamg_cover;

/* Covers the first `count` rows. Rows of a patch that stays singular are left out. */
bool rbamg_cover_rows(rbamg_pool *pool, const rbamg_overlap *A, int count,
                      rbamg_cover *cover /* [out] */);

#endif
