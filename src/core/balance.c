#include "core/balance.h"

#include "core/detailed_balance.h"

typedef struct {
  double x, y;
} probe;

/* With random x and y, y'Ax - x'Ay is rounding noise exactly when A is symmetric. */
bool rbamg_test_symmetry(rbamg_pool *pool, const rbamg_propagator *T, const double *scale,
                         bool *symmetric) {
  const rbamg_csr A = T->A->local;
  const rbamg_halo *halo = &T->A->columns;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  probe *probes = RBAMG_NEW(&scratch, probe, rbamg_halo_size(halo));
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int i = 0; i < rbamg_halo_size(halo); i++) {
    const uint64_t bits = rbamg_scramble((uint64_t)rbamg_halo_id(halo, i));
    const double size =
        sqrt(fabs(scale ? T->inverse_diagonal[i] / scale[i] : T->inverse_diagonal[i]));
    probes[i] = (probe){size * ((double)(uint32_t)bits - 0x1p31),
                        size * ((double)(uint32_t)(bits >> 32) - 0x1p31)};
  }
  double sums[2] = {0, 0};
  for (int i = 0; i < A.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    probe product = {0, 0};
    for (int k = 0; k < row.length; k++) {
      product.x += row.value[k] * probes[row.column[k]].x;
      product.y += row.value[k] * probes[row.column[k]].y;
    }
    const double factor = scale ? scale[i] : 1;
    const double forward = factor * probes[i].y * product.x;
    sums[0] += forward - factor * probes[i].x * product.y;
    sums[1] += forward * forward;
  }
  rbamg_reduce(halo->network, RBAMG_SUM, 2, sums);
  *symmetric = fabs(sums[0]) <= 1e-10 * sqrt(sums[1]);
  return rbamg_pool_close_after(&scratch, true);
}

/* Collective. The mean column sum of diag(scale) A relative to its diagonal, each capped at 1. */
static double column_defect(const rbamg_propagator *T, const double *scale, double *sums) {
  const rbamg_csr A = T->A->local;
  const rbamg_halo *halo = &T->A->columns;
  for (int j = 0; j < rbamg_halo_size(halo); j++) {
    sums[j] = 0;
  }
  for (int i = 0; i < A.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    const double factor = scale ? scale[i] : 1;
    for (int k = 0; k < row.length; k++) {
      sums[row.column[k]] += factor * row.value[k];
    }
  }
  rbamg_halo_accumulate(halo, sums);
  double defect = 0;
  for (int j = 0; j < A.rows; j++) {
    const double relative = sums[j] * T->inverse_diagonal[j];
    defect += rbamg_smaller(fabs(scale ? relative / scale[j] : relative), 1);
  }
  return rbamg_reduced(halo->network, RBAMG_SUM, defect) / (double)halo->layout.total;
}

static bool find_balance(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_propagator *T,
                         rbamg_balance_method method, rbamg_balance *balance) {
  const rbamg_halo *halo = &T->A->columns;
  double *scale = RBAMG_NEW(pool, double, rbamg_halo_size(halo));
  double *sums = RBAMG_NEW(scratch, double, rbamg_halo_size(halo));
  bool reversible = false;
  if (!rbamg_agree(pool) || !rbamg_detailed_balance(pool, T, scale, &reversible) ||
      (reversible && !rbamg_test_symmetry(pool, T, scale, &balance->symmetric))) {
    return false;
  }
  balance->scale = scale;
  if (balance->symmetric) {
    return true;
  }
  for (int i = 0; i < rbamg_halo_size(halo); i++) {
    scale[i] = T->inverse_diagonal[i] != 0 ? T->inverse_diagonal[i] : 1;
  }
  if (method == RBAMG_BEST_FIT && column_defect(T, NULL, sums) <= column_defect(T, scale, sums)) {
    rbamg_pool_release(pool, scale);
    balance->scale = NULL;
  }
  return true;
}

bool rbamg_find_balance(rbamg_pool *pool, const rbamg_propagator *T, rbamg_balance_method method,
                        rbamg_balance *balance) {
  *balance = (rbamg_balance){NULL, false};
  if (method == RBAMG_MATRIX_WEIGHTED) {
    return true;
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, find_balance(pool, &scratch, T, method, balance));
}
