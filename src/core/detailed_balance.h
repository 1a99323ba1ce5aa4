/* The row scaling that makes a matrix symmetric, if there is one. */
#ifndef RBAMG_CORE_DETAILED_BALANCE_H
#define RBAMG_CORE_DETAILED_BALANCE_H

#include "core/propagator.h"

/* Collective. Follows u_j / u_i = T_ij / T_ji along a spanning forest, and gives scale = u /
 * diag(A) for own rows and ghosts. It gives up, with *plausible false, at the first sign that the
 * ratios do not fit together; otherwise the caller must still test the scaled matrix. */
bool rbamg_detailed_balance(rbamg_pool *pool, const rbamg_propagator *T, double *scale /* [out] */,
                            bool *plausible /* [out] */);

#endif
