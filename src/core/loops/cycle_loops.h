/* The loops over rows that pack a level and that run its part of the fused cycle. */
#ifndef RBAMG_CORE_LOOPS_CYCLE_LOOPS_H
#define RBAMG_CORE_LOOPS_CYCLE_LOOPS_H

#include "core/packed_level.h"

/* Fills the level's triangles and weights, and lists the positions that need lagged terms. Returns
 * whether all values are within single precision. */
bool rbamg_pack_triangles(const rbamg_relaxation *relaxation, rbamg_packed_level *level);

/* Gauss-Seidel on the rows from `first` up to `end`. */
void rbamg_sweep_from_zero(const rbamg_packed_level *level, int first, int end);
void rbamg_sweep_backward(const rbamg_packed_level *level, int first, int end);

/* Also keeps each row's term above the diagonal, from which its residual follows. */
void rbamg_sweep_forward(const rbamg_packed_level *level, int first, int end, double *above);

/* y = Mx on the first `count` rows, and y += Mx on the filled ones. */
void rbamg_multiply_packed(const rbamg_packed_rows *M, int count, const double *x, double *y);
void rbamg_add_packed(const rbamg_packed_rows *M, const double *x, double *y);

#endif
