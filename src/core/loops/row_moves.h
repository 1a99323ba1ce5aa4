/* The steps of giving the rows and columns of a matrix new positions within their rank. */
#ifndef RBAMG_CORE_LOOPS_ROW_MOVES_H
#define RBAMG_CORE_LOOPS_ROW_MOVES_H

#include "core/row_sorter.h"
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

typedef struct {
  int owned;            /* the columns from here on are ghosts, and stay */
  const int *positions; /* NULL if all stay */
  rbamg_row_sorter sorter;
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

/* Gives repeated columns places of their own. */
static inline void rbamg_separate_repeats(const rbamg_row_sorter *sorter, int length, int *column,
                                          double *origins) {
  for (int k = 0; k < length; k++) {
    column[k] = sorter->columns[k];
    origins[k] = k;
  }
  rbamg_sort_row(length, column, origins);
  for (int k = 0; k < length; k++) {
    sorter->places[(int)origins[k]] = k;
  }
}

/* Writes the row sorted by its new columns. Entry k goes to mover.sorter.places[k]. */
static inline void rbamg_move_columns(rbamg_column_mover mover, rbamg_row row, int *column,
                                      double *value) {
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    mover.sorter.columns[k] = mover.positions && j < mover.owned ? mover.positions[j] : j;
  }
  if (rbamg_sort_columns(&mover.sorter, row.length, column) < row.length) {
    rbamg_separate_repeats(&mover.sorter, row.length, column, value);
  }
  for (int k = 0; k < row.length; k++) {
    value[mover.sorter.places[k]] = row.value[k];
  }
}

#endif
