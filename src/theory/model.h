/* A two-level model: a relaxation, a basis, a restriction and a number of sweeps. */
#ifndef RBAMG_THEORY_MODEL_H
#define RBAMG_THEORY_MODEL_H

#include "theory/basis.h"
#include "theory/relaxation.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_dense_model {
  rbamg_dense_relaxation relaxation;
  rbamg_dense_basis basis;
  rbamg_dense_matrix r;          /* acts on M (b - A x) */
  int sweeps;                    /* k */
  rbamg_dense_matrix compatible; /* K = Q† T Q */
  rbamg_dense_matrix coupling;   /* H = Q† T P */
} rbamg_dense_model;

/* The model refers to the matrices that it is given, and does not copy them. */
rbamg_dense_model rbamg_dense_model_create(rbamg_dense_arena *arena,
                                           const rbamg_dense_relaxation *relaxation,
                                           const rbamg_dense_basis *basis, rbamg_dense_matrix r,
                                           int sweeps);

/* What k sweeps leave behind. */
typedef struct rbamg_dense_history {
  rbamg_dense_matrix first;    /* x^(0) */
  rbamg_dense_matrix last;     /* x^(k) */
  rbamg_dense_matrix residual; /* r^ = x^(k+1) - x^(k) */
  rbamg_dense_matrix coarse;   /* P† x^(0), ..., P† x^(k), side by side */
} rbamg_dense_history;

rbamg_dense_history rbamg_dense_record(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                       rbamg_dense_matrix b, rbamg_dense_matrix x);

/* d^(l) = P† (x^(k) - x^(l)), so that the coarse error at sweep l is that at sweep k plus d^(l). */
rbamg_dense_matrix rbamg_dense_shift(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                                     const rbamg_dense_history *history, int l);

/* The coarse errors at sweeps 0, ..., k, side by side, from the one at sweep k. */
rbamg_dense_matrix rbamg_dense_coarse_errors(rbamg_dense_arena *arena,
                                             const rbamg_dense_model *model,
                                             const rbamg_dense_history *history,
                                             rbamg_dense_matrix last_error);

#ifdef __cplusplus
}
#endif
#endif
