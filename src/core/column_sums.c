#include "core/column_sums.h"

#include "kernels/relaxation.h"

#include <string.h>

static inline void add_row(rbamg_row row, double factor, double *restrict sums) {
  for (int k = 0; k < row.length; k++) {
    sums[row.column[k]] += factor * row.value[k];
  }
}

/* Relative to the column's diagonal. */
static inline double relative_sum(const rbamg_propagator *T, const double *scale,
                                  const double *sums, int j) {
  return T->decoupled[j] ? 0 : sums[j] * (T->inverse_diagonal[j] / scale[j]);
}

/* Collective. First hands the ghosts' sums to their owners. */
static rbamg_defect complete_sums(const rbamg_propagator *T, const double *scale, double *sums) {
  const rbamg_halo *halo = &T->A->columns;
  rbamg_halo_accumulate(halo, sums);
  memset(sums + halo->layout.owned, 0, halo->ghosts * sizeof *sums);
  double totals[2] = {0, 0};
  for (int j = 0; j < halo->layout.owned; j++) {
    const double excess = rbamg_positive_part(-relative_sum(T, scale, sums, j));
    const double share = excess / (2 + excess);
    totals[0] += share;
    totals[1] += share * share;
  }
  rbamg_reduce(halo->network, RBAMG_SUM, 2, totals);
  const double columns = (double)halo->layout.total;
  return (rbamg_defect){totals[0] / columns, sqrt(totals[1] / columns)};
}

void rbamg_sum_own_rows(const rbamg_propagator *T, const double *scale, double *sums) {
  const rbamg_csr A = T->A->local;
  memset(sums, 0, rbamg_halo_size(&T->A->columns) * sizeof *sums);
  for (int i = 0; i < A.rows; i++) {
    add_row(rbamg_row_of(&A, i), scale[i], sums);
  }
}

rbamg_defect rbamg_defect_of_scale(const rbamg_propagator *T, const double *scale, double *sums) {
  rbamg_sum_own_rows(T, scale, sums);
  return complete_sums(T, scale, sums);
}

/* The bounds keep the sign, also where A has no positive left vector. */
static inline double bounded_factor(double step) {
  return rbamg_smaller(rbamg_larger(1 - step, 0.5), 2);
}

/* Without the pivot guard: with it, these converge to scales that make R worse, as in the
 * oscillating boundary layers of central convection. */
static rbamg_defect sweep_simultaneously(const rbamg_propagator *T, double *scale, double *sums) {
  const double damping = 0.6;
  for (int i = 0; i < T->A->local.rows; i++) {
    scale[i] *= bounded_factor(damping * relative_sum(T, scale, sums, i));
  }
  return rbamg_defect_of_scale(T, scale, sums);
}

/* The size of the negative entries in row i of T, once the right vector has become the constant. */
static inline double opposed_coupling(const rbamg_propagator *T, int i) {
  const rbamg_row row = rbamg_row_of(&T->A->local, i);
  const double *v = T->decoupled[i] ? NULL : T->right_vector;
  const double inverse = T->inverse_diagonal[i] / (v ? v[i] : 1);
  double opposed = 0;
  for (int k = 0; k < row.length; k++) {
    opposed += rbamg_positive_part(inverse * row.value[k] * (v ? v[row.column[k]] : 1));
  }
  return opposed - 1;
}

static rbamg_defect sweep_successively(const rbamg_propagator *T, bool forward, double *scale,
                                       double *sums) {
  const double damping = 0.85;
  const bool guarded = T->largest_opposed_coupling > RBAMG_HARMLESS_OPPOSITION;
  const rbamg_csr A = T->A->local;
  for (int step = 0; step < A.rows; step++) {
    const int i = forward ? step : A.rows - 1 - step;
    const double before = scale[i];
    const double opposed = guarded ? opposed_coupling(T, i) : 0;
    scale[i] *=
        bounded_factor(rbamg_safe_weight(opposed, damping) * relative_sum(T, scale, sums, i));
    add_row(rbamg_row_of(&A, i), scale[i] - before, sums);
  }
  return complete_sums(T, scale, sums);
}

rbamg_defect rbamg_relax_scale(const rbamg_propagator *T, rbamg_adjoint_sweeps sweeps,
                               rbamg_defect defect, double *scale, double *sums, bool *rough) {
  const bool successive = sweeps == RBAMG_SUCCESSIVE_SWEEPS;
  const int most_sweeps = successive ? 10 : 32;
  const double settled_defect = 3e-4;
  const double smooth_defect = *rough ? settled_defect : 2e-3;
  const bool relaxes = defect.mean > smooth_defect;
  for (int sweep = 0; relaxes && sweep < most_sweeps && defect.mean > settled_defect; sweep++) {
    defect = successive ? sweep_successively(T, sweep % 2 == 0, scale, sums)
                        : sweep_simultaneously(T, scale, sums);
  }
  rbamg_halo_update(&T->A->columns, scale, sizeof *scale);
  *rough |= relaxes;
  return defect;
}
