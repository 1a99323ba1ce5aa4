#include "core/vector_guess.h"

typedef struct {
  double *v;
  rbamg_misfit misfit;
} candidate;

/* Collective. A symmetrizer shows the scale of the columns exactly. Without one the diagonal must
 * tell, as if it had been even. */
static void make_candidates(const rbamg_propagator *T, candidate *columns, candidate *both_sides) {
  for (int i = 0; i < T->A->local.rows; i++) {
    const double inverse = fabs(T->inverse_diagonal[i]);
    const double scale = T->symmetrizer ? fabs(T->symmetrizer[i]) : 1;
    const double whole = T->symmetrizer ? 1 / scale : inverse;
    const double root = sqrt(inverse / scale);
    columns->v[i] = isnormal(whole) ? whole : 1;
    both_sides->v[i] = isnormal(root) ? root : 1;
  }
  rbamg_halo_update(&T->A->columns, columns->v, sizeof *columns->v);
  rbamg_halo_update(&T->A->columns, both_sides->v, sizeof *both_sides->v);
  columns->misfit = rbamg_misfit_of_vector(T, columns->v);
  both_sides->misfit = rbamg_misfit_of_vector(T, both_sides->v);
}

/* Such rows mark a jump in the scale, which hides in the mean. */
static bool explains_gross_rows(rbamg_misfit tried, rbamg_misfit of_constant) {
  return 2 * tried.gross < of_constant.gross;
}

static bool fits_better(rbamg_misfit one, rbamg_misfit other, rbamg_misfit of_constant) {
  const bool jumps =
      explains_gross_rows(one, of_constant) || explains_gross_rows(other, of_constant);
  return jumps && one.gross != other.gross ? one.gross < other.gross : one.mean < other.mean;
}

bool rbamg_guess_vector(rbamg_pool *pool, const rbamg_propagator *T, bool from_T_alone,
                        rbamg_misfit of_constant, rbamg_vector_guess *guess) {
  const int size = rbamg_halo_size(&T->A->columns);
  candidate columns = {.v = RBAMG_NEW(pool, double, size)};
  candidate both_sides = {.v = RBAMG_NEW(pool, double, size)};
  if (!rbamg_agree(pool)) {
    return false;
  }
  make_candidates(T, &columns, &both_sides);
  const bool of_columns =
      !from_T_alone && fits_better(columns.misfit, both_sides.misfit, of_constant);
  const candidate best = of_columns ? columns : both_sides;
  rbamg_pool_release(pool, of_columns ? both_sides.v : columns.v);

  const bool allowed = T->symmetrizer || !from_T_alone;
  const bool jumps = allowed && explains_gross_rows(best.misfit, of_constant);
  /* A narrow lead may come from the boundary alone. */
  const bool serves =
      T->symmetrizer || jumps || (allowed && 2 * best.misfit.mean < of_constant.mean);
  for (int i = 0; !serves && i < size; i++) {
    best.v[i] = 1;
  }
  *guess = (rbamg_vector_guess){best.v, serves ? best.misfit.mean : of_constant.mean, jumps};
  return true;
}
