/* The colours of multicolour Gauss-Seidel: rows of one colour do not read each other. */
#ifndef RBAMG_KERNELS_COLOURING_H
#define RBAMG_KERNELS_COLOURING_H

#include "kernels/prefetch.h"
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

/* Random, and without a tie, which would give two rivals one colour. */
RBAMG_KERNEL uint64_t rbamg_colouring_priority(int i) {
  return (uint64_t)(rbamg_random_of(i) * 0x1p21) << 31 | (uint64_t)i;
}

RBAMG_KERNEL uint32_t rbamg_count_superiors(const rbamg_graph *graph, int i,
                                            const uint64_t *priority) {
  uint32_t count = 0;
  for (uint32_t k = graph->start[i]; k < graph->start[i + 1]; k++) {
    count += priority[graph->column[k]] > priority[i];
  }
  return count;
}

/* Fetches the neighbours of one row, and where those of a later one start. */
RBAMG_PREFETCHER void rbamg_prefetch_rivals(const rbamg_graph *graph, int next, int later) {
  const rbamg_row rivals = {rbamg_degree(graph, next), graph->column + graph->start[next], NULL};
  rbamg_prefetch_columns(rivals);
  RBAMG_PREFETCH(graph->start + later, 0);
}

/* One bit for each of the 64 colours from `first` on that a neighbour of i has; -1 is none. */
RBAMG_KERNEL uint64_t rbamg_taken_colours(const rbamg_graph *graph, int i, const int *colour,
                                          int first) {
  uint64_t taken = 0;
  for (uint32_t k = graph->start[i]; k < graph->start[i + 1]; k++) {
    const uint32_t bit = (uint32_t)(colour[graph->column[k]] - first);
    taken |= (uint64_t)(bit < 64) << (bit % 64);
  }
  return taken;
}

/* The lowest colour of no neighbour of i in a graph or its transpose. */
RBAMG_KERNEL int rbamg_free_colour(const rbamg_graph *graph, const rbamg_graph *transpose, int i,
                                   const int *colour) {
  for (int first = 0;; first += 64) {
    const uint64_t taken = rbamg_taken_colours(graph, i, colour, first) |
                           rbamg_taken_colours(transpose, i, colour, first);
    for (int bit = 0; bit < 64; bit++) {
      if (((taken >> bit) & 1) == 0) {
        return first + bit;
      }
    }
  }
}

#endif
