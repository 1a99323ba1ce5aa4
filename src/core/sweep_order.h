/* The order of a Gauss-Seidel sweep: coarse points, then fine ones. With threads, each of the two
 * halves takes the parts of the rows colour by colour. Parts of one colour are not coupled, so
 * relaxing them at once gives exactly the sweep that visits them in turn. */
#ifndef RBAMG_CORE_SWEEP_ORDER_H
#define RBAMG_CORE_SWEEP_ORDER_H

#include "core/splitting.h"
#include "core/threads.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { RBAMG_COARSE_HALF, RBAMG_FINE_HALF } rbamg_half;

/* A run is what one part has of one half. */
typedef struct {
  int colours;
  int first_run[RBAMG_MOST_PARTS + 1];    /* of each colour */
  int run_start[2][RBAMG_MOST_PARTS + 1]; /* by half: places in the order */
} rbamg_sweep_runs;

/* The rows in the order of the sweep; with one part, the splitting's own list. NULL on a fault. */
const int *rbamg_order_sweep(rbamg_pool *pool, const rbamg_csr *A, int node_size,
                             const rbamg_splitting *splitting, rbamg_sweep_runs *runs /* [out] */);

/* Collective. Halves for a level without coarse points. Rows that read a lower rank take the place
 * of those, so that neighbouring ranks relax their common boundary in turn. */
bool rbamg_split_between_ranks(rbamg_pool *pool, const rbamg_sparse *A,
                               rbamg_splitting *halves /* [out] */);

/* Works on the runs of a half, colour by colour. Each gets its start and its end. */
void rbamg_for_runs(const rbamg_sweep_runs *runs, rbamg_half half, bool backward, int threads,
                    void (*work)(void *context, const int *bounds, int thread), void *context);

#ifdef __cplusplus
}
#endif
#endif
