/* The loops over slices that pack a level for the fused cycle. Each fills allocated slices, and
 * returns whether all their values are within single precision. */
#ifndef RBAMG_CORE_LOOPS_PACKING_LOOPS_H
#define RBAMG_CORE_LOOPS_PACKING_LOOPS_H

#include "core/packed_level.h"

/* The words that this many steps can take. */
static inline size_t rbamg_most_words(size_t steps) {
  return steps * (sizeof(rbamg_far_step) / RBAMG_WORD);
}

bool rbamg_pack_prolongation(rbamg_pool *pool, const rbamg_csr *P,
                             const rbamg_packed_level *coarser, rbamg_packed_level *level);
bool rbamg_pack_restriction(rbamg_pool *pool, const rbamg_csr *R, const uint16_t *column_scale,
                            const rbamg_packed_level *coarser, rbamg_packed_level *level);

/* Also sets the level's weights. */
bool rbamg_pack_triangles(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                          rbamg_packed_level *level);

#endif
