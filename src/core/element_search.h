/* Finds the elements of nodal discontinuous Galerkin, from a sample of rows. */
#ifndef RBAMG_CORE_ELEMENT_SEARCH_H
#define RBAMG_CORE_ELEMENT_SEARCH_H

#include "core/elements.h"
#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Only the `given` size is tried, unless it is 0. The ranks may cut elements. */
rbamg_elements rbamg_find_nodal_elements(const rbamg_sparse *A, int given);

#ifdef __cplusplus
}
#endif
#endif
