/* One level of the hierarchy, laid out for the fused cycle.
 *
 * Rows are in the order of the sweep, coarse points first, and split into the parts below and above
 * the diagonal: a sweep from a zero guess reads only the one, and its residual only the other.
 * Entries are single precision; vectors, sums and the diagonal stay double. Each row is scaled by a
 * power of two, which keeps any matrix within range and rounds a symmetric one symmetrically. */
#ifndef RBAMG_CORE_PACKED_LEVEL_H
#define RBAMG_CORE_PACKED_LEVEL_H

#include "core/relaxation.h"
#include "kernels/packed.h"

#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Terms that a half sweep takes at their old values: ghosts, and what was added to a diagonal.
 * They are moved to the right-hand side, so the sweeps themselves know nothing of other ranks. */
typedef struct {
  rbamg_csr terms;
  int coarse; /* how many of its rows are coarse points */
  int *row;
  double *b; /* the right-hand side of those rows before the move */
} rbamg_lagged_rows;

typedef struct {
  int rows, coarse;
  int sweeps;
  rbamg_sweep_runs runs;
  int *position;                  /* of each of the matrix's rows here */
  uint16_t *scale;                /* the top bits of each of those rows' scale factor */
  rbamg_packed_rows lower, upper; /* of -A */
  rbamg_packed_rows restriction, prolongation;
  double *weight;
  rbamg_lagged_rows lagged;
  rbamg_halo halo, restriction_halo, prolongation_halo;
  double *b, *x; /* allocated with the cycle */
} rbamg_packed_level;

enum { RBAMG_UNIT_SCALE = 0x3FF0 };

static inline double rbamg_packed_scale(uint16_t top_bits) {
  const uint64_t bits = (uint64_t)top_bits << 48;
  double scale;
  memcpy(&scale, &bits, sizeof scale);
  return scale;
}

/* Collective. The coarsest level, whose vectors keep the order of its matrix. */
bool rbamg_pack_coarsest(rbamg_pool *pool, const rbamg_csr *A,
                         rbamg_packed_level *level /* [out] */);

/* A level with Gauss-Seidel relaxation is packed in two collective steps, and the result does not
 * refer to their sources, so each source can go as soon as its step is done. *fits is false if an
 * entry or a count is beyond 32 bits. P and R lead to the coarser level, whose own first step must
 * be done. */
bool rbamg_pack_transfers(rbamg_pool *pool, const rbamg_relaxation *relaxation, int sweeps,
                          const rbamg_sparse *P, const rbamg_sparse *R,
                          const rbamg_packed_level *coarser, rbamg_packed_level *level /* [out] */,
                          bool *fits /* [out] */);
bool rbamg_pack_matrix(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                       rbamg_packed_level *level /* [in,out] */, bool *fits /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
