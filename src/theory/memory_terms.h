/* The memory operators of the coarse-grained relaxation, term by term. "Errors" are the coarse
 * errors at sweeps 0, ..., k, side by side. */
#ifndef RBAMG_THEORY_MEMORY_TERMS_H
#define RBAMG_THEORY_MEMORY_TERMS_H

#include "theory/model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* W^(l) = K^(l-1) H, for l >= 1. */
rbamg_dense_matrix rbamg_dense_memory_weights(rbamg_dense_arena *arena,
                                              const rbamg_dense_model *model, int l);

/* P^(0) = P and P^(l) = Q W^(l). */
rbamg_dense_matrix rbamg_dense_memory_prolongation(rbamg_dense_arena *arena,
                                                   const rbamg_dense_model *model, int l);

/* T^(l) = P† T P^(l). */
rbamg_dense_matrix rbamg_dense_memory_propagator(rbamg_dense_arena *arena,
                                                 const rbamg_dense_model *model, int l);

/* A^(l) = R Â P^(l). */
rbamg_dense_matrix rbamg_dense_memory_coarse_operator(rbamg_dense_arena *arena,
                                                      const rbamg_dense_model *model, int l);

/* P' = P^(0) + ... + P^(k). */
rbamg_dense_matrix rbamg_dense_effective_prolongation(rbamg_dense_arena *arena,
                                                      const rbamg_dense_model *model);

/* The sum of P^(l) errors^(k-l): the error at sweep k, but for the unresolved part. */
rbamg_dense_matrix rbamg_dense_interpolate(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                           rbamg_dense_matrix errors);

/* The sum of T^(l) errors^(k-l): the coarse-grained relaxation's error at sweep k + 1. */
rbamg_dense_matrix rbamg_dense_coarse_relax(rbamg_dense_arena *arena,
                                            const rbamg_dense_model *model,
                                            rbamg_dense_matrix errors);

/* Q K^k Q† e^(0), which no coarse value reveals. */
rbamg_dense_matrix rbamg_dense_unresolved(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                          rbamg_dense_matrix first_error);

/* eta = -R Â Q K^k Q† e^(0). */
rbamg_dense_matrix rbamg_dense_noise(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                     rbamg_dense_matrix first_error);

/* y = the sum of W^(l) d^(k-l), by Horner's rule. The memory term is h = Q y. */
rbamg_dense_matrix rbamg_dense_fine_memory(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                           const rbamg_dense_history *history);

/* s = -R Â h, the memory correction of the coarse residual. */
rbamg_dense_matrix rbamg_dense_memory_correction(rbamg_dense_arena *arena,
                                                 const rbamg_dense_model *model,
                                                 const rbamg_dense_history *history);

#ifdef __cplusplus
}
#endif
#endif
