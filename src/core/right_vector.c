#include "core/right_vector.h"

#include "core/balance.h"
#include "core/detailed_balance.h"

/* Below this mean defect a vector is good enough. */
#define SETTLED_DEFECT 1e-4

/* The constant may have this much unless A is symmetric and T has no negative entry: those entries
 * and convection make a defect of their own. */
#define ACCEPTABLE_DEFECT 0.005

/* The share by which the couplings of row i outweigh its diagonal on v; NULL is the constant. */
static double row_defect(const rbamg_propagator *T, int i, const double *v) {
  const rbamg_row row = rbamg_row_of(&T->A->local, i);
  double sum = 0;
  double magnitude = 0;
  for (int k = 0; k < row.length; k++) {
    const double term = T->inverse_diagonal[i] * row.value[k] * (v ? v[row.column[k]] : 1);
    sum += term;
    magnitude += fabs(term);
  }
  return sum < 0 ? -sum / magnitude : 0;
}

/* Collective. The mean over one row, picked at random, in each run of `stride` rows. */
static double mean_defect(const rbamg_propagator *T, const double *v, int stride) {
  const rbamg_halo *halo = &T->A->columns;
  double sum = 0;
  for (int run = 0; run < halo->layout.owned / stride; run++) {
    sum += stride * row_defect(T, rbamg_sampled_row(run, stride), v);
  }
  return rbamg_reduced(halo->network, RBAMG_SUM, sum) / (double)halo->layout.total;
}

/* Collective. Where some row scaling makes A symmetric, the vector that would give that matrix a
 * unit diagonal; else the constant. */
static bool first_guess(rbamg_pool *pool, const rbamg_propagator *T, double *v) {
  bool reversible = false;
  if (!rbamg_detailed_balance(pool, T, v, &reversible) ||
      (reversible && !rbamg_test_symmetry(pool, T, v, &reversible))) {
    return false;
  }
  for (int i = 0; i < T->A->local.rows; i++) {
    const double guess = reversible ? sqrt(fabs(T->inverse_diagonal[i] / v[i])) : 1;
    v[i] = isnormal(guess) ? guess : 1;
  }
  return true;
}

/* Collective. Gauss-Seidel on Av = 0 in alternating directions, with steps that keep v positive. */
static void relax(const rbamg_propagator *T, double *v) {
  enum { SWEEPS = 4 };
  const rbamg_csr A = T->A->local;
  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    rbamg_halo_update(&T->A->columns, v, sizeof *v);
    for (int step = 0; step < A.rows; step++) {
      const int i = sweep % 2 == 0 ? step : A.rows - 1 - step;
      const double relaxed = v[i] - T->inverse_diagonal[i] * rbamg_row_dot(rbamg_row_of(&A, i), v);
      v[i] = rbamg_smaller(rbamg_larger(relaxed, v[i] / 2), 2 * v[i]);
    }
  }
  rbamg_halo_update(&T->A->columns, v, sizeof *v);
}

static double sampled_defect(const rbamg_propagator *T, const double *v) {
  enum { SAMPLES = 4096 };
  return mean_defect(T, v, 1 + T->A->local.rows / SAMPLES);
}

bool rbamg_has_positive_propagator(const rbamg_propagator *T) {
  return T->largest_opposed_coupling < SETTLED_DEFECT;
}

void rbamg_refine_right_vector(const rbamg_propagator *T, double *v) {
  enum { MOST_ROUNDS = 4 };
  for (int round = 0; round < MOST_ROUNDS && sampled_defect(T, v) > SETTLED_DEFECT; round++) {
    relax(T, v);
  }
}

bool rbamg_find_right_vector(rbamg_pool *pool, const rbamg_propagator *T, double **v) {
  *v = NULL;
  const double acceptable = rbamg_has_positive_propagator(T) ? SETTLED_DEFECT : ACCEPTABLE_DEFECT;
  /* Most matrices are cleared at no cost by their diagonals, and the others by a sample. */
  if (T->largest_coupling <= 1 + ACCEPTABLE_DEFECT || sampled_defect(T, NULL) <= acceptable / 4) {
    return true;
  }
  const double of_constant = mean_defect(T, NULL, 1);
  bool searches = of_constant > ACCEPTABLE_DEFECT;
  if (!searches && of_constant > acceptable && !rbamg_test_symmetry(pool, T, NULL, &searches)) {
    return false;
  }
  if (!searches) {
    return true;
  }
  double *found = RBAMG_NEW(pool, double, rbamg_halo_size(&T->A->columns));
  if (!rbamg_agree(pool) || !first_guess(pool, T, found)) {
    return false;
  }
  relax(T, found);
  if (mean_defect(T, found, 1) < of_constant && rbamg_is_divisor(T, found)) {
    *v = found;
  } else {
    rbamg_pool_release(pool, found);
  }
  return true;
}

bool rbamg_is_divisor(const rbamg_propagator *T, const double *v) {
  const double widest_ratio = 1e30;
  const rbamg_csr *A = &T->A->local;
  bool divides = true;
  for (int i = 0; divides && i < A->rows; i++) {
    const rbamg_row row = rbamg_row_of(A, i);
    for (int k = 0; !T->decoupled[i] && k < row.length; k++) {
      divides &= fabs(v[row.column[k]]) < widest_ratio * fabs(v[i]);
    }
  }
  return !rbamg_on_any_rank(T->A->columns.network, !divides);
}

bool rbamg_similar_matrix(rbamg_pool *pool, const rbamg_propagator *T, const double *v,
                          rbamg_sparse *similar) {
  const rbamg_csr A = T->A->local;
  *similar = *T->A;
  double *value = similar->local.value = RBAMG_NEW(pool, double, rbamg_csr_entries(&A));
  for (int i = 0; value && i < A.rows; i++) {
    for (size_t k = A.start[i]; k < A.start[i + 1]; k++) {
      value[k] = T->decoupled[i] ? A.value[k] : A.value[k] * (v[A.column[k]] / v[i]);
    }
  }
  return rbamg_agree(pool);
}
