/* Which weights of a prolongator are kept as the flow widens its rows. */
#ifndef RBAMG_CORE_PATTERN_H
#define RBAMG_CORE_PATTERN_H

#include "core/sparse.h"
#include "kernels/flow.h"
#include "kernels/pattern.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { RBAMG_KEEP_LARGEST, RBAMG_KEEP_START, RBAMG_KEEP_ALL } rbamg_pattern_rule;

typedef struct {
  rbamg_pattern_rule rule;
  rbamg_truncation truncation; /* of RBAMG_KEEP_LARGEST */
  rbamg_kept_vectors vectors;  /* own coarse rows only; with none, the constant */
} rbamg_pattern;

/* Collective. Drops weights by the rule, and keeps each row's action on the vectors. */
bool rbamg_sparsify(rbamg_pool *pool, const rbamg_sparse *full, const rbamg_sparse *start,
                    const rbamg_pattern *pattern, rbamg_sparse *result /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
