/* Random errors after some sweeps of block Gauss-Seidel: a sample of what relaxation leaves. */
#ifndef RBAMG_CORE_TEST_VECTORS_H
#define RBAMG_CORE_TEST_VECTORS_H

#include "core/near_null.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_TEST_VECTORS = 4 };

/* The factor of row i in the definite matrix that A is, or that its symmetrizer makes of it. */
static inline double rbamg_definite_scale(const rbamg_propagator *T, int i) {
  return copysign(T->symmetrizer ? T->symmetrizer[i] : 1, T->inverse_diagonal[i]);
}

/* The inverse diagonal entry of that matrix, or 0 for a kept boundary value. */
static inline double rbamg_softness(const rbamg_propagator *T, int i) {
  return T->decoupled[i] ? 0 : T->inverse_diagonal[i] / rbamg_definite_scale(T, i);
}

/* Collective. The vectors have own rows only. Before the sweeps, an entry's square is its softness
 * on average. */
bool rbamg_make_test_vectors(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_nodes *nodes,
                             rbamg_near_null *vectors /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
