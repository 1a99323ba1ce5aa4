/* Cuts a Gauss-Seidel sweep into slices of rows that can be relaxed at once.
 *
 * Rows are reordered, but coupled ones keep their order and never share a slice, so the sweep is
 * the same. A row that finds no companions has a slice to itself, and spreads over its lanes.
 *
 * The level's vectors follow the slices. Coarse and fine points alternate in blocks, which keeps a
 * row's columns as close together as the matrix had them. */
#ifndef RBAMG_CORE_SWEEP_PLAN_H
#define RBAMG_CORE_SWEEP_PLAN_H

#include "core/relaxation.h"
#include "core/slices.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What the cycle does with a row, which decides the entries of P and R that it can do without. */
enum {
  RBAMG_HAS_RESIDUAL = 1,
  RBAMG_READ_BEFORE_RELAXED = 2,
  RBAMG_LAGS = 4,
  RBAMG_GUARDED = 8 /* implies the first two, but depends on the values */
};

typedef struct {
  int slices;
  int *first;            /* the position of each slice's first row; complemented for a lone row */
  rbamg_sweep_runs runs; /* counted in slices */
  uint32_t *turn;        /* of each row: its position, with the top bit set at a fine point */
  int *row;              /* at each position */
  unsigned char *use;    /* of each row */
  size_t most_steps;     /* on either side of the diagonal */
  int longest_row;
} rbamg_sweep_plan;

/* Coarse and fine points alternate after this many rows: a few pages of a vector. */
enum { RBAMG_BLOCK_ROWS = 4096 };

#define RBAMG_FINE_TURN (UINT32_C(1) << 31)

static inline int rbamg_position(uint32_t turn) {
  return (int)(turn & ~RBAMG_FINE_TURN);
}

bool rbamg_plan_sweep(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                      rbamg_sweep_plan *plan /* [out] */);

/* Notes the rows whose pivot is enlarged. Returns whether that changes what P and R must keep. */
bool rbamg_mark_guards(const rbamg_relaxation *relaxation, const rbamg_sweep_plan *plan);

#ifdef __cplusplus
}
#endif
#endif
