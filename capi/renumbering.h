/* Moves the rows of a real assembly within their rank, so that neighbours are close in memory. */
#ifndef RBAMG_CAPI_RENUMBERING_H
#define RBAMG_CAPI_RENUMBERING_H

#include "assembly.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

bool rbamg_assembly_is_scattered(const rbamg_assembly *assembly);

/* A copy in that order or, if the rows are renumbered already, back in the
 * caller's. Row i goes to moves[i]. The copy's ghost_ids are left for the caller to fill. False if
 * memory runs out, with nothing to release. */
bool rbamg_assembly_reorder(const rbamg_assembly *from, rbamg_row_order order,
                            int *moves /* [out] */, rbamg_assembly *to /* [out] */);

/* Carry a vector between the caller's order and that of a renumbered assembly. */
void rbamg_to_positions(const rbamg_assembly *assembly, const double *from, double *to /* [out] */);
void rbamg_from_positions(const rbamg_assembly *assembly, const double *from,
                          double *to /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
