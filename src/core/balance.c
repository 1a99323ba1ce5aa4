#include "core/balance.h"

#include "core/detailed_balance.h"
#include "core/threads.h"
#include "kernels/relaxation.h"

#include <string.h>

typedef struct {
  double x, y;
} probe;

/* Most nonsymmetric matrices show it in any few rows. */
static bool sample_is_asymmetric(const rbamg_propagator *T, const double *scale) {
  const rbamg_csr A = T->A->local;
  for (int i = 0; i < A.rows; i += 1 + A.rows / 61) {
    const rbamg_row row = rbamg_row_of(&A, i);
    for (int k = 0; k < row.length && k < 32; k++) {
      const int j = row.column[k];
      if (j >= A.rows || T->decoupled[j]) {
        continue;
      }
      const rbamg_row_survey reverse = rbamg_survey_row(rbamg_row_of(&A, j), i);
      const double ratio = scale ? scale[i] / scale[j] : 1;
      if (fabs(ratio * row.value[k] - reverse.diagonal) > 1e-6 * reverse.magnitude) {
        return true;
      }
    }
  }
  return false;
}

typedef struct {
  const rbamg_propagator *T;
  const double *scale;
  probe *probes;
  double sums[RBAMG_MOST_PARTS][2];
} symmetry_test;

static void draw_probes(void *context, rbamg_part part) {
  const symmetry_test *test = context;
  const rbamg_propagator T = *test->T;
  const double *scale = test->scale;
  for (int i = part.first; i < part.end; i++) {
    const uint64_t bits = rbamg_scramble((uint64_t)rbamg_halo_id(&T.A->columns, i));
    const double size =
        T.decoupled[i]
            ? 0
            : sqrt(fabs(scale ? T.inverse_diagonal[i] / scale[i] : T.inverse_diagonal[i]));
    test->probes[i] = (probe){size * ((double)(uint32_t)bits - 0x1p31),
                              size * ((double)(uint32_t)(bits >> 32) - 0x1p31)};
  }
}

static void multiply_probes(void *context, rbamg_part part) {
  symmetry_test *test = context;
  const rbamg_csr A = test->T->A->local;
  const probe *probes = test->probes;
  double difference = 0;
  double square = 0;
  for (int i = part.first; i < part.end; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    probe product = {0, 0};
    for (int k = 0; k < row.length; k++) {
      product.x += row.value[k] * probes[row.column[k]].x;
      product.y += row.value[k] * probes[row.column[k]].y;
    }
    const double factor = test->scale ? test->scale[i] : 1;
    const double forward = factor * probes[i].y * product.x;
    difference += forward - factor * probes[i].x * product.y;
    square += forward * forward;
  }
  test->sums[part.index][0] = difference;
  test->sums[part.index][1] = square;
}

/* With random x and y, y'Ax - x'Ay is rounding noise exactly when A is symmetric. */
bool rbamg_test_symmetry(rbamg_pool *pool, const rbamg_propagator *T, const double *scale,
                         bool *symmetric) {
  const rbamg_halo *halo = &T->A->columns;
  *symmetric = false;
  if (rbamg_on_any_rank(halo->network, sample_is_asymmetric(T, scale))) {
    return true;
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  symmetry_test test = {T, scale, RBAMG_NEW(&scratch, probe, rbamg_halo_size(halo)), {{0}}};
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  rbamg_for_parts(rbamg_halo_size(halo), draw_probes, &test);
  rbamg_for_parts(T->A->local.rows, multiply_probes, &test);
  double sums[2] = {0, 0};
  for (int part = 0; part < RBAMG_MOST_PARTS; part++) {
    sums[0] += test.sums[part][0];
    sums[1] += test.sums[part][1];
  }
  rbamg_reduce(halo->network, RBAMG_SUM, 2, sums);
  *symmetric = fabs(sums[0]) <= 1e-10 * sqrt(sums[1]);
  return rbamg_pool_close_after(&scratch, true);
}

static bool symmetrize(rbamg_pool *pool, const rbamg_propagator *T, double *scale,
                       bool *symmetric) {
  if (T->irreversible) {
    *symmetric = false;
    return true;
  }
  if (T->symmetrizer) {
    memcpy(scale, T->symmetrizer, rbamg_halo_size(&T->A->columns) * sizeof *scale);
    *symmetric = true;
    return true;
  }
  return rbamg_detailed_balance(pool, T, scale, symmetric) &&
         (!*symmetric || rbamg_test_symmetry(pool, T, scale, symmetric));
}

bool rbamg_find_symmetrizer(rbamg_pool *pool, rbamg_propagator *T) {
  if (T->symmetrizer || T->irreversible) {
    return true;
  }
  double *scale = RBAMG_NEW(pool, double, rbamg_halo_size(&T->A->columns));
  bool found = false;
  if (!rbamg_agree(pool) || !symmetrize(pool, T, scale, &found)) {
    return false;
  }
  if (found) {
    T->symmetrizer = scale;
  } else {
    T->irreversible = true;
    rbamg_pool_release(pool, scale);
  }
  return true;
}

bool rbamg_test_reversibility(rbamg_pool *pool, const rbamg_propagator *T, bool *reversible) {
  if (T->symmetric && rbamg_propagator_has_one_sign(T)) {
    *reversible = true;
    return true;
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_propagator tested = *T;
  const bool sound = rbamg_find_symmetrizer(&scratch, &tested);
  *reversible = tested.symmetrizer != NULL;
  return rbamg_pool_close_after(&scratch, sound);
}

bool rbamg_depends_on_decoupled(const rbamg_propagator *T) {
  const rbamg_csr A = T->A->local;
  const bool any = memchr(T->decoupled, true, rbamg_halo_size(&T->A->columns)) != NULL;
  bool depends = false;
  for (int i = 0; any && !depends && i < A.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    for (int k = 0; k < row.length; k++) {
      depends |= T->decoupled[row.column[k]] && row.column[k] != i && row.value[k] != 0;
    }
  }
  return rbamg_on_any_rank(T->A->columns.network, depends);
}

/* The constant on D^-1 A, once the columns are scaled by the right vector. */
static void take_inverse_diagonal(const rbamg_propagator *T, double *scale) {
  for (int i = 0; i < T->A->local.rows; i++) {
    const double inverse = T->inverse_diagonal[i] != 0 ? T->inverse_diagonal[i] : 1;
    const double unit = T->right_vector && !T->decoupled[i] ? fabs(T->right_vector[i]) : 1;
    scale[i] = inverse / unit;
  }
}

static void take_signs(const rbamg_propagator *T, double *scale) {
  for (int i = 0; i < rbamg_halo_size(&T->A->columns); i++) {
    scale[i] = copysign(1, T->inverse_diagonal[i]);
  }
}

static bool is_clearly_below(rbamg_defect defect, rbamg_defect other) {
  return 1.4 * defect.rms < other.rms;
}

/* Collective. Finds a scale from the constant on D^-1 A, and says whether it beats the rows as
 * given. */
static bool find_better_scale(const rbamg_propagator *T, rbamg_adjoint_sweeps sweeps,
                              rbamg_defect given, double *sums, rbamg_balance *balance) {
  const double acceptable_defect = 0.01;
  double *scale = balance->scale;
  take_inverse_diagonal(T, scale);
  const rbamg_defect start = rbamg_defect_of_scale(T, scale, sums);
  if (given.mean > acceptable_defect) {
    const rbamg_defect relaxed = rbamg_relax_scale(T, sweeps, start, scale, sums, &balance->rough);
    return relaxed.mean < given.mean || is_clearly_below(relaxed, given);
  }
  /* Only a jump is left to find. Sweeps on a start as good as this would chase the boundary's
   * defect. */
  if (start.mean <= given.mean) {
    rbamg_halo_update(&T->A->columns, scale, sizeof *scale);
    return is_clearly_below(start, given);
  }
  /* An irregular mesh makes the start rough, and only sweeps show what it is worth. */
  const bool undecided = start.mean > acceptable_defect && given.rms > acceptable_defect;
  return (undecided || is_clearly_below(start, given)) &&
         is_clearly_below(rbamg_relax_scale(T, sweeps, start, scale, sums, &balance->rough), given);
}

static bool find_balance(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_propagator *T,
                         rbamg_balance_method method, rbamg_adjoint_sweeps sweeps,
                         rbamg_balance *balance) {
  const double rounding = 1e-13;
  const rbamg_defect worst = {1, 1};
  const rbamg_halo *halo = &T->A->columns;
  double *scale = balance->scale = RBAMG_NEW(pool, double, rbamg_halo_size(halo));
  double *sums = RBAMG_NEW(scratch, double, rbamg_halo_size(halo));
  if (!rbamg_agree(pool)) {
    return false;
  }
  take_signs(T, scale);
  const rbamg_defect given =
      method == RBAMG_BEST_FIT ? rbamg_defect_of_scale(T, scale, sums) : worst;
  /* Constant convection can be made symmetric too, but needs fewer iterations as it is. */
  if (method == RBAMG_MATRIX_WEIGHTED || given.mean <= rounding) {
    return true;
  }
  if (!symmetrize(pool, T, scale, &balance->symmetric)) {
    return false;
  }
  if (!balance->symmetric && !find_better_scale(T, sweeps, given, sums, balance)) {
    take_signs(T, scale);
    balance->rough = false;
  }
  return true;
}

bool rbamg_refine_balance(rbamg_pool *pool, const rbamg_propagator *T, rbamg_adjoint_sweeps sweeps,
                          rbamg_balance *balance) {
  const int size = rbamg_halo_size(&T->A->columns);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  double *sums = RBAMG_NEW(&scratch, double, size);
  *balance = (rbamg_balance){.scale = RBAMG_NEW(pool, double, size), .rough = true};
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  take_signs(T, balance->scale);
  const rbamg_defect start = rbamg_defect_of_scale(T, balance->scale, sums);
  rbamg_relax_scale(T, sweeps, start, balance->scale, sums, &balance->rough);
  return rbamg_pool_close_after(&scratch, true);
}

bool rbamg_find_balance(rbamg_pool *pool, const rbamg_propagator *T, rbamg_balance_method method,
                        rbamg_adjoint_sweeps sweeps, rbamg_balance *balance) {
  *balance = (rbamg_balance){0};

  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, find_balance(pool, &scratch, T, method, sweeps, balance));
}
