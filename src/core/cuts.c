#include "core/cuts.h"

/* Collective. */
static void reach_first(const rbamg_halo *halo, const bool *marked, bool *reached) {
  double first = INFINITY;
  for (int i = halo->layout.owned - 1; i >= 0; i--) {
    first = !marked || marked[i] ? (double)rbamg_halo_id(halo, i) : first;
  }
  first = rbamg_reduced(halo->network, RBAMG_MIN, first);
  for (int i = 0; i < halo->layout.owned; i++) {
    reached[i] = (double)rbamg_halo_id(halo, i) == first;
  }
}

/* Collective. Adds the neighbours of the reached rows, and returns their number. */
static double reach_further(const rbamg_sparse *A, bool *reached, bool *next) {
  rbamg_halo_update(&A->columns, reached, sizeof *reached);
  double added = 0;
  for (int i = 0; i < A->local.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A->local, i);
    next[i] = reached[i];
    for (int k = 0; k < row.length && !next[i]; k++) {
      next[i] = reached[row.column[k]];
    }
    added += next[i] != reached[i];
  }
  memcpy(reached, next, A->local.rows * sizeof *reached);
  return rbamg_reduced(A->columns.network, RBAMG_SUM, added);
}

/* Collective. */
static bool has_narrow_fronts(const rbamg_sparse *A, double width, bool *reached, bool *work) {
  double rows = 1;
  for (int fronts = 1; fronts * width < (double)A->columns.layout.total; fronts++) {
    const double added = reach_further(A, reached, work);
    if (added == 0) {
      return rows <= fronts * width;
    }
    rows += added;
  }
  return true;
}

bool rbamg_test_narrow_cuts(rbamg_pool *pool, const rbamg_sparse *A, const bool *marked,
                            double width, bool *narrow) {
  const size_t size = (size_t)rbamg_halo_size(&A->columns);
  bool *reached = RBAMG_NEW(pool, bool, 2 * size);
  if (!rbamg_agree(pool)) {
    return false;
  }
  reach_first(&A->columns, marked, reached);
  *narrow = has_narrow_fronts(A, width, reached, reached + size);
  rbamg_pool_release(pool, reached);
  return true;
}
