/* Chooses the directions that GMRES keeps over a restart: the harmonic Ritz vectors of AM, for the
 * preconditioner M, whose inverse values are furthest from 1. Those are what M gets most wrong. */
#ifndef RBAMG_MUELU_KRYLOV_HARMONIC_RITZ_H
#define RBAMG_MUELU_KRYLOV_HARMONIC_RITZ_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The space that a pass has searched: AZ = VG and Z = MVE, where V has `size` + 1 orthonormal
 * columns. All matrices here are stored by columns. */
typedef struct {
  int size;
  int start;             /* the column of V along which the pass's first residual lay */
  const double *images;  /* G */
  const double *origins; /* E */
} rbamg_searched_space;

/* Directions U whose images C = AU are orthonormal. */
typedef struct {
  int count;
  double *from_searched; /* size x count: U over Z */
  double *from_basis;    /* (size + 1) x count: C over V */
  double *origins;       /* (count + 1) x count: E for U, over C and the pass's last residual */
} rbamg_ritz_directions;

/* Chooses up to `most`, for which the arrays have room, and none if the space is degenerate.
 * False if memory runs out. */
bool rbamg_choose_ritz_directions(const rbamg_searched_space *space, int most,
                                  rbamg_ritz_directions *chosen /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
