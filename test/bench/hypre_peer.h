/* hypre's BoomerAMG and AIR as preconditioners on MPI_COMM_WORLD. */
#ifndef RBAMG_BENCH_HYPRE_PEER_H
#define RBAMG_BENCH_HYPRE_PEER_H

#include "cli/matrices.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_hypre rbamg_hypre;

/* Copies this rank's rows into hypre's format. NULL on failure. */
rbamg_hypre *rbamg_hypre_create(const rbamg_global_rows *matrix, int64_t first_row, bool air);
void rbamg_hypre_destroy(rbamg_hypre *peer);

bool rbamg_hypre_setup(rbamg_hypre *peer);

/* One V-cycle from a zero guess, on the caller's arrays in place. */
void rbamg_hypre_apply(rbamg_hypre *peer, const double *r, double *z);

int rbamg_hypre_levels(const rbamg_hypre *peer);

/* Collective. */
void rbamg_hypre_level(const rbamg_hypre *peer, int level, int64_t *rows, int64_t *nonzeros);

#ifdef __cplusplus
}
#endif
#endif
