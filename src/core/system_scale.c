#include "core/system_scale.h"

#include "core/balance.h"
#include "core/like_couplings.h"
#include "core/right_vector.h"
#include "core/vector_guess.h"

/* Of the constant, over the couplings of row i to its own equation. */
static rbamg_misfit like_misfit(const rbamg_sparse *A, int size, int i) {
  const rbamg_row row = rbamg_row_of(&A->local, i);
  double diagonal = 0, sum = 0, magnitude = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    const int equation = j < A->local.rows ? j % size : (int)(rbamg_halo_id(&A->columns, j) % size);
    const double value = equation == i % size ? row.value[k] : 0;
    diagonal = j == i ? value : diagonal;
    sum += value;
    magnitude += fabs(value);
  }
  return diagonal == 0 ? (rbamg_misfit){0, 0}
                       : rbamg_misfit_of_row(1, sum / diagonal, magnitude / fabs(diagonal));
}

typedef struct {
  bool spread; /* beyond what a boundary explains */
  bool gross;
} symptoms;

/* Collective. Spares most systems all other work. */
static symptoms sample_rows(const rbamg_sparse *A, int size) {
  enum { SAMPLES = 2048, SPARSEST = 8 };
  enum { MISFITTING, GROSS, CUT_NODES, COUNTS };
  const double rounding = 1e-5, least_spread = 0.1;
  const int stride = rbamg_larger_int(1 + A->local.rows / SAMPLES, SPARSEST);
  double counts[COUNTS] = {0, 0, A->local.rows % size};
  for (int run = 0; run < A->local.rows / stride; run++) {
    const rbamg_misfit row = like_misfit(A, size, rbamg_sampled_row(run, stride));
    counts[MISFITTING] += row.mean > rounding ? stride : 0;
    counts[GROSS] += row.gross > 0;
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, COUNTS, counts);
  const bool whole = counts[CUT_NODES] == 0;
  return (symptoms){whole && counts[MISFITTING] > least_spread * (double)A->columns.layout.total,
                    whole && counts[GROSS] > 0};
}

/* Collective. Without a symmetrizer, sweeps would mostly follow the layers at an outflow. */
static bool guess_serves(const rbamg_propagator *like, symptoms seen, rbamg_misfit of_constant,
                         rbamg_vector_guess guess) {
  const double least_gain = 4, exact = 1e-4;
  if (!seen.spread && !guess.jumps) {
    return false;
  }
  double misfit = guess.mean_misfit;
  if (like->symmetrizer && misfit > exact) {
    rbamg_relax_vector(like, guess.v);
    misfit = rbamg_misfit_of_vector(like, guess.v).mean;
  }
  return (guess.jumps || least_gain * misfit < of_constant.mean) && rbamg_is_divisor(like, guess.v);
}

/* Collective. A guess has the magnitude of the diagonal or of its inverse, which applied to both
 * sides could take the copy out of range. */
static void centre_on_one(const rbamg_halo *halo, double *v) {
  double exponents = 0;
  for (int i = 0; i < halo->layout.owned; i++) {
    exponents += logb(v[i]);
  }
  const double mean =
      rbamg_reduced(halo->network, RBAMG_SUM, exponents) / (double)halo->layout.total;
  const double factor = exp2(-round(mean));
  for (int i = 0; i < rbamg_halo_size(halo); i++) {
    v[i] *= factor;
  }
}

static bool find_scale(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_sparse *A, int size,
                       symptoms seen, double **v) {
  const int *equation = rbamg_equations_of(scratch, &A->columns, size);
  rbamg_sparse like = {.columns = A->columns};
  rbamg_propagator T;
  if (equation) {
    rbamg_filter_like_couplings(scratch, &A->local, equation, size, &like.local);
  }
  if (!rbamg_agree(pool) || !rbamg_propagator_create(scratch, &like, &T) ||
      !rbamg_find_symmetrizer(scratch, &T)) {
    return false;
  }
  const rbamg_misfit of_constant = rbamg_misfit_of_vector(&T, NULL);
  rbamg_vector_guess guess;
  if (!rbamg_guess_vector(pool, &T, false, of_constant, &guess)) {
    return false;
  }
  if (guess_serves(&T, seen, of_constant, guess)) {
    centre_on_one(&A->columns, guess.v);
    *v = guess.v;
  } else {
    rbamg_pool_release(pool, guess.v);
  }
  return true;
}

bool rbamg_find_system_scale(rbamg_pool *pool, const rbamg_sparse *A, int size, double **v) {
  *v = NULL;
  const symptoms seen = sample_rows(A, size);
  if (!seen.spread && !seen.gross) {
    return true;
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, find_scale(pool, &scratch, A, size, seen, v));
}

bool rbamg_scale_sides(rbamg_pool *pool, const double *left, const rbamg_sparse *matrix,
                       const double *right, rbamg_sparse *scaled) {
  const rbamg_csr in = matrix->local;
  const rbamg_halo *halo = &matrix->columns;
  double *of_column = RBAMG_NEW(pool, double, rbamg_halo_size(halo));
  rbamg_csr_allocate(pool, in.rows, rbamg_csr_entries(&in), &scaled->local);
  if (!rbamg_agree(pool)) {
    return false;
  }
  for (int j = 0; j < halo->layout.owned; j++) {
    of_column[j] = right ? right[j] : 1;
  }
  rbamg_halo_update(halo, of_column, sizeof *of_column);
  const rbamg_csr out = scaled->local;
  for (int i = 0; i < in.rows; i++) {
    const double of_row = left ? left[i] : 1;
    for (size_t k = in.start[i]; k < in.start[i + 1]; k++) {
      out.column[k] = in.column[k];
      /* In this order a symmetric matrix stays so, bit for bit. */
      out.value[k] = in.value[k] * (of_row * of_column[in.column[k]]);
    }
    out.start[i + 1] = in.start[i + 1];
  }
  rbamg_pool_release(pool, of_column);
  return rbamg_sparse_complete(pool, halo, &halo->layout, scaled);
}
