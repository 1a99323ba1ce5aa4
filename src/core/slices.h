/* Sparse rows as the fused cycle keeps them: four at a time, with single-precision values.
 *
 * A slice is a list of steps, and a step has one entry in each of four lanes. So one loop serves
 * four rows, whose sums do not wait for each other. A lane that has run out holds zeros, at a
 * column that the slice reads anyway: a stale NaN elsewhere cannot reach it. */
#ifndef RBAMG_CORE_SLICES_H
#define RBAMG_CORE_SLICES_H

#include <stdint.h>

enum { RBAMG_LANES = 4 };

/* For a slice whose columns lie within 65,536 of each other, as most do. */
typedef struct {
  float value[RBAMG_LANES];
  uint16_t offset[RBAMG_LANES];
} rbamg_near_step;

typedef struct {
  float value[RBAMG_LANES];
  int32_t column[RBAMG_LANES];
} rbamg_far_step;

enum { RBAMG_FAR = -1, RBAMG_WORD = 8 };

typedef struct {
  int filled;      /* all later slices are empty */
  uint32_t *start; /* in words */
  int *base;       /* the column from which offsets count, or RBAMG_FAR */
  char *steps;
  double entry_bytes; /* without the padding */
} rbamg_slices;

static inline int rbamg_slices_for(int rows) {
  return rows / RBAMG_LANES + (rows % RBAMG_LANES != 0);
}

#endif
