/* Moves the rows of a real assembly within their rank, so that neighbours are close in memory. */
#ifndef RBAMG_CAPI_RENUMBERING_H
#define RBAMG_CAPI_RENUMBERING_H

#include "assembly.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A copy in that order or, if the rows are renumbered already, back in the
 * caller's. Row i goes to moves[i]. The copy's ghost_ids are left for the caller to fill. False if
 * memory runs out, with nothing to release. */
bool rbamg_assembly_reorder(const rbamg_assembly *from, rbamg_row_order order,
                            int *moves /* [out] */, rbamg_assembly *to /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
