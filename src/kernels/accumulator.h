/* A dense accumulator for sums of sparse rows. */
#ifndef RBAMG_KERNELS_ACCUMULATOR_H
#define RBAMG_KERNELS_ACCUMULATOR_H

#include "kernels/row.h"

#include <string.h>

/* Between rows all sums are -0.0. No sum of terms has that value, so it marks a column as new
 * without a branch or a second array. `touched` has room for all columns, and RBAMG_ROW_SLACK more.
 */
typedef struct {
  double *sum;
  int *touched;
} rbamg_accumulator;

#define RBAMG_EMPTY_SUM (-0.0)

/* Adds weight times the row, and returns the new number of touched columns. */
RBAMG_KERNEL int rbamg_accumulate(rbamg_accumulator accumulator, int count, double weight,
                                  rbamg_row row) {
  double *RBAMG_RESTRICT sum = accumulator.sum;
  int *RBAMG_RESTRICT touched = accumulator.touched;
  size_t next = (size_t)count;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    uint64_t bits;
    memcpy(&bits, sum + j, sizeof bits);
    touched[next] = j;
    next += bits == UINT64_C(1) << 63;
    sum[j] += RBAMG_MULTIPLY_ADD(weight, row.value[k], 0.0); /* never -0.0 */
  }
  return (int)next;
}

RBAMG_KERNEL double rbamg_take_sum(rbamg_accumulator accumulator, int j) {
  const double sum = accumulator.sum[j];
  accumulator.sum[j] = RBAMG_EMPTY_SUM;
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

/* The same, in the order of the columns. */
RBAMG_KERNEL void rbamg_drain_sorted(rbamg_accumulator accumulator, int count,
                                     int *RBAMG_RESTRICT column, double *RBAMG_RESTRICT value) {
  rbamg_drain(accumulator, count, column, value);
  rbamg_sort_row(count, column, value);
}

#endif
