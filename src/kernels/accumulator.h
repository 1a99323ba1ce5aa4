/* A dense accumulator for sums of sparse rows. */
#ifndef RBAMG_KERNELS_ACCUMULATOR_H
#define RBAMG_KERNELS_ACCUMULATOR_H

#include "kernels/row.h"

/* Between rows all sums are zero and all columns fresh. `touched` has room for all columns and one
 * more. */
typedef struct {
  double *sum;
  bool *fresh;
  int *touched;
} rbamg_accumulator;

/* Adds weight times the row, and returns the new number of touched columns. */
RBAMG_KERNEL int rbamg_accumulate(rbamg_accumulator accumulator, int count, double weight,
                                  rbamg_row row) {
  double *RBAMG_RESTRICT sum = accumulator.sum;
  int *RBAMG_RESTRICT touched = accumulator.touched;
  bool *RBAMG_RESTRICT fresh = accumulator.fresh;
  size_t next = (size_t)count;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    touched[next] = j;
    next += fresh[j];
    fresh[j] = false;
    sum[j] += weight * row.value[k];
  }
  return (int)next;
}

RBAMG_KERNEL double rbamg_take_sum(rbamg_accumulator accumulator, int j) {
  const double sum = accumulator.sum[j];
  accumulator.sum[j] = 0;
  accumulator.fresh[j] = true;
  return sum;
}

RBAMG_KERNEL void rbamg_discard(rbamg_accumulator accumulator, int count) {
  for (int k = 0; k < count; k++) {
    rbamg_take_sum(accumulator, accumulator.touched[k]);
  }
}

/* Moves the sums out, in the order in which they were touched. */
RBAMG_KERNEL void rbamg_drain(rbamg_accumulator accumulator, int count, int *RBAMG_RESTRICT column,
                              double *RBAMG_RESTRICT value) {
  for (int k = 0; k < count; k++) {
    column[k] = accumulator.touched[k];
    value[k] = rbamg_take_sum(accumulator, column[k]);
  }
}

#endif
