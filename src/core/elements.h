/* What the searches for the elements of discontinuous Galerkin try, and what they return. */
#ifndef RBAMG_CORE_ELEMENTS_H
#define RBAMG_CORE_ELEMENTS_H

#include <stdbool.h>

enum { RBAMG_SMALLEST_ELEMENT = 3, RBAMG_LARGEST_UNASKED_ELEMENT = 32, RBAMG_LARGEST_ELEMENT = 64 };

typedef struct {
  int size;    /* consecutive rows in an element, or 1 if there are no elements */
  bool upwind; /* their couplings run one way enough for core/element_scaling.h to pay */
} rbamg_elements;

/* An element has fewer neighbours than this, so its rows have fewer entries for each unknown. */
enum { RBAMG_MOST_ELEMENTS_IN_ROW = 32 };

/* Only the `given` size is tried, unless it is 0. */
static inline bool rbamg_tries_element_size(int size, int given) {
  return size >= RBAMG_SMALLEST_ELEMENT &&
         (given == 0 ? size <= RBAMG_LARGEST_UNASKED_ELEMENT : size == given);
}

#endif
