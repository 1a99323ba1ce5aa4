/* The fine points at which compatible relaxation is slow, as others become coarse around them. */
#ifndef RBAMG_CORE_SLOW_POINTS_H
#define RBAMG_CORE_SLOW_POINTS_H

#include "core/splitting.h"

typedef struct {
  const rbamg_propagator *T;
  double bound;
  signed char *kind; /* of own rows and ghosts; the slow points are the undecided ones */
  double *coupling;  /* of each slow row: its sum of |T| over the points that are not coarse */
  rbamg_csr relief;  /* row j has the |T_ij| of the slow rows i, if j is slow itself */
  int *waiting;      /* the slow points, with ghosts */
  int count;
} rbamg_slow_points;

/* Collective. Makes the fine points undecided whose coupling exceeds the bound, except for mass
 * rows. */
bool rbamg_find_slow_points(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_graph *strong,
                            double bound, signed char *kind /* [in,out] */,
                            rbamg_slow_points *slow /* [out] */);

/* Collective. After some slow points were made coarse, makes those fine that are slow no more. */
void rbamg_relieve_slow_points(rbamg_slow_points *slow);

/* Collective. */
static inline bool rbamg_any_slow_point(const rbamg_slow_points *slow) {
  return rbamg_on_any_rank(slow->T->A->columns.network, slow->count > 0);
}

#endif
