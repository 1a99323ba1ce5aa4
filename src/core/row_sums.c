#include "core/row_sums.h"

/* The sums that rows of T have without any scaling. Mass and convection make the low ones. */
#define HIGHEST_ROW_SUM 2.0
#define LOWEST_ROW_SUM (-4.0)

bool rbamg_may_have_gross_rows(const rbamg_propagator *T) {
  return T->largest_target > HIGHEST_ROW_SUM || -T->largest_opposed_coupling < LOWEST_ROW_SUM;
}

rbamg_misfit rbamg_misfit_of_row(double diagonal, double sum, double magnitude) {
  const double gross_share = (HIGHEST_ROW_SUM - 1) / (HIGHEST_ROW_SUM + 1);
  const double share = sum < 0 ? -sum / magnitude : 0;
  const double below = sum - (1 - LOWEST_ROW_SUM) * diagonal;
  const double gross = below > 0 ? below / magnitude : rbamg_positive_part(share - gross_share);
  return (rbamg_misfit){share, gross};
}

static rbamg_misfit row_misfit(const rbamg_propagator *T, int i, const double *v) {
  const rbamg_row row = rbamg_row_of(&T->A->local, i);
  double sum = 0;
  double magnitude = 0;
  for (int k = 0; k < row.length; k++) {
    const double term = T->inverse_diagonal[i] * row.value[k] * (v ? v[row.column[k]] : 1);
    sum += term;
    magnitude += fabs(term);
  }
  return rbamg_misfit_of_row(v ? v[i] : 1, sum, magnitude);
}

/* Collective. From one row, picked at random, in each run of `stride` rows. */
static rbamg_misfit misfit_of_rows(const rbamg_propagator *T, const double *v, int stride) {
  const rbamg_halo *halo = &T->A->columns;
  double totals[2] = {0, 0};
  for (int run = 0; run < halo->layout.owned / stride; run++) {
    const rbamg_misfit row = row_misfit(T, rbamg_sampled_row(run, stride), v);
    totals[0] += stride * row.mean;
    totals[1] += stride * row.gross;
  }
  rbamg_reduce(halo->network, RBAMG_SUM, 2, totals);
  const double rows = (double)halo->layout.total;
  return (rbamg_misfit){totals[0] / rows, totals[1] / rows};
}

rbamg_misfit rbamg_misfit_of_vector(const rbamg_propagator *T, const double *v) {
  return misfit_of_rows(T, v, 1);
}

double rbamg_sampled_misfit(const rbamg_propagator *T, const double *v) {
  enum { SAMPLES = 4096 };
  return misfit_of_rows(T, v, 1 + T->A->local.rows / SAMPLES).mean;
}

void rbamg_relax_vector(const rbamg_propagator *T, double *v) {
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
