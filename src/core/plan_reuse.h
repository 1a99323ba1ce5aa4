/* Whether a packed level's plan and transfers can serve a matrix with new values. */
#ifndef RBAMG_CORE_PLAN_REUSE_H
#define RBAMG_CORE_PLAN_REUSE_H

#include "core/packed_level.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A hash of all that decides this rank's plan, apart from the values. */
uint64_t rbamg_plan_fingerprint(const rbamg_relaxation *relaxation);

typedef enum { RBAMG_KEEP_NOTHING, RBAMG_KEEP_PLAN, RBAMG_KEEP_TRANSFERS_TOO } rbamg_reusable;

/* Collective. Adapts the level's plan to the relaxation if the fingerprints agree, and says what
 * stays valid. The matrix must be packed again in any case. */
rbamg_reusable rbamg_reuse_plan(const rbamg_relaxation *relaxation, bool same_fingerprint,
                                const rbamg_packed_level *level);

#ifdef __cplusplus
}
#endif
#endif
