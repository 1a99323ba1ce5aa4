#include "muelu/direct/sparse_solver.h"

#include "core/vectors.h"
#include "muelu/direct/band_factors.h"
#include "muelu/direct/sparse_lu.h"

struct rbamg_sparse_solver {
  rbamg_sparse_lu *lu; /* or NULL, for the band */
  rbamg_band_factors band;
};

static bool shift_diagonal(rbamg_pool *scratch, double shift, rbamg_int_csr *A) {
  double *shifted = RBAMG_NEW(scratch, double, A->start[A->rows]);
  for (int i = 0; shifted && i < A->rows; i++) {
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
      shifted[k] = A->value[k] * (A->column[k] == i ? 1 + shift : 1);
    }
  }
  A->value = shifted;
  return rbamg_sound(scratch);
}

/* How many operations KLU does while the reference BLAS factors the band. A tuned one is several
 * times faster, but the choice must not depend on a clock. */
static double operations_of_klu_during(double of_band) {
  /* KLU takes a few milliseconds for the first, and solves faster. Past the second, its factors
   * leave the cache. */
  const double negligible = 2e7, large = 2e10;
  return rbamg_larger(of_band / (of_band > large ? 5 : 2.5), negligible);
}

/* Only a band that Cholesky refuses gets a second attempt, since KLU would do the same again. */
static bool factor(rbamg_pool *pool, const rbamg_int_csr *A, rbamg_band band, bool symmetric,
                   rbamg_sparse_solver *solver) {
  const rbamg_band_method methods[] = {RBAMG_BAND_CHOLESKY, RBAMG_BAND_LU};
  for (int k = symmetric ? 0 : 1; k < 2 && rbamg_sound(pool); k++) {
    const rbamg_lu_cost budget = {
        HUGE_VAL, operations_of_klu_during(rbamg_band_operations(band, methods[k]))};
    const rbamg_lu_outcome outcome =
        rbamg_sparse_lu_create(pool, A, RBAMG_LU_FOR_SOLUTION, budget, &solver->lu);
    if (outcome != RBAMG_LU_TOO_COSTLY || !isfinite(budget.operations)) {
      return outcome == RBAMG_LU_DONE;
    }
    if (rbamg_factor_band(pool, A, band, methods[k], &solver->band)) {
      return true;
    }
  }
  return false;
}

/* A singular matrix rarely has an exactly zero pivot, but it blows a random vector up. */
static double gain_of(rbamg_pool *scratch, const rbamg_int_csr *A,
                      const rbamg_sparse_solver *solver) {
  double *vector = RBAMG_NEW(scratch, double, A->rows);
  if (!vector) {
    return HUGE_VAL;
  }
  for (int i = 0; i < A->rows; i++) {
    const size_t length = (size_t)(A->start[i + 1] - A->start[i]);
    vector[i] = rbamg_random_of(i) * rbamg_largest_magnitude(length, A->value + A->start[i]);
  }
  rbamg_sparse_solver_apply(solver, vector);
  return rbamg_largest_magnitude((size_t)A->rows, vector);
}

rbamg_sparse_solver *rbamg_sparse_solver_create(rbamg_pool *pool, const rbamg_int_csr *A,
                                                rbamg_sparse_solver_settings settings) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse_solver *solver = RBAMG_NEW(pool, rbamg_sparse_solver, 1);
  rbamg_int_csr matrix = *A;
  rbamg_band band;
  const bool regular = rbamg_find_band(pool, A, &band) &&
                       (settings.shift == 0 || shift_diagonal(&scratch, settings.shift, &matrix)) &&
                       factor(pool, &matrix, band, settings.symmetric, solver) &&
                       gain_of(&scratch, A, solver) <= settings.largest_gain;
  rbamg_pool_close(&scratch);
  return regular ? solver : NULL;
}

const char *rbamg_sparse_solver_method(const rbamg_sparse_solver *solver) {
  if (solver->lu) {
    return "sparse LU";
  }
  return solver->band.method == RBAMG_BAND_LU ? "band LU" : "band Cholesky";
}

void rbamg_sparse_solver_apply(const rbamg_sparse_solver *solver, double *vector) {
  if (solver->lu) {
    rbamg_sparse_lu_solve(solver->lu, vector);
  } else {
    rbamg_band_solve(&solver->band, vector);
  }
}
