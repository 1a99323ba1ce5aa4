/* A small system with nodes of two rows, its near-null vectors and a splitting. */
#ifndef RBAMG_TEST_CORE_STRUCTURE_H
#define RBAMG_TEST_CORE_STRUCTURE_H

#include "fixtures.h"

#include "core/like_couplings.h"
#include "core/weight_fit.h"

typedef struct {
  rbamg_sparse A, like_couplings;
  rbamg_propagator T, like;
  rbamg_nodes nodes;
  rbamg_near_null modes;
  rbamg_splitting splitting;
} structure;

/* The modes must be there. */
static inline void complete_structure(rbamg_pool *pool, const double *dense,
                                      const signed char *is_coarse, structure *made) {
  const int rows = (int)made->modes.length;
  bool exchanges = false;
  made->A = sparse_from_dense(pool, rows, rows, dense);
  assert_true(rbamg_propagator_create(pool, &made->A, &made->T) &&
              rbamg_nodes_create(pool, &made->T, 2, &made->nodes) &&
              rbamg_like_couplings(pool, &made->A, &made->nodes, false, &made->like_couplings,
                                   &exchanges) &&
              rbamg_propagator_create(pool, &made->like_couplings, &made->like) &&
              rbamg_splitting_from_flags(pool, &made->A.columns, is_coarse, &made->splitting));
}

static inline rbamg_fitted_system system_of(const structure *made) {
  return (rbamg_fitted_system){&made->T, &made->like, &made->nodes, &made->modes};
}

#endif
