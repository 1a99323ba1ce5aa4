/* Relaxes whole patches at once, one after another on each rank. Ranks work at the same time, on
 * patches that reach into each other's rows, and keep the values of their own. */
#ifndef RBAMG_MUELU_PATCHES_PATCH_RELAXATION_H
#define RBAMG_MUELU_PATCHES_PATCH_RELAXATION_H

#include "core/sparse.h"
#include "muelu/patches/cover.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  rbamg_overlap rows;
  rbamg_halo halo;
  bool gathered; /* one rank relaxes all rows */
  rbamg_cover cover;
  double *b, *x; /* with ghosts */
  double *of_patch;
} rbamg_patch_relaxation;

/* Collective. A must outlive the result. A matrix of up to `most_gathered` rows is cut as on a
 * single rank. */
bool rbamg_patch_relaxation_create(rbamg_pool *pool, const rbamg_sparse *A, int most_gathered,
                                   rbamg_patch_relaxation *relaxation /* [out] */);

/* Collective. Takes a right-hand side, and sweeps from a zero guess into `x`. */
void rbamg_relax_patches_forward(const rbamg_patch_relaxation *relaxation, const double *b);

/* Collective. Of `x`, which the caller may change between the sweeps. */
void rbamg_find_patches_residual(const rbamg_patch_relaxation *relaxation,
                                 double *residual /* [out] */);

/* Collective. */
void rbamg_relax_patches_backward(const rbamg_patch_relaxation *relaxation);

#ifdef __cplusplus
}
#endif
#endif
