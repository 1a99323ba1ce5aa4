/* The column sums of diag(scale) A, and the sweeps on the adjoint that bring them to zero.
 *
 * `scale` and the work array `sums` have own rows and ghosts. The defect of a scale is the mean
 * share by which columns outweigh their diagonals. */
#ifndef RBAMG_CORE_COLUMN_SUMS_H
#define RBAMG_CORE_COLUMN_SUMS_H

#include "core/propagator.h"

/* Gauss-Seidel needs a third of Jacobi's sweeps, but its result depends on the ranks. */
typedef enum { RBAMG_SIMULTANEOUS_SWEEPS, RBAMG_SUCCESSIVE_SWEEPS } rbamg_adjoint_sweeps;

/* Local. What this rank's rows add to the sums. */
void rbamg_sum_own_rows(const rbamg_propagator *T, const double *scale, double *sums /* [out] */);

/* Collective. */
double rbamg_defect_of_scale(const rbamg_propagator *T, const double *scale, double *sums);

/* Collective. Returns the new defect. On a finest level, a scale that starts with a small defect is
 * smooth and stays; any other sets *rough. */
double rbamg_relax_scale(const rbamg_propagator *T, rbamg_adjoint_sweeps sweeps,
                         double *scale /* [in,out] */, double *sums, bool *rough /* [in,out] */);

#endif
