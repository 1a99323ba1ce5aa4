#include "core/waves.h"

#include "core/cuts.h"

#include <math.h>

/* Far above the rounding in a row sum, and below any excess that could end the coarsening. */
#define LEAST_EXCESS 1e-4

/* Below this, one more level costs hardly an iteration. */
#define HARMLESS_SHIFT 4

/* Of the rows' own sums. A conservative flow into a sink has none, but comes close. */
#define LEAST_NEGATIVE_SHARE 0.1

/* Factoring takes time like the cube of the cuts' width. Each unit of shift is worth the time that
 * this width takes, about 30 ms. */
#define CUT_OF_UNIT_SHIFT 100

typedef struct {
  double size, sum; /* of the diagonal; of all, times the diagonal's sign */
} like_terms;

/* The entries that join row i to its own equation, in the chosen columns or, for NULL, in all. */
static like_terms sum_like_terms(const rbamg_sparse *A, int node_size, int i, const bool *chosen) {
  const rbamg_row row = rbamg_row_of(&A->local, i);
  const int64_t id = rbamg_halo_id(&A->columns, i);
  double diagonal = 0;
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    const bool alike = node_size == 1 || (rbamg_halo_id(&A->columns, j) - id) % node_size == 0;
    diagonal += j == i ? row.value[k] : 0;
    sum += alike && (!chosen || chosen[j]) ? row.value[k] : 0;
  }
  return (like_terms){fabs(diagonal), diagonal < 0 ? -sum : sum};
}

/* Collective. Marks the rows whose T sums to more than 1. That excess grows like (kh)^2, for a wave
 * number k and a mesh width h. Returns the sum of its squares, the shift, which grows with the
 * number of eigenvalues that have changed sign. */
static double mark_excess(const rbamg_sparse *A, int node_size, bool *exceeds) {
  double squares = 0;
  for (int i = 0; i < A->local.rows; i++) {
    const like_terms row = sum_like_terms(A, node_size, i, NULL);
    const double excess = row.size > 0 ? fmin(-row.sum / row.size, 1) : 0;
    exceeds[i] = excess > LEAST_EXCESS;
    squares += exceeds[i] ? excess * excess : 0;
  }
  return rbamg_reduced(A->columns.network, RBAMG_SUM, squares) / node_size;
}

/* Collective. Rows also exceed where the constant is not smooth, as with scaled columns or
 * rotations. But only an indefinite matrix gives their indicator a negative energy. */
static bool has_negative_energy(const rbamg_sparse *A, int node_size, bool *marked) {
  rbamg_halo_update(&A->columns, marked, sizeof *marked);
  double margin = 0;
  for (int i = 0; i < A->local.rows; i++) {
    if (marked[i]) {
      margin += sum_like_terms(A, node_size, i, marked).sum -
                LEAST_NEGATIVE_SHARE * sum_like_terms(A, node_size, i, NULL).sum;
    }
  }
  return rbamg_reduced(A->columns.network, RBAMG_SUM, margin) < 0;
}

bool rbamg_waves_end_coarsening(rbamg_pool *pool, const rbamg_sparse *A, int node_size,
                                bool *ends) {
  bool *marked = RBAMG_NEW(pool, bool, rbamg_halo_size(&A->columns));
  if (!rbamg_agree(pool)) {
    return false;
  }
  const double shift = mark_excess(A, node_size, marked);
  *ends = shift > HARMLESS_SHIFT && has_negative_energy(A, node_size, marked);
  const bool sound =
      !*ends || rbamg_test_narrow_cuts(pool, A, marked, CUT_OF_UNIT_SHIFT * cbrt(shift), ends);
  rbamg_pool_release(pool, marked);
  return sound;
}
