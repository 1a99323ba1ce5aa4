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
