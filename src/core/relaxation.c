#include "core/relaxation.h"

#include "core/balance.h"
#include "core/block_relaxation.h"
#include "kernels/relaxation.h"

static double guarded_weight(const rbamg_propagator *T, int i) {
  const rbamg_csr *A = &T->A->local;
  const double inverse = T->inverse_diagonal[i];
  const double opposed = rbamg_opposed_coupling(rbamg_survey_row(rbamg_row_of(A, i), i), inverse);
  /* The symmetric part of a coarse operator need not be definite, since R is not P transposed. */
  const bool refines = T->finest && opposed > RBAMG_HARMLESS_OPPOSITION;
  return rbamg_safe_weight(refines ? rbamg_skew_opposition(A, i, T->inverse_diagonal) : opposed,
                           inverse);
}

static double weight_of(const rbamg_relaxation *relaxation, const rbamg_propagator *T,
                        double damping, bool guarded, int i) {
  const rbamg_csr *A = &T->A->local;
  switch (relaxation->method) {
  case RBAMG_JACOBI:
    return damping * T->inverse_diagonal[i];
  case RBAMG_L1_JACOBI:
    return rbamg_l1_jacobi_weight(rbamg_row_of(A, i), i);
  default: {
    const rbamg_row row = rbamg_row_of(A, i);
    const double weight = guarded ? guarded_weight(T, i) : T->inverse_diagonal[i];
    return T->A->columns.ghosts == 0
               ? weight
               : rbamg_gauss_seidel_weight(row, i, A->rows, relaxation->splitting->kind, weight);
  }
  }
}

/* Few rows have ghosts, so the scan is over the entries and not the rows. */
static bool ghosts_need_a_guard(const rbamg_propagator *T, const rbamg_splitting *splitting) {
  const rbamg_csr A = T->A->local;
  const size_t entries = T->A->columns.ghosts > 0 ? rbamg_csr_entries(&A) : 0;
  int i = 0;
  for (size_t k = 0; k < entries; k++) {
    if (A.column[k] >= A.rows) {
      while (A.start[i + 1] <= k) {
        i++;
      }
      const double plain = T->inverse_diagonal[i];
      if (rbamg_gauss_seidel_weight(rbamg_row_of(&A, i), i, A.rows, splitting->kind, plain) !=
          plain) {
        return true;
      }
      k = A.start[i + 1] - 1;
    }
  }
  return false;
}

bool rbamg_relaxation_create(rbamg_pool *pool, const rbamg_propagator *T,
                             const rbamg_splitting *splitting, rbamg_relaxation_method method,
                             double damping, rbamg_relaxation *relaxation) {
  const rbamg_sparse *A = T->A;
  *relaxation =
      (rbamg_relaxation){.method = method,
                         .A = A,
                         .splitting = splitting,
                         .weight = T->inverse_diagonal,
                         .inverse_diagonal = T->inverse_diagonal,
                         .iterate = RBAMG_RESERVE(pool, double, rbamg_halo_size(&A->columns), 0)};
  if (method == RBAMG_GAUSS_SEIDEL) {
    relaxation->order = rbamg_order_sweep(pool, &A->local, 1, splitting, &relaxation->runs);
  }

  /* Gauss-Seidel converges on a definite matrix whatever its signs, and a guard would slow it. */
  bool reversible = true;
  if (method == RBAMG_GAUSS_SEIDEL && T->largest_opposed_coupling > RBAMG_HARMLESS_OPPOSITION &&
      !rbamg_test_reversibility(pool, T, &reversible)) {
    return false;
  }
  if (method != RBAMG_GAUSS_SEIDEL || !reversible || ghosts_need_a_guard(T, splitting)) {
    double *weight = RBAMG_NEW(pool, double, A->local.rows);
    for (int i = 0; weight && i < A->local.rows; i++) {
      weight[i] = weight_of(relaxation, T, damping, !reversible, i);
    }
    relaxation->weight = weight;
  }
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
