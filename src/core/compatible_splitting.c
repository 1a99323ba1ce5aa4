#include "core/compatible_splitting.h"

#include "kernels/relaxation.h"

enum { SWEEP_PAIRS = 5, MOST_ROUNDS = 20 };

/* Points with less than this share of the largest error are not where relaxation is slow. */
static const double slow_share = 0.1;

typedef struct {
  const rbamg_propagator *T;
  signed char *is_coarse;
  double *error, *between; /* of own rows and ghosts */
} refinement;

/* Collective. Returns the norm of the result. */
static double sweep_fine_points(const refinement *work, double *from, double *to) {
  const rbamg_sparse *A = work->T->A;
  double sum = 0;
  rbamg_halo_update(&A->columns, from, sizeof *from);
  for (int i = 0; i < A->local.rows; i++) {
    const double weight = work->T->inverse_diagonal[i];
    const bool held = work->is_coarse[i] || weight == 0;
    to[i] = held ? 0 : rbamg_relax_row(rbamg_row_of(&A->local, i), i, weight, 0, from);
    sum += to[i] * to[i];
  }
  return sqrt(rbamg_reduced(A->columns.network, RBAMG_SUM, sum));
}

/* Collective. Sweeps come in pairs, because Jacobi's eigenvalues often do. */
static double measure(const refinement *work) {
  const rbamg_layout *layout = &work->T->A->columns.layout;
  for (int i = 0; i < layout->owned; i++) {
    work->error[i] = work->is_coarse[i] ? 0 : 1 + rbamg_random_of(layout->first + i);
  }
  double before = 0;
  double after = 0;
  for (int pair = 0; pair < SWEEP_PAIRS; pair++) {
    before = after;
    sweep_fine_points(work, work->error, work->between);
    after = sweep_fine_points(work, work->between, work->error);
  }
  return before > 0 ? sqrt(after / before) : 0;
}

/* Collective. Promotes the slow points whose error is the largest among their neighbours. */
static void promote_peaks(const refinement *work) {
  const rbamg_sparse *A = work->T->A;
  double largest = 0;
  for (int i = 0; i < A->local.rows; i++) {
    work->error[i] = fabs(work->error[i]);
    largest = rbamg_larger(largest, work->error[i]);
  }
  largest = rbamg_reduced(A->columns.network, RBAMG_MAX, largest);
  rbamg_halo_update(&A->columns, work->error, sizeof(double));
  for (int i = 0; i < A->local.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A->local, i);
    bool peak = work->error[i] > slow_share * largest;
    for (int k = 0; peak && k < row.length; k++) {
      peak = work->error[row.column[k]] <= work->error[i];
    }
    work->is_coarse[i] = (signed char)(work->is_coarse[i] || peak);
  }
}

bool rbamg_refine_splitting(rbamg_pool *pool, const rbamg_propagator *T, double target,
                            rbamg_splitting *splitting, double *rate) {
  const rbamg_halo *halo = &T->A->columns;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const refinement work = {T, RBAMG_NEW(&scratch, signed char, halo->layout.owned),
                           RBAMG_NEW(&scratch, double, rbamg_halo_size(halo)),
                           RBAMG_NEW(&scratch, double, rbamg_halo_size(halo))};
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int i = 0; i < halo->layout.owned; i++) {
    work.is_coarse[i] = (signed char)(splitting->kind[i] == RBAMG_COARSE);
  }
  int round = 0;
  for (*rate = measure(&work); *rate > target && round < MOST_ROUNDS; round++) {
    promote_peaks(&work);
    *rate = measure(&work);
  }
  return rbamg_pool_close_after(
      &scratch, round == 0 || rbamg_splitting_from_flags(pool, halo, work.is_coarse, splitting));
}
