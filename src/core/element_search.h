/* Finds the elements of nodal discontinuous Galerkin, from a sample of rows. */
#ifndef RBAMG_CORE_ELEMENT_SEARCH_H
#define RBAMG_CORE_ELEMENT_SEARCH_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int size;    /* consecutive rows in an element, or 1 if there are no elements */
  bool upwind; /* they are coupled one way more than both ways */
} rbamg_elements;

/* Collective. Only the `given` size is tried, unless it is 0. The ranks may cut elements. */
rbamg_elements rbamg_find_elements(const rbamg_sparse *A, int given);

#ifdef __cplusplus
}
#endif
#endif
