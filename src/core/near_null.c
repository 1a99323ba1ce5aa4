#include "core/near_null.h"

bool rbamg_are_constants(const rbamg_propagator *T, int node_size, const rbamg_near_null *vectors) {
  bool constant = true;
  for (int which = 0; which < vectors->count * node_size && constant; which++) {
    const double *v = rbamg_near_null_vector(vectors, which / node_size);
    double extremes[2] = {-INFINITY, -INFINITY}; /* of v and of -v */
    for (int i = which % node_size; i < T->A->local.rows; i += node_size) {
      if (!T->decoupled[i]) {
        extremes[0] = rbamg_larger(extremes[0], v[i]);
        extremes[1] = rbamg_larger(extremes[1], -v[i]);
      }
    }
    rbamg_reduce(T->A->columns.network, RBAMG_MAX, 2, extremes);
    constant = extremes[0] + extremes[1] <= 1e-14 * fabs(extremes[0]);
  }
  return constant;
}

bool rbamg_inject(rbamg_pool *pool, const rbamg_splitting *splitting,
                  const rbamg_near_null *vectors, const rbamg_halo *columns,
                  rbamg_near_null *coarse) {
  const int wanted = rbamg_halo_size(columns);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_halo source = {.layout = splitting->coarse_layout};
  int64_t *ids = RBAMG_NEW(&scratch, int64_t, wanted);
  int *index = RBAMG_NEW(&scratch, int, wanted);
  *coarse = (rbamg_near_null){vectors->count, (size_t)wanted, NULL};
  coarse->values = RBAMG_NEW(pool, double, coarse->length * coarse->count);
  if (rbamg_sound(pool)) {
    for (int j = 0; j < wanted; j++) {
      ids[j] = rbamg_halo_id(columns, j);
    }
    rbamg_halo_include(&scratch, &source, wanted, ids, index);
  }
  double *values = RBAMG_NEW(&scratch, double, rbamg_halo_size(&source));
  if (!rbamg_halo_connect(&scratch, &source)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int which = 0; which < vectors->count; which++) {
    for (int c = 0; c < splitting->coarse; c++) {
      values[c] = rbamg_near_null_vector(vectors, which)[splitting->order[c]];
    }
    rbamg_halo_update(&source, values, sizeof *values);
    for (int j = 0; j < wanted; j++) {
      rbamg_near_null_vector(coarse, which)[j] = values[index[j]];
    }
  }
  return rbamg_pool_close_after(&scratch, true);
}

bool rbamg_transform_weights(rbamg_pool *pool, const rbamg_splitting *splitting,
                             const rbamg_near_null *v, rbamg_sparse *P, rbamg_near_null *coarse) {
  if (!rbamg_inject(pool, splitting, v, &P->columns, coarse)) {
    return false;
  }
  const rbamg_csr W = P->local;
  for (int i = 0; i < W.rows; i++) {
    for (size_t k = W.start[i]; splitting->kind[i] == RBAMG_FINE && k < W.start[i + 1]; k++) {
      const double divisor = coarse->values[W.column[k]];
      W.value[k] *= divisor != 0 ? v->values[i] / divisor : 0;
    }
  }
  return true;
}
