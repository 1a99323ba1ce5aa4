/* Finds the translations of a system whose nodes cannot be padded to one size, as where a pressure
 * has a lower degree than the displacements. doc/systems.md has the rules. */
#ifndef RBAMG_CORE_TRANSLATIONS_H
#define RBAMG_CORE_TRANSLATIONS_H

#include "core/near_null.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. One vector of own rows for each unknown, or none. */
bool rbamg_find_translations(rbamg_pool *pool, const rbamg_sparse *A,
                             rbamg_near_null *found /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
