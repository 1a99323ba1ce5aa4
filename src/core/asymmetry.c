#include "core/asymmetry.h"

#include "kernels/relaxation.h"

/* Of the diagonal. Upwind differences in 2D reach it at a cell Peclet number of about 0.6. */
static const double weak_share = 0.25;

/* Spares most matrices the full test. Its bound is wider, so that the rows sampled hardly matter.
 */
static bool sample_is_far_from_symmetric(const rbamg_propagator *T, const double *scale) {
  enum { SAMPLES = 61, MOST_ENTRIES = 200 };
  const rbamg_csr A = T->A->local;
  for (int i = 0; i < A.rows; i += 1 + A.rows / SAMPLES) {
    const rbamg_row row = rbamg_row_of(&A, i);
    double distance = 0;
    for (int k = 0; k < row.length && k < MOST_ENTRIES; k++) {
      const int j = row.column[k];
      if (j < A.rows && !T->decoupled[j]) {
        const double reverse = rbamg_survey_row(rbamg_row_of(&A, j), i).diagonal;
        distance += fabs(row.value[k] - reverse * (scale ? scale[j] / scale[i] : 1));
      }
    }
    if (distance * fabs(T->inverse_diagonal[i]) > 2 * weak_share) {
      return true;
    }
  }
  return false;
}

/* Adds (S - S') times the signs to the difference, where S is the scaled matrix. */
static void multiply_skew_part(const rbamg_csr A, const double *scale, const signed char *sign,
                               double *restrict difference) {
  for (int i = 0; i < A.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    const double factor = scale ? scale[i] : 1;
    const double signed_factor = factor * sign[i];
    double sum = 0;
    for (int k = 0; k < row.length; k++) {
      sum += row.value[k] * sign[row.column[k]];
      difference[row.column[k]] -= row.value[k] * signed_factor;
    }
    difference[i] += factor * sum;
  }
}

/* Random signs need no transpose. They can cancel in a row, but not in all rows of a region. */
bool rbamg_test_weak_asymmetry(rbamg_pool *pool, const rbamg_propagator *T, const double *scale,
                               bool *weak) {
  const rbamg_halo *halo = &T->A->columns;
  *weak = false;
  if (rbamg_on_any_rank(halo->network, sample_is_far_from_symmetric(T, scale))) {
    return true;
  }
  const int size = rbamg_halo_size(halo);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  signed char *sign = RBAMG_NEW(&scratch, signed char, size);
  double *difference = RBAMG_NEW_ZEROED(&scratch, double, size);
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int i = 0; i < size; i++) {
    const int bit = (int)(rbamg_scramble((uint64_t)rbamg_halo_id(halo, i)) & 1);
    sign[i] = (signed char)(T->decoupled[i] ? 0 : 2 * bit - 1);
  }
  multiply_skew_part(T->A->local, scale, sign, difference);
  rbamg_halo_accumulate(halo, difference);
  bool close = true;
  for (int i = 0; close && i < T->A->local.rows; i++) {
    const double share = difference[i] / (scale ? scale[i] : 1) * T->inverse_diagonal[i];
    close = T->decoupled[i] || fabs(share) <= weak_share;
  }
  *weak = !rbamg_on_any_rank(halo->network, !close);
  return rbamg_pool_close_after(&scratch, true);
}
