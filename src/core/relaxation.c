#include "core/relaxation.h"

#include "core/balance.h"
#include "core/block_relaxation.h"
#include "core/pivot_guard.h"
#include "kernels/relaxation.h"

/* Whether that changes any weight. `guarded` may be NULL, or `weight` itself. */
static bool guard_against_ghosts(const rbamg_sparse *A, const signed char *kind,
                                 const double *weight, double *guarded) {
  const rbamg_csr *rows = &A->local;
  bool changes = false;
  for (int i = rbamg_next_row_with_ghosts(A, 0); i < rows->rows;
       i = rbamg_next_row_with_ghosts(A, i + 1)) {
    const double safe =
        rbamg_gauss_seidel_weight(rbamg_row_of(rows, i), i, rows->rows, kind, weight[i]);
    changes |= safe != weight[i];
    if (guarded) {
      guarded[i] = safe;
    }
  }
  return changes;
}

static double *jacobi_weights(rbamg_pool *pool, const rbamg_propagator *T,
                              rbamg_relaxation_method method, double damping) {
  const rbamg_csr *A = &T->A->local;
  double *weight = RBAMG_NEW(pool, double, A->rows);
  for (int i = 0; weight && i < A->rows; i++) {
    weight[i] = method == RBAMG_JACOBI ? damping * T->inverse_diagonal[i]
                                       : rbamg_l1_jacobi_weight(rbamg_row_of(A, i), i);
  }
  return weight;
}

/* The inverse diagonal itself, where no row needs a guard. */
static const double *gauss_seidel_weights(rbamg_pool *pool, const rbamg_propagator *T,
                                          const signed char *kind, bool reversible) {
  if (T->dominant_columns ||
      (reversible && !guard_against_ghosts(T->A, kind, T->inverse_diagonal, NULL))) {
    return T->inverse_diagonal;
  }
  double *weight = RBAMG_NEW(pool, double, T->A->local.rows);
  if (weight && reversible) {
    memcpy(weight, T->inverse_diagonal, T->A->local.rows * sizeof *weight);
  } else if (weight) {
    rbamg_guard_pivots(pool, T, kind, weight);
  }
  if (rbamg_sound(pool)) {
    guard_against_ghosts(T->A, kind, weight, weight);
  }
  return weight;
}

bool rbamg_relaxation_create(rbamg_pool *pool, const rbamg_propagator *T,
                             const rbamg_splitting *splitting, rbamg_relaxation_method method,
                             double damping, rbamg_relaxation *relaxation) {
  const rbamg_sparse *A = T->A;
  *relaxation =
      (rbamg_relaxation){.method = method,
                         .A = A,
                         .splitting = splitting,
                         .inverse_diagonal = T->inverse_diagonal,
                         .iterate = RBAMG_RESERVE(pool, double, rbamg_halo_size(&A->columns), 0)};
  if (method != RBAMG_GAUSS_SEIDEL) {
    relaxation->weight = jacobi_weights(pool, T, method, damping);
    return rbamg_agree(pool);
  }

  /* Gauss-Seidel converges on a definite matrix whatever its signs, and a guard would slow it. */
  bool reversible = true;
  if (T->largest_opposed_coupling > RBAMG_HARMLESS_OPPOSITION &&
      !rbamg_test_reversibility(pool, T, &reversible)) {
    return false;
  }
  if (!reversible && splitting->coarse_layout.total == 0 && A->columns.network->ranks > 1) {
    rbamg_splitting *halves = RBAMG_NEW(pool, rbamg_splitting, 1);
    if (!rbamg_agree(pool) || !rbamg_split_between_ranks(pool, A, halves)) {
      return false;
    }
    relaxation->splitting = splitting = halves;
  }
  relaxation->order = rbamg_order_sweep(pool, &A->local, 1, splitting, &relaxation->runs);
  relaxation->weight = gauss_seidel_weights(pool, T, splitting->kind, reversible);
  return rbamg_agree(pool);
}

static void copy(int count, const double *from, double *to) {
  for (int i = 0; i < count; i++) {
    to[i] = from[i];
  }
}

/* Relaxes the rows at these places of the order. */
static void sweep_in_place(const rbamg_relaxation *relaxation, int first, int end, rbamg_side side,
                           const double *b) {
  const rbamg_csr A = relaxation->A->local;
  const int *order = relaxation->order;
  double *x = relaxation->iterate;
  rbamg_halo_update(&relaxation->A->columns, x, sizeof *x);
  for (int step = 0; step < end - first; step++) {
    const int i = order[side == RBAMG_BEFORE_CORRECTION ? first + step : end - 1 - step];
    x[i] = rbamg_relax_row(rbamg_row_of(&A, i), i, relaxation->weight[i], b[i], x);
  }
}

static void gauss_seidel(const rbamg_relaxation *relaxation, rbamg_side side, int sweeps,
                         bool zero_guess, const double *b, double *x) {
  const int rows = relaxation->A->local.rows;
  const int bounds[3] = {0, relaxation->splitting->coarse, rows};
  for (int i = 0; i < rows; i++) {
    relaxation->iterate[i] = zero_guess ? 0 : x[i];
  }
  for (int half = 0; half < 2 * sweeps; half++) {
    const int part = (half + (side == RBAMG_AFTER_CORRECTION)) % 2;
    sweep_in_place(relaxation, bounds[part], bounds[part + 1], side, b);
  }
  copy(rows, relaxation->iterate, x);
}

static void jacobi(const rbamg_relaxation *relaxation, int sweeps, bool zero_guess, const double *b,
                   double *x) {
  const rbamg_csr A = relaxation->A->local;
  for (int i = 0; zero_guess && i < A.rows; i++) {
    x[i] = relaxation->weight[i] * b[i];
  }
  for (int sweep = zero_guess; sweep < sweeps; sweep++) {
    copy(A.rows, x, relaxation->iterate);
    rbamg_halo_update(&relaxation->A->columns, relaxation->iterate, sizeof *x);
    for (int i = 0; i < A.rows; i++) {
      x[i] =
          rbamg_relax_row(rbamg_row_of(&A, i), i, relaxation->weight[i], b[i], relaxation->iterate);
    }
  }
}

void rbamg_relax(const rbamg_relaxation *relaxation, rbamg_side side, int sweeps, bool zero_guess,
                 const double *b, double *x) {
  if (relaxation->blocks) {
    rbamg_relax_blocks(relaxation, side, sweeps, zero_guess, b, x);
  } else if (relaxation->method == RBAMG_GAUSS_SEIDEL) {
    gauss_seidel(relaxation, side, sweeps, zero_guess, b, x);
  } else {
    jacobi(relaxation, sweeps, zero_guess, b, x);
  }
}
