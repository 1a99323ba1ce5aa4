#ifndef RBAMG_CORE_LOOPS_CYCLE_LOOPS_H
#define RBAMG_CORE_LOOPS_CYCLE_LOOPS_H

#include "core/loops/loops.h"
#include "core/packed_level.h"

/* What the cycle does with a row, which decides the entries of P and R that it can do without. */
enum { RBAMG_HAS_RESIDUAL = 1, RBAMG_READ_BEFORE_RELAXED = 2, RBAMG_HAS_GHOSTS = 4 };

/* Fills the level's triangles and weights, and each position's use. False if a value overflowed. */
RBAMG_DECLARE_LOOP(bool, pack_triangles,
                   (const rbamg_relaxation *relaxation, const rbamg_packed_level *level,
                    unsigned char *use));

/* Gauss-Seidel on the rows from `first` up to `end`. */
RBAMG_DECLARE_LOOP(void, sweep_from_zero, (const rbamg_packed_level *level, int first, int end));
RBAMG_DECLARE_LOOP(void, sweep_backward, (const rbamg_packed_level *level, int first, int end));

/* Also keeps each row's term above the diagonal, from which its residual follows. */
RBAMG_DECLARE_LOOP(void, sweep_forward,
                   (const rbamg_packed_level *level, int first, int end, double *above));

/* y = Mx on the first `count` rows, and y += Mx on the filled ones. */
RBAMG_DECLARE_LOOP(void, multiply_packed,
                   (const rbamg_packed_rows *M, int count, const double *x, double *y));
RBAMG_DECLARE_LOOP(void, add_packed, (const rbamg_packed_rows *M, const double *x, double *y));

#endif
