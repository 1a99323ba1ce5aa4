#include "core/right_vector.h"

#include "core/balance.h"
#include "core/row_sums.h"
#include "core/vector_guess.h"

/* Below this mean misfit a vector is good enough. */
#define SETTLED_MISFIT 1e-4

/* The constant may have this much unless A is symmetric and T has no negative entry: those entries
 * and convection make a misfit of their own. */
#define ACCEPTABLE_MISFIT 0.005

bool rbamg_has_positive_propagator(const rbamg_propagator *T) {
  return T->largest_opposed_coupling < SETTLED_MISFIT;
}

void rbamg_refine_right_vector(const rbamg_propagator *T, double *v) {
  enum { MOST_ROUNDS = 4 };
  for (int round = 0; round < MOST_ROUNDS && rbamg_sampled_misfit(T, v) > SETTLED_MISFIT; round++) {
    rbamg_relax_vector(T, v);
  }
}

/* Collective. Whether the constant's mean misfit calls for a search. */
static bool test_mean(rbamg_pool *pool, const rbamg_propagator *T, double mean, double acceptable,
                      bool *too_large) {
  *too_large = mean > ACCEPTABLE_MISFIT;
  return *too_large || mean <= acceptable || rbamg_test_symmetry(pool, T, NULL, too_large);
}

/* Collective. Returns the new mean misfit. A sweep at most doubles an entry, so a guess that is off
 * by decades takes several rounds. */
static double relax_guess(const rbamg_propagator *T, rbamg_vector_guess guess) {
  enum { MOST_ROUNDS = 8 };
  const double slowest_rate = 0.7;
  double misfit = guess.mean_misfit;
  bool pays = true;
  for (int round = 0; pays && round < MOST_ROUNDS; round++) {
    const double before = misfit;
    rbamg_relax_vector(T, guess.v);
    misfit = rbamg_misfit_of_vector(T, guess.v).mean;
    pays = misfit > ACCEPTABLE_MISFIT && misfit < slowest_rate * before;
  }
  return misfit;
}

bool rbamg_find_right_vector(rbamg_pool *pool, rbamg_propagator *T, bool from_T_alone, double **v) {
  *v = NULL;
  const double acceptable = rbamg_has_positive_propagator(T) ? SETTLED_MISFIT : ACCEPTABLE_MISFIT;
  /* Most matrices are cleared at no cost by their diagonals, and the others by a sample. */
  if (T->largest_coupling <= 1 + ACCEPTABLE_MISFIT ||
      (!rbamg_may_have_gross_rows(T) && rbamg_sampled_misfit(T, NULL) <= acceptable / 4)) {
    return true;
  }
  const rbamg_misfit of_constant = rbamg_misfit_of_vector(T, NULL);
  bool misfits = false;
  if (!test_mean(pool, T, of_constant.mean, acceptable, &misfits)) {
    return false;
  }
  if (!misfits && of_constant.gross == 0) {
    return true;
  }
  rbamg_vector_guess guess;
  if (!rbamg_find_symmetrizer(pool, T) ||
      !rbamg_guess_vector(pool, T, from_T_alone, of_constant, &guess)) {
    return false;
  }
  const bool serves =
      (misfits || guess.jumps) && (relax_guess(T, guess) < of_constant.mean || guess.jumps);
  if (serves && rbamg_is_divisor(T, guess.v)) {
    *v = guess.v;
  } else {
    rbamg_pool_release(pool, guess.v);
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
