/* Checks the caller's matrix and copies it into the arrays that Tpetra then uses in place. */
#ifndef RBAMG_CAPI_ASSEMBLY_H
#define RBAMG_CAPI_ASSEMBLY_H

#include "core/locality.h"
#include "rbamg.h"

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One rank's rows, real, in the library's numbering. Local columns are the own rows in their
 * order, then the ghosts; each row is sorted and has no duplicates. A complex entry a + ib has
 * become the block [a -b; b a], so that complex vectors serve as they are. */
typedef struct {
  int rows;
  int ghosts;
  int64_t first_row;
  int64_t global_rows;
  size_t *offsets;
  int *columns;
  double *values;
  int64_t *ghost_ids; /* ascending by rank */

  /* How the caller's arrays map onto these. */
  int width; /* doubles in one of the caller's numbers */
  int base;
  int64_t *row_ids;      /* the caller's, or NULL where they are consecutive in rank order */
  int *given_lengths;    /* of each of the caller's rows; 0 for one that was copied as it came */
  int *places;           /* for each entry of the other rows, its place in the sorted row */
  int *positions;        /* of each of the caller's rows, if they were renumbered; else NULL */
  rbamg_row_order order; /* which those follow */
  double *vectors;       /* with those, room for two vectors */
} rbamg_assembly;

static inline rbamg_csr rbamg_assembly_rows(const rbamg_assembly *assembly) {
  const rbamg_csr rows = {assembly->rows, assembly->offsets, assembly->columns, assembly->values};
  return rows;
}

/* Where one of the caller's rows starts, in units of the width. */
static inline int rbamg_assembly_position(const rbamg_assembly *assembly, int row) {
  return assembly->positions ? assembly->positions[row] : row;
}

/* The caller's row that a real row belongs to. This may search. */
int rbamg_assembly_row_at(const rbamg_assembly *assembly, int position);

static inline size_t rbamg_assembly_given_length(const rbamg_assembly *assembly, int row) {
  const int length = assembly->given_lengths[row];
  return length ? (size_t)length : assembly->offsets[row + 1] - assembly->offsets[row];
}

/* The fields of the struct, but not what its arrays hold. */
rbamg_status rbamg_check_matrix_arguments(const rbamg_matrix *matrix);

/* Collective. After a failure there is nothing to release. */
rbamg_status rbamg_assemble(MPI_Comm comm, const rbamg_matrix *matrix,
                            rbamg_assembly *assembly /* [out] */);

/* Collective. Takes values in the caller's order. After a failure the old ones remain. */
rbamg_status rbamg_assembly_update(MPI_Comm comm, rbamg_assembly *assembly, const double *values);

/* The caller's index of one of the caller's rows on this rank. */
int64_t rbamg_assembly_row_id(const rbamg_assembly *assembly, int row);

void rbamg_assembly_release(rbamg_assembly *assembly);

#ifdef __cplusplus
}
#endif
#endif
