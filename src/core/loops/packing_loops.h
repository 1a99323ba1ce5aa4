/* The loops over rows that pack a level for the fused cycle. Each returns whether all its values
 * are within single precision. */
#ifndef RBAMG_CORE_LOOPS_PACKING_LOOPS_H
#define RBAMG_CORE_LOOPS_PACKING_LOOPS_H

#include "core/packed_level.h"

/* What the cycle does with a row, which decides the entries of P and R that it can do without. */
enum { RBAMG_HAS_RESIDUAL = 1, RBAMG_READ_BEFORE_RELAXED = 2 };

typedef struct {
  const rbamg_csr *matrix;
  const int *order; /* its rows by position */
  const unsigned char *use;
  const rbamg_packed_level *level, *coarser;
} rbamg_transfer_to_pack;

/* `use` starts as zeros. */
void rbamg_find_uses(const rbamg_relaxation *relaxation, const rbamg_packed_level *level,
                     unsigned char *use);

bool rbamg_pack_prolongation(rbamg_pool *pool, const rbamg_transfer_to_pack *P);
bool rbamg_pack_restriction(rbamg_pool *pool, const rbamg_transfer_to_pack *R);

/* Fills the level's triangles and weights, and flags the positions that need lagged terms. */
bool rbamg_pack_triangles(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                          const rbamg_packed_level *level, bool *lags);

#endif
