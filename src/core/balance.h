/* The row scaling under which the dual flow runs.
 *
 * R should preserve the left near-null vector of A. The dual flow preserves the constant, so it
 * runs on diag(scale) A, with a scale that makes the constant such a vector. The coarse operator
 * then has the same property, so only the finest level searches; coarser ones at most refine its
 * result. */
#ifndef RBAMG_CORE_BALANCE_H
#define RBAMG_CORE_BALANCE_H

#include "core/column_sums.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  RBAMG_BEST_FIT,        /* the better of the two below */
  RBAMG_MATRIX_WEIGHTED, /* the rows as given */
  RBAMG_INVARIANT        /* from T alone, so that scaling the rows of A changes nothing */
} rbamg_balance_method;

typedef struct {
  double *scale;  /* of own rows and ghosts; NULL for the rows as given */
  bool symmetric; /* whether the scaled matrix is symmetric */
  bool rough;     /* relaxation found the scale, and left its smooth error to the coarser levels */
} rbamg_balance;

/* Collective. Whether diag(scale) A is symmetric up to rounding; scale may be NULL. Decoupled rows
 * and their columns do not count, since neither P nor R has entries there. */
bool rbamg_test_symmetry(rbamg_pool *pool, const rbamg_propagator *T, const double *scale,
                         bool *symmetric /* [out] */);

/* Collective. Whether any row depends on a decoupled one, which makes A itself nonsymmetric. */
bool rbamg_depends_on_decoupled(const rbamg_propagator *T);

/* Collective. Sets T->symmetrizer or T->irreversible, which spares later searches on this T. */
bool rbamg_find_symmetrizer(rbamg_pool *pool, rbamg_propagator *T /* [in,out] */);

/* Collective. Whether some scaling of its rows makes A symmetric. */
bool rbamg_test_reversibility(rbamg_pool *pool, const rbamg_propagator *T,
                              bool *reversible /* [out] */);

/* Collective. */
bool rbamg_find_balance(rbamg_pool *pool, const rbamg_propagator *T, rbamg_balance_method method,
                        rbamg_adjoint_sweeps sweeps, rbamg_balance *balance /* [out] */);

/* Collective. Goes on relaxing below a level whose balance was rough. */
bool rbamg_refine_balance(rbamg_pool *pool, const rbamg_propagator *T, rbamg_adjoint_sweeps sweeps,
                          rbamg_balance *balance /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
