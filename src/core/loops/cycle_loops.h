/* The loops over rows of the fused cycle. */
#ifndef RBAMG_CORE_LOOPS_CYCLE_LOOPS_H
#define RBAMG_CORE_LOOPS_CYCLE_LOOPS_H

#include "core/packed_level.h"

/* Gauss-Seidel on one half of the rows. */
void rbamg_sweep_from_zero(const rbamg_packed_level *level, rbamg_half half);
void rbamg_sweep_backward(const rbamg_packed_level *level, rbamg_half half);

/* Also keeps each row's term above the diagonal, from which its residual follows. */
void rbamg_sweep_forward(const rbamg_packed_level *level, rbamg_half half, double *above);

/* y = Mx on the first `count` rows, and y += Mx on the filled ones. */
void rbamg_multiply_packed(const rbamg_packed_rows *M, int count, const double *x, double *y);
void rbamg_add_packed(const rbamg_packed_rows *M, const double *x, double *y);

/* Between the matrix's own order and scale, and the level's b and x. */
void rbamg_pack_vector(const rbamg_packed_level *level, const double *b);
void rbamg_unpack_vector(const rbamg_packed_level *level, double *x);

#endif
