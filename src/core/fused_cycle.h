/* The two halves of a V-cycle on packed levels. The caller solves the coarsest level in between. */
#ifndef RBAMG_CORE_FUSED_CYCLE_H
#define RBAMG_CORE_FUSED_CYCLE_H

#include "core/packed_level.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int count;                  /* the coarsest included */
  rbamg_packed_level *levels; /* finest first */
  double *residual;           /* work, shared by the levels */
} rbamg_fused_cycle;

/* Collective. Allocates the vectors, once all levels are packed. */
bool rbamg_fused_cycle_prepare(rbamg_pool *pool, rbamg_fused_cycle *cycle);

/* Collective. Relaxes from a zero guess and restricts, down to the coarsest level's b. */
void rbamg_fused_descend(const rbamg_fused_cycle *cycle, const double *b);

/* Collective. Corrects and relaxes, up from the coarsest level's x. */
void rbamg_fused_ascend(const rbamg_fused_cycle *cycle, double *x /* [out] */);

/* The bytes that one cycle must read and write on this rank, if each pass meets each array once. */
double rbamg_fused_cycle_bytes(const rbamg_fused_cycle *cycle);

#ifdef __cplusplus
}
#endif
#endif
