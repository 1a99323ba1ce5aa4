#include "core/rotations.h"

#include "core/vectors.h"
#include "kernels/linking.h"

enum { MOST_SAMPLES = 200 };

/* Between the node that starts at this row and the next. */
static bool has_lever(const rbamg_near_null *vectors, int first, double *blocks) {
  const int size = vectors->count;
  const size_t area = (size_t)size * size;
  double *here = blocks, *inverse = here + area, *there = inverse + area, *move = there + area;
  if (!rbamg_invert_values_at_node(vectors, first, here, inverse, there)) {
    return false;
  }
  rbamg_values_at_node(vectors, first + size, there);
  return rbamg_find_move(size, here, inverse, there, move) &&
         rbamg_largest_magnitude(area, there) > 0;
}

bool rbamg_test_for_rotations(rbamg_pool *pool, const rbamg_fitted_system *system, bool *found) {
  const int size = system->nodes->size;
  *found = false;
  if (size == 1 || system->vectors->count != size) {
    return true;
  }
  const int pairs = system->T->A->local.rows / size - 1;
  const int stride = pairs / MOST_SAMPLES + 1;
  double *blocks = RBAMG_NEW(pool, double, (size_t)4 * size * size);
  double majority = 0;
  for (int run = 0; blocks && run < pairs / stride; run++) {
    const int first = size * rbamg_sampled_row(run, stride);
    majority += has_lever(system->vectors, first, blocks) ? stride : -stride;
  }
  rbamg_pool_release(pool, blocks);
  const bool sound = rbamg_agree_and_sum(pool, &majority);
  *found = majority > 0;
  return sound;
}

bool rbamg_link_rotations(rbamg_pool *pool, const rbamg_fitted_system *system,
                          const rbamg_splitting *splitting, const rbamg_sparse *P,
                          rbamg_sparse *linked, rbamg_near_null *coarse) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse start;
  rbamg_near_null unused;
  const bool sound = rbamg_fit_weights(&scratch, system, splitting, RBAMG_FIT_BY_LINKING, NULL, P,
                                       &start, &unused) &&
                     rbamg_fit_weights(pool, system, splitting, RBAMG_FIT_BY_RELAXING, NULL, &start,
                                       linked, coarse);
  return rbamg_pool_close_after(&scratch, sound);
}
