#ifndef RBAMG_CORE_LOOPS_STRENGTH_LOOPS_H
#define RBAMG_CORE_LOOPS_STRENGTH_LOOPS_H

#include "core/loops/loops.h"
#include "core/propagator.h"
#include "kernels/splitting.h"

/* Fills in the propagator for the own rows. */
RBAMG_DECLARE_LOOP(void, invert_diagonal, (rbamg_propagator * T));

/* Fills the graph, which has room for every entry of A and the slack. */
RBAMG_DECLARE_LOOP(void, find_strong,
                   (const rbamg_csr *A, const double *inverse_diagonal, double threshold,
                    const rbamg_graph *strong));

#endif
