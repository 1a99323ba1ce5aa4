/* Makes P reproduce several near-null vectors, such as the rigid-body modes of elasticity. */
#ifndef RBAMG_CORE_WEIGHT_FIT_H
#define RBAMG_CORE_WEIGHT_FIT_H

#include "core/near_null.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  const rbamg_propagator *T;
  const rbamg_propagator *like; /* which the flow follows */
  const rbamg_nodes *nodes;
  const rbamg_near_null *vectors;
} rbamg_fitted_system;

/* The last two are the steps of core/rotations.h. A node that they do not suit gets the first. */
typedef enum {
  RBAMG_FIT_BY_LEAST_CHANGE,
  RBAMG_FIT_BY_LINKING,
  RBAMG_FIT_BY_RELAXING
} rbamg_fit_method;

/* A fit that leaves the rows of the other fine nodes empty. Both arrays are over the own nodes. */
typedef struct {
  bool *tried;
  double *misfit; /* [out] the squared error in the vectors, over their local variation */
} rbamg_fit_trial;

/* Collective. Changes the fine rows of P as little as possible, over whole coarse nodes, so that
 * they take the coarse values of the vectors to the vectors after one sweep. A node with too few
 * coarse nodes for that takes more from its neighbours; failing that, the earlier vectors win. P is
 * the flow's result on `like`. The vectors have own rows and ghosts. The coarse ones start with the
 * columns of P that this rank owns. */
bool rbamg_fit_weights(rbamg_pool *pool, const rbamg_fitted_system *system,
                       const rbamg_splitting *splitting, rbamg_fit_method method,
                       const rbamg_fit_trial *trial /* or NULL */, const rbamg_sparse *P,
                       rbamg_sparse *fitted /* [out] */, rbamg_near_null *coarse /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
