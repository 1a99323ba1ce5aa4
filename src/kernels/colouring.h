/* The colours of multicolour Gauss-Seidel: rows of one colour do not read each other. */
#ifndef RBAMG_KERNELS_COLOURING_H
#define RBAMG_KERNELS_COLOURING_H

#include "kernels/splitting.h"

/* Lists the rank's other points of i's kind that row i reads, and returns their number. The list
 * needs room for the whole row. */
RBAMG_KERNEL int rbamg_rival_columns(rbamg_row row, int i, int owned, const signed char *kind,
                                     int *RBAMG_RESTRICT rivals) {
  int count = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    rivals[count] = j;
    count += j != i && j < owned && kind[j] == kind[i];
  }
  return count;
}

/* Of the undecided neighbours that outrank i, the one of the lowest priority, unless that of
 * `lowest` is lower still. Here and in the result, i stands for none. */
RBAMG_KERNEL int rbamg_lowest_superior(const rbamg_graph *graph, int i, int lowest,
                                       const signed char *state, const double *priority) {
  for (uint32_t k = graph->start[i]; k < graph->start[i + 1]; k++) {
    const int j = graph->column[k];
    if (state[j] == RBAMG_UNDECIDED && priority[j] > priority[i] &&
        (lowest == i || priority[j] < priority[lowest])) {
      lowest = j;
    }
  }
  return lowest;
}

/* One bit for each of the 64 colours from `first` on that a decided neighbour of i has. */
RBAMG_KERNEL uint64_t rbamg_taken_colours(const rbamg_graph *graph, int i, const signed char *state,
                                          const int *colour, int first) {
  uint64_t taken = 0;
  for (uint32_t k = graph->start[i]; k < graph->start[i + 1]; k++) {
    const int j = graph->column[k];
    if (state[j] != RBAMG_UNDECIDED && colour[j] >= first && colour[j] < first + 64) {
      taken |= UINT64_C(1) << (colour[j] - first);
    }
  }
  return taken;
}

/* The lowest colour of no decided neighbour of i in a graph or its transpose. */
RBAMG_KERNEL int rbamg_free_colour(const rbamg_graph *graph, const rbamg_graph *transpose, int i,
                                   const signed char *state, const int *colour) {
  for (int first = 0;; first += 64) {
    const uint64_t taken = rbamg_taken_colours(graph, i, state, colour, first) |
                           rbamg_taken_colours(transpose, i, state, colour, first);
    for (int bit = 0; bit < 64; bit++) {
      if (((taken >> bit) & 1) == 0) {
        return first + bit;
      }
    }
  }
}

#endif
