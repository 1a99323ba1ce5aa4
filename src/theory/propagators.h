/* The error propagators of the schemes in closed form, against which the algorithms are checked. */
#ifndef RBAMG_THEORY_PROPAGATORS_H
#define RBAMG_THEORY_PROPAGATORS_H

#include "theory/schemes.h"

#ifdef __cplusplus
extern "C" {
#endif

/* I - P (R Â P)^-1 R Â. */
rbamg_dense_matrix rbamg_dense_coarse_projection(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                                                 rbamg_dense_matrix p, rbamg_dense_matrix r);

/* The semi-Markovian one holds for any basis, and is Q K^k Q† when R Â Q = 0. */
rbamg_dense_matrix rbamg_dense_propagator(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                          rbamg_dense_scheme scheme);

#ifdef __cplusplus
}
#endif
#endif
