/* A translation is constant in one field of a system, and zero in the others. As near-null vectors,
 * translations carry the fields of a matrix without nodes from level to level. */
#ifndef RBAMG_CORE_TRANSLATIONS_H
#define RBAMG_CORE_TRANSLATIONS_H

#include "core/near_null.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. If the first vectors are translations that cover all rows, and those fields can be
 * coarsened each by itself, *fields is their number and `like` has the entries of A within them.
 * Otherwise *fields is 1. The vectors include the ghosts. */
bool rbamg_separate_fields(rbamg_pool *pool, const rbamg_propagator *T,
                           const rbamg_near_null *vectors, int *fields /* [out] */,
                           rbamg_sparse *like /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
