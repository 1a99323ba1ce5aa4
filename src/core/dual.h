/* The dual P† of a prolongator, which fixes what the coarse part of a vector is. */
#ifndef RBAMG_CORE_DUAL_H
#define RBAMG_CORE_DUAL_H

#include "core/splitting.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  rbamg_sparse rows;   /* P†, with its rows spread as the columns of P */
  rbamg_sparse anchor; /* its transpose, scaled so that P† anchor = I */
} rbamg_dual;

/* Collective. P = [I; 0], with this many own rows. */
bool rbamg_injection(rbamg_pool *pool, const rbamg_splitting *splitting, int rows,
                     const rbamg_layout *coarse, rbamg_sparse *P /* [out] */);

/* Collective. P† = [I 0], the dual of any P = [I; W]. The anchor is the injection. */
bool rbamg_dual_of_splitting(rbamg_pool *pool, const rbamg_splitting *splitting,
                             const rbamg_layout *fine, const rbamg_layout *coarse,
                             rbamg_dual *dual /* [out] */);

/* Collective. A sparse dual of a P whose columns are orthogonal, or each have a row to themselves.
 * Any other P is a fault. */
bool rbamg_dual_of_prolongator(rbamg_pool *pool, const rbamg_sparse *P,
                               rbamg_dual *dual /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
