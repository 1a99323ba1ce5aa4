/* The splitting of a level into coarse and fine points. */
#ifndef RBAMG_CORE_SPLITTING_H
#define RBAMG_CORE_SPLITTING_H

#include "core/propagator.h"
#include "kernels/splitting.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { RBAMG_GREEDY, RBAMG_INDEPENDENT_SET } rbamg_splitting_method;

typedef struct {
  rbamg_splitting_method method;
  double strength_threshold;
  double promotion_bound; /* fine points with more fine coupling become coarse; 0 for none */
  const bool *left_out;   /* own rows that are to depend on nothing; may be NULL */
  bool halves_threshold_if_dense;
  bool reversible;      /* a row scaling is known to make the matrix symmetric */
  double highest_bound; /* up to which long rows raise the promotion bound */
} rbamg_splitting_settings;

typedef struct {
  signed char *kind;          /* RBAMG_FINE or RBAMG_COARSE, of own rows and ghosts */
  int coarse;                 /* how many of the own rows are coarse */
  int *order;                 /* the own coarse rows, then the fine ones, each in rising order */
  rbamg_layout coarse_layout; /* with each coarse point on the rank of its row */
} rbamg_splitting;

/* Collective. */
bool rbamg_split(rbamg_pool *pool, const rbamg_propagator *T,
                 const rbamg_splitting_settings *settings, rbamg_splitting *splitting /* [out] */);

/* Collective. The splitting whose coarse points are the own rows with a nonzero flag. */
bool rbamg_splitting_from_flags(rbamg_pool *pool, const rbamg_halo *halo,
                                const signed char *is_coarse,
                                rbamg_splitting *splitting /* [out] */);

/* Collective. Fetches the ghosts' kinds, drops the decided points from the list and counts the
 * rest. */
int rbamg_keep_undecided(const rbamg_halo *halo, signed char *kind /* [in,out] */,
                         int *points /* [in,out] */, int count);

#ifdef __cplusplus
}
#endif
#endif
