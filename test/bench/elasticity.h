/* Linear elasticity with Poisson's ratio 0.3, by trilinear elements on a block that is clamped at
 * x = 0. It has `size` free nodes a side, and three consecutive rows for each node. */
#ifndef RBAMG_BENCH_ELASTICITY_H
#define RBAMG_BENCH_ELASTICITY_H

#include "cli/matrices.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_RIGID_BODY_MODES = 6 };

/* The rows of a range of nodes. False when out of memory. */
bool rbamg_elasticity_generate(int64_t size, int64_t first_node, int64_t nodes,
                               rbamg_global_rows *matrix /* [out] */);

/* The modes on those rows, one after another. */
void rbamg_elasticity_modes(int64_t size, int64_t first_node, int64_t nodes,
                            double *modes /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
