/* A relaxation seen through a basis: its coarse history, memory term and compatible sweeps.
 * M is known only through its sweep, so it may be any relaxation. All functions are collective,
 * and only the first allocates. Vectors hold the own rows. */
#ifndef RBAMG_CORE_HISTORY_H
#define RBAMG_CORE_HISTORY_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* x <- x + M (b - A x). With a zero guess, x is not read. */
typedef struct {
  void (*run)(void *context, bool zero_guess, const double *b, double *x);
  void *context;
} rbamg_sweep;

typedef struct {
  rbamg_sweep sweep;
  const rbamg_sparse *P;
  const rbamg_sparse *dual; /* P† */
  int depth;                /* k */
  int rows, coarse_rows;
  double *memory;                                        /* the fine part that Horner's rule sums */
  double *zeros, *step, *with_ghosts, *coarse, *present; /* work */
} rbamg_dynamics;

bool rbamg_dynamics_create(rbamg_pool *pool, rbamg_sweep sweep, const rbamg_sparse *P,
                           const rbamg_sparse *dual, int depth,
                           rbamg_dynamics *dynamics /* [out] */);

/* v <- Q Q† v. */
void rbamg_keep_fine_part(const rbamg_dynamics *dynamics, double *v /* [in,out] */);

/* memory <- K memory + H shift. The shift is a coarse vector, or NULL for none. */
void rbamg_horner_step(const rbamg_dynamics *dynamics, const double *shift);

/* k sweeps. The history gets P† x before each of them: depth times coarse_rows entries. */
void rbamg_relax_with_history(const rbamg_dynamics *dynamics, bool zero_guess, const double *b,
                              double *x /* [in,out] */, double *history /* [out] */);

/* k Horner steps with the shifts P† x - P† x^(l), from the memory as it stands. */
void rbamg_recall(const rbamg_dynamics *dynamics, const double *history, const double *x);

/* Adds the memory term h. After a coarse correction P e, it adds h + (P' - P) e. */
void rbamg_add_memory(const rbamg_dynamics *dynamics, const double *history,
                      double *x /* [in,out] */);

/* k compatible sweeps x <- x + Q Q† M (b - A x). */
void rbamg_relax_compatibly(const rbamg_dynamics *dynamics, bool zero_guess, const double *b,
                            double *x /* [in,out] */);

/* An estimate of rho(K): the mean contraction over the later half of so many sweeps. */
double rbamg_compatible_rate(const rbamg_dynamics *dynamics, int sweeps);

#ifdef __cplusplus
}
#endif
#endif
