/* Where the search for a right near-null vector starts: the vector that A would have if it came
 * from a matrix that keeps the constant, by a scaling of its columns or of both sides alike. */
#ifndef RBAMG_CORE_VECTOR_GUESS_H
#define RBAMG_CORE_VECTOR_GUESS_H

#include "core/row_sums.h"

typedef struct {
  double *v; /* positive, of own rows and ghosts */
  double mean_misfit;
  bool jumps; /* v explains the constant's gross rows, and sweeps could not have found it */
} rbamg_vector_guess;

/* Collective. T has been through rbamg_find_symmetrizer. `from_T_alone` rules out the guesses that
 * change with the scale of the rows. */
bool rbamg_guess_vector(rbamg_pool *pool, const rbamg_propagator *T, bool from_T_alone,
                        rbamg_misfit of_constant, rbamg_vector_guess *guess /* [out] */);

#endif
