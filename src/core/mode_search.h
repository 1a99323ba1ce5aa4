/* Finds the elements of modal discontinuous Galerkin, from a sample of rows. */
#ifndef RBAMG_CORE_MODE_SEARCH_H
#define RBAMG_CORE_MODE_SEARCH_H

#include "core/elements.h"
#include "core/node_search.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Only the `given` size is tried, unless it is 0. Every rank must own whole elements.
 * Those that are neither upwind nor too large for rbamg_node_size_in are left to it. */
rbamg_elements rbamg_find_modal_elements(const rbamg_row_reader *rows, const rbamg_network *network,
                                         int given);

#ifdef __cplusplus
}
#endif
#endif
