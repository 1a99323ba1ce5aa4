/* The equations of a patch by themselves. */
#ifndef RBAMG_CORE_PATCH_MATRIX_H
#define RBAMG_CORE_PATCH_MATRIX_H

#include "core/sparse.h"

typedef struct {
  const rbamg_overlap *A;
  int *place; /* work: -1 for each row of A between calls */
} rbamg_patch_source;

bool rbamg_patch_source_create(rbamg_pool *pool, const rbamg_overlap *A,
                               rbamg_patch_source *source /* [out] */);

size_t rbamg_entries_of_rows(const rbamg_overlap *A, int count, const int *rows);

/* The rows and the same columns, with diagonal entries that stand in for what is cut off. Each
 * also grows by the share `shift` of its row's largest. */
bool rbamg_cut_patch_matrix(rbamg_pool *pool, const rbamg_patch_source *source, int count,
                            const int *rows, double shift, rbamg_int_csr *matrix /* [out] */);

#endif
