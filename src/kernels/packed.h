/* Rows with single-precision values, as the fused cycle keeps them. */
#ifndef RBAMG_KERNELS_PACKED_H
#define RBAMG_KERNELS_PACKED_H

#include "kernels/row.h"

typedef struct {
  int column;
  float value;
} rbamg_packed_entry;

typedef struct {
  int filled_rows; /* all later rows are empty */
  uint32_t *start;
  rbamg_packed_entry *entry;
} rbamg_packed_rows;

/* A processor's own prefetching stops at each 4 KiB, and a sweep then waits for memory. */
enum { RBAMG_AHEAD = 2048, RBAMG_BEHIND = -RBAMG_AHEAD };

/* The address need not be valid. */
RBAMG_KERNEL void rbamg_prefetch(const void *address, ptrdiff_t bytes_on) {
#if defined(__GNUC__) && !defined(__CUDACC__) && !defined(__HIPCC__)
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
  __builtin_prefetch((const void *)((uintptr_t)address + (uintptr_t)bytes_on));
#else
  (void)address;
  (void)bytes_on;
#endif
}

RBAMG_KERNEL void rbamg_prefetch_rows(rbamg_packed_rows rows, int p, ptrdiff_t bytes_on) {
  rbamg_prefetch(rows.entry + rows.start[p], bytes_on);
}

/* Adds row p times x to the sum. */
RBAMG_KERNEL double rbamg_packed_dot(rbamg_packed_rows rows, int p, const double *x, double sum) {
  const rbamg_packed_entry *end = rows.entry + rows.start[p + 1];
  for (const rbamg_packed_entry *entry = rows.entry + rows.start[p]; entry < end; entry++) {
    sum += entry->value * x[entry->column];
  }
  return sum;
}

/* Row p times x, last entry first. A backward sweep then needs its newest values last. */
RBAMG_KERNEL double rbamg_packed_dot_reversed(rbamg_packed_rows rows, int p, const double *x) {
  const rbamg_packed_entry *first = rows.entry + rows.start[p];
  double sum = 0;
  for (const rbamg_packed_entry *entry = rows.entry + rows.start[p + 1]; entry > first;) {
    entry--;
    sum += entry->value * x[entry->column];
  }
  return sum;
}

/* Where a matrix row goes when it is split at its diagonal, and what that did to it. */
typedef struct {
  rbamg_packed_entry *lower, *upper; /* the next free entries */
  double rounded_off;
  bool has_ghosts;
} rbamg_row_parts;

/* Appends a row's entries, scaled and with columns mapped to positions, to the parts before and
 * after position p. Ghosts, the columns from `owned` on, are left out. */
RBAMG_KERNEL rbamg_row_parts rbamg_split_row(rbamg_row row, double scale, const int *position,
                                             int owned, int p, rbamg_row_parts parts) {
  parts.rounded_off = 0;
  parts.has_ghosts = false;
  for (int k = 0; k < row.length; k++) {
    if (row.column[k] >= owned) {
      parts.has_ghosts = true;
      continue;
    }
    const int column = position[row.column[k]];
    const double value = scale * row.value[k];
    const float rounded = (float)value;
    parts.lower->column = parts.upper->column = column;
    parts.lower->value = parts.upper->value = rounded;
    parts.lower += column < p;
    parts.upper += column > p;
    parts.rounded_off += (value - rounded) * (column != p);
  }
  return parts;
}

#endif
