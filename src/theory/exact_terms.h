/* The terms of the exact scheme, which resolves the unresolved part with S = (I - K^k)^-1. */
#ifndef RBAMG_THEORY_EXACT_TERMS_H
#define RBAMG_THEORY_EXACT_TERMS_H

#include "theory/factor.h"
#include "theory/model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The factors of I - K^k. */
rbamg_dense_lu rbamg_dense_exact_resolvent(rbamg_dense_arena *arena,
                                           const rbamg_dense_model *model);

/* W~^(l) = S W^(l), for l >= 1. */
rbamg_dense_matrix rbamg_dense_exact_weights(rbamg_dense_arena *arena,
                                             const rbamg_dense_model *model,
                                             rbamg_dense_lu resolvent, int l);

/* P~^(0) = P and P~^(l) = Q W~^(l). Their sum up to k is the ideal P. */
rbamg_dense_matrix rbamg_dense_exact_prolongation(rbamg_dense_arena *arena,
                                                  const rbamg_dense_model *model,
                                                  rbamg_dense_lu resolvent, int l);

/* R^(0) = R and R^(l) = -R Â Q S K^(l-1) Q†. Their sum up to k is the ideal R. */
rbamg_dense_matrix rbamg_dense_exact_restriction(rbamg_dense_arena *arena,
                                                 const rbamg_dense_model *model,
                                                 rbamg_dense_lu resolvent, int l);

/* A~^(l) = R Â P~^(l). */
rbamg_dense_matrix rbamg_dense_exact_coarse_operator(rbamg_dense_arena *arena,
                                                     const rbamg_dense_model *model,
                                                     rbamg_dense_lu resolvent, int l);

/* xi = S K^k Q† (x^(k) - x^(0)). */
rbamg_dense_matrix rbamg_dense_exact_affine_term(rbamg_dense_arena *arena,
                                                 const rbamg_dense_model *model,
                                                 rbamg_dense_lu resolvent,
                                                 const rbamg_dense_history *history);

/* h~ = Q (S y + xi). The correction of the coarse residual is s~ = -R Â h~. */
rbamg_dense_matrix rbamg_dense_exact_memory(rbamg_dense_arena *arena,
                                            const rbamg_dense_model *model,
                                            rbamg_dense_lu resolvent,
                                            const rbamg_dense_history *history);

#ifdef __cplusplus
}
#endif
#endif
