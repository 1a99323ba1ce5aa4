/* The row sums of A diag(v), and the sweeps that bring them to zero.
 *
 * v is positive, and has own rows and ghosts. Where it is only read, NULL is the constant. */
#ifndef RBAMG_CORE_ROW_SUMS_H
#define RBAMG_CORE_ROW_SUMS_H

#include "core/propagator.h"

/* Means over the rows, each relative to the size of its entries. */
typedef struct {
  double mean;  /* of the amount by which the couplings outweigh the diagonal */
  double gross; /* of the part of T's row sum that is too far out, either way, for an unscaled
                   matrix */
} rbamg_misfit;

/* False if the constant is sure to have no gross misfit. */
bool rbamg_may_have_gross_rows(const rbamg_propagator *T);

/* From the sum of a row's entries and of their sizes, in a scale that makes the diagonal positive.
 */
rbamg_misfit rbamg_misfit_of_row(double diagonal, double sum, double magnitude);

/* Collective. */
rbamg_misfit rbamg_misfit_of_vector(const rbamg_propagator *T, const double *v);

/* Collective. The mean, from a sample. */
double rbamg_sampled_misfit(const rbamg_propagator *T, const double *v);

/* Collective. Gauss-Seidel on Av = 0 in alternating directions, with steps that keep v positive. */
void rbamg_relax_vector(const rbamg_propagator *T, double *v /* [in,out] */);

#endif
