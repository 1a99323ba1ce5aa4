/* The steps of giving the rows and columns of a matrix new positions within their rank. */
#ifndef RBAMG_CORE_LOOPS_ROW_MOVES_H
#define RBAMG_CORE_LOOPS_ROW_MOVES_H

#include "core/loops/column_set.h"
#include "kernels/prefetch.h"

/* Row i goes to positions[i]. */
static inline void rbamg_move_starts(const rbamg_csr *A, const int *positions, size_t *start) {
  start[0] = 0;
  for (int i = 0; i < A->rows; i++) {
    start[positions[i] + 1] = A->start[i + 1] - A->start[i];
  }
  for (int i = 0; i < A->rows; i++) {
    start[i + 1] += start[i];
  }
}

/* For a loop that reads the rows in order, which leaves only its writes scattered. */
RBAMG_PREFETCHER void rbamg_prefetch_moves(const rbamg_csr *moved, const int *positions, int i) {
  enum { AHEAD = 8 };
  if (i + 2 * AHEAD < moved->rows) {
    RBAMG_PREFETCH(moved->start + positions[i + 2 * AHEAD], 0);
    const rbamg_row ahead = rbamg_row_of(moved, positions[i + AHEAD]);
    rbamg_prefetch_columns(ahead);
    rbamg_prefetch_values(ahead);
  }
}

/* The place of each column among them. `sorted` and `origins` are work for a sort. */
static inline void rbamg_place_columns(int length, const int *columns, int *places, int *sorted,
                                       double *origins) {
  if (length <= RBAMG_LONGEST_RANKED) {
    for (int first = 0; first < length; first += RBAMG_RANKED_AT_ONCE) {
      rbamg_rank_columns(length, columns, first, places + first);
    }
    int sum = 0;
    for (int k = 0; k < length; k++) {
      sum += places[k];
    }
    if (2 * sum == length * (length - 1)) { /* less if a column repeats */
      return;
    }
  }
  for (int k = 0; k < length; k++) {
    sorted[k] = columns[k];
    origins[k] = k;
  }
  rbamg_sort_row(length, sorted, origins);
  for (int k = 0; k < length; k++) {
    places[(int)origins[k]] = k;
  }
}

typedef struct {
  int owned; /* the columns from here on are ghosts, and stay */
  const int *positions;
  /* Each has RBAMG_RANKED_AT_ONCE more items than the longest row. The first starts as zeros. */
  int *columns, *places;
} rbamg_column_mover;

/* The positions of the columns of a later row than i. */
RBAMG_PREFETCHER void rbamg_prefetch_positions(rbamg_column_mover mover, const rbamg_csr *A,
                                               int i) {
  enum { AHEAD = 4 };
  if (mover.positions && i + AHEAD < A->rows) {
    const rbamg_row row = rbamg_row_of(A, i + AHEAD);
    for (int k = 0; k < row.length; k++) {
      RBAMG_PREFETCH(mover.positions, row.column[k] * sizeof(int));
    }
  }
}

/* Writes the row sorted by its new columns. Entry k goes to mover.places[k]. */
static inline void rbamg_move_columns(rbamg_column_mover mover, rbamg_row row, int *column,
                                      double *value) {
  for (int k = 0; k < row.length; k++) {
    mover.columns[k] = row.column[k] < mover.owned ? mover.positions[row.column[k]] : row.column[k];
  }
  rbamg_place_columns(row.length, mover.columns, mover.places, column, value);
  for (int k = 0; k < row.length; k++) {
    column[mover.places[k]] = mover.columns[k];
    value[mover.places[k]] = row.value[k];
  }
}

#endif
