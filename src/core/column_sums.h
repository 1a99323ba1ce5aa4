/* The column sums of diag(scale) A, and the sweeps on the adjoint that bring them to zero.
 *
 * `scale` and the work array `sums` have own rows and ghosts. */
#ifndef RBAMG_CORE_COLUMN_SUMS_H
#define RBAMG_CORE_COLUMN_SUMS_H

#include "core/propagator.h"

/* Gauss-Seidel needs a third of Jacobi's sweeps, but its result depends on the ranks. */
typedef enum { RBAMG_SIMULTANEOUS_SWEEPS, RBAMG_SUCCESSIVE_SWEEPS } rbamg_adjoint_sweeps;

/* Of the shares by which columns outweigh their diagonals. A jump in the scale of the rows upsets
 * few columns, so it shows only in the root mean square. */
typedef struct {
  double mean, rms;
} rbamg_defect;

/* Local. What this rank's rows add to the sums. */
void rbamg_sum_own_rows(const rbamg_propagator *T, const double *scale, double *sums /* [out] */);

/* Collective. */
rbamg_defect rbamg_defect_of_scale(const rbamg_propagator *T, const double *scale, double *sums);

/* Collective. Goes on from rbamg_defect_of_scale's result and sums, and returns the new defect. On
 * a finest level, a scale that starts with a small defect is smooth and stays; any other sets
 * *rough. */
rbamg_defect rbamg_relax_scale(const rbamg_propagator *T, rbamg_adjoint_sweeps sweeps,
                               rbamg_defect defect, double *scale /* [in,out] */, double *sums,
                               bool *rough /* [in,out] */);

#endif
