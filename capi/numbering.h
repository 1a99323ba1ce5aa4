/* Turns the caller's global indices, which may have any order and gaps, into the library's:
 * consecutive from 0, in rank order. */
#ifndef RBAMG_CAPI_NUMBERING_H
#define RBAMG_CAPI_NUMBERING_H

#include "rbamg.h"

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A growing set of indices, each with its position in order of arrival. Starts as {0}. */
typedef struct {
  int64_t *ids;
  int count;
  int *buckets; /* positions, or -1 */
  size_t bucket_count;
} rbamg_id_set;

/* The position of the index, which is added if it is new; -1 if memory or positions run out. */
int rbamg_id_set_add(rbamg_id_set *set, int64_t id);

/* The position of the index, or -1. */
int rbamg_id_set_find(const rbamg_id_set *set, int64_t id);

void rbamg_id_set_release(rbamg_id_set *set);

/* Collective. This rank's rows have the caller's indices row_ids and the library's from first_row
 * on. Gives the library's index of each ghost, or -1 for one that is no rank's row.
 * Fails if two ranks own the same row. */
rbamg_status rbamg_look_up_ghosts(MPI_Comm comm, int rows, const int64_t *row_ids,
                                  int64_t first_row, int ghosts, const int64_t *ghost_ids,
                                  int64_t *found /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
