/* The loops over slices of the fused cycle. */
#ifndef RBAMG_CORE_LOOPS_CYCLE_LOOPS_H
#define RBAMG_CORE_LOOPS_CYCLE_LOOPS_H

#include "core/packed_level.h"

/* Gauss-Seidel on one half of the rows. A forward sweep that does not start from zero keeps each
 * row's term above the diagonal, from which its residual follows. */
void rbamg_sweep_points(const rbamg_packed_level *level, rbamg_half half, rbamg_sweep_kind kind,
                        double *above);

/* y = Ux or y += Ux on the filled slices, with U the part above the diagonal. */
void rbamg_multiply_upper(const rbamg_packed_level *level, bool adds, double *y);

/* The coarser level's b = R residual, and this level's x += P times the coarser x. */
void rbamg_restrict(const rbamg_packed_level *level, const double *residual,
                    const rbamg_packed_level *coarser);
void rbamg_prolong(const rbamg_packed_level *level, const rbamg_packed_level *coarser);

/* Between the matrix's own order and scale, and the level's b and x. */
void rbamg_pack_vector(const rbamg_packed_level *level, const double *b);
void rbamg_unpack_vector(const rbamg_packed_level *level, double *x);

#endif
