/* One level of the hierarchy, laid out for the fused cycle.
 *
 * Rows are in the slices of the sweep's plan, and split into the parts below and above the
 * diagonal: a sweep from a zero guess reads only the one, and its residual only the other.
 * Entries are single precision; vectors, sums and the diagonal stay double. Each row is scaled by a
 * power of two, which keeps any matrix within range and rounds a symmetric one symmetrically. */
#ifndef RBAMG_CORE_PACKED_LEVEL_H
#define RBAMG_CORE_PACKED_LEVEL_H

#include "core/packed_nodes.h"

#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The terms of the ghosts, which a half sweep takes at their old values. They are moved to the
 * right-hand side, so the sweeps themselves know nothing of other ranks. */
typedef struct {
  rbamg_csr terms;
  int coarse; /* how many of its rows are coarse points */
  int *row;
  double *b; /* the right-hand side of those rows before the move */
} rbamg_lagged_rows;

typedef struct {
  int rows;
  int sweeps;
  rbamg_sweep_plan plan;
  uint16_t *scale;                        /* the top bits of each matrix row's scale factor */
  rbamg_slices lower, upper;              /* of -A */
  rbamg_slices restriction, prolongation; /* a slice for every four positions */
  double *weight;
  rbamg_packed_nodes nodes; /* a system has these in place of `lower`, `upper` and `weight` */
  rbamg_lagged_rows lagged;
  rbamg_halo halo, restriction_halo, prolongation_halo;
  double *b, *x; /* allocated with the cycle */
} rbamg_packed_level;

typedef enum { RBAMG_SWEEP_FROM_ZERO, RBAMG_FORWARD_SWEEP, RBAMG_BACKWARD_SWEEP } rbamg_sweep_kind;

enum { RBAMG_UNIT_SCALE = 0x3FF0 };

static inline uint16_t rbamg_scale_for(double weight) {
  enum { EXPONENT_BITS = 0x7FF0 };
  uint64_t bits;
  memcpy(&bits, &weight, sizeof bits);
  const uint16_t exponent = (uint16_t)(bits >> 48) & EXPONENT_BITS;
  /* The reciprocal must be a normal number too. */
  return exponent != 0 && exponent < 2 * RBAMG_UNIT_SCALE ? exponent : (uint16_t)RBAMG_UNIT_SCALE;
}

static inline double rbamg_packed_scale(uint16_t top_bits) {
  const uint64_t bits = (uint64_t)top_bits << 48;
  double scale;
  memcpy(&scale, &bits, sizeof scale);
  return scale;
}

/* Collective. The coarsest level, whose vectors keep the order of its matrix. */
bool rbamg_pack_coarsest(rbamg_pool *pool, const rbamg_csr *A,
                         rbamg_packed_level *level /* [out] */);

/* A level with Gauss-Seidel relaxation is packed in three collective steps: the plan, then the
 * other two in any order, each into any pool. The result does not refer to their sources, so each
 * source can go as soon as its steps are done. *fits is false if 32 bits are too few for an entry
 * or a count. */
bool rbamg_plan_level(rbamg_pool *pool, const rbamg_relaxation *relaxation, int sweeps,
                      rbamg_packed_level *level /* [out] */);
bool rbamg_pack_matrix(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                       rbamg_packed_level *level /* [in,out] */, bool *fits /* [out] */);

/* P and R lead to the coarser level, which must have its plan. */
bool rbamg_pack_transfers(rbamg_pool *pool, const rbamg_sparse *P, const rbamg_sparse *R,
                          const rbamg_packed_level *coarser,
                          rbamg_packed_level *level /* [in,out] */, bool *fits /* [out] */);

/* Releases from the plan's pool what only the packing of this level and of the finer one needs. */
void rbamg_finish_level(rbamg_pool *pool, bool finest, rbamg_packed_level *level);

#ifdef __cplusplus
}
#endif
#endif
