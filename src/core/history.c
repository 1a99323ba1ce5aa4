#include "core/history.h"

#include "core/vectors.h"
#include "kernels/history.h"

#include <string.h>

bool rbamg_dynamics_create(rbamg_pool *pool, rbamg_sweep sweep, const rbamg_sparse *P,
                           const rbamg_sparse *dual, int depth, rbamg_dynamics *dynamics) {
  const int rows = P->local.rows;
  const int gathered = dual->columns.ghosts > 0 ? rbamg_halo_size(&dual->columns) : 0;
  *dynamics = (rbamg_dynamics){.sweep = sweep,
                               .P = P,
                               .dual = dual,
                               .depth = depth,
                               .rows = rows,
                               .coarse_rows = dual->local.rows,
                               .memory = RBAMG_NEW(pool, double, rows),
                               .zeros = RBAMG_NEW_ZEROED(pool, double, rows),
                               .step = RBAMG_NEW(pool, double, rows),
                               .with_ghosts = RBAMG_NEW(pool, double, gathered),
                               .coarse = RBAMG_NEW(pool, double, rbamg_halo_size(&P->columns)),
                               .present = RBAMG_NEW(pool, double, dual->local.rows)};
  return rbamg_agree(pool);
}

static void clear(int count, double *v) {
  memset(v, 0, (size_t)count * sizeof *v);
}

static void copy(int count, const double *from, double *to) {
  memmove(to, from, (size_t)count * sizeof *to);
}

static void coarse_part(const rbamg_dynamics *dynamics, const double *v, double *coarse) {
  const rbamg_sparse *dual = dynamics->dual;
  if (dual->columns.ghosts > 0) {
    copy(dynamics->rows, v, dynamics->with_ghosts);
    v = dynamics->with_ghosts;
  }
  /* Without ghosts the update only sends. */
  rbamg_halo_update(&dual->columns, (double *)v, sizeof *v);
  for (int c = 0; c < dynamics->coarse_rows; c++) {
    coarse[c] = rbamg_coarse_part_row(rbamg_row_of(&dual->local, c), v);
  }
}

static void fine_part(const rbamg_dynamics *dynamics, const double *v, double *fine) {
  const rbamg_csr P = dynamics->P->local;
  coarse_part(dynamics, v, dynamics->coarse);
  rbamg_halo_update(&dynamics->P->columns, dynamics->coarse, sizeof(double));
  for (int i = 0; i < P.rows; i++) {
    fine[i] = rbamg_fine_part_row(rbamg_row_of(&P, i), v[i], dynamics->coarse);
  }
}

void rbamg_keep_fine_part(const rbamg_dynamics *dynamics, double *v) {
  fine_part(dynamics, v, v);
}

void rbamg_horner_step(const rbamg_dynamics *dynamics, const double *shift) {
  const rbamg_csr P = dynamics->P->local;
  double *memory = dynamics->memory;
  if (shift) {
    copy(dynamics->coarse_rows, shift, dynamics->coarse);
    rbamg_halo_update(&dynamics->P->columns, dynamics->coarse, sizeof(double));
    for (int i = 0; i < P.rows; i++) {
      memory[i] = rbamg_horner_row(rbamg_row_of(&P, i), memory[i], dynamics->coarse);
    }
  }
  dynamics->sweep.run(dynamics->sweep.context, false, dynamics->zeros, memory);
  rbamg_keep_fine_part(dynamics, memory);
}

void rbamg_relax_with_history(const rbamg_dynamics *dynamics, bool zero_guess, const double *b,
                              double *x, double *history) {
  for (int l = 0; l < dynamics->depth; l++, zero_guess = false) {
    double *record = history + (size_t)l * dynamics->coarse_rows;
    if (zero_guess) {
      clear(dynamics->coarse_rows, record);
    } else {
      coarse_part(dynamics, x, record);
    }
    dynamics->sweep.run(dynamics->sweep.context, zero_guess, b, x);
  }
}

void rbamg_recall(const rbamg_dynamics *dynamics, const double *history, const double *x) {
  const size_t count = (size_t)dynamics->coarse_rows;
  coarse_part(dynamics, x, dynamics->present);
  for (int l = 0; l < dynamics->depth; l++) {
    rbamg_add_scaled(count, 1, dynamics->present, -1, history + l * count, dynamics->coarse);
    rbamg_horner_step(dynamics, dynamics->coarse);
  }
}

void rbamg_add_memory(const rbamg_dynamics *dynamics, const double *history, double *x) {
  clear(dynamics->rows, dynamics->memory);
  rbamg_recall(dynamics, history, x);
  rbamg_add_scaled(dynamics->rows, 1, x, 1, dynamics->memory, x);
}

void rbamg_relax_compatibly(const rbamg_dynamics *dynamics, bool zero_guess, const double *b,
                            double *x) {
  const int rows = dynamics->rows;
  double *step = dynamics->step;
  if (zero_guess) {
    dynamics->sweep.run(dynamics->sweep.context, true, b, x);
    rbamg_keep_fine_part(dynamics, x);
  }
  for (int l = zero_guess; l < dynamics->depth; l++) {
    copy(rows, x, step);
    dynamics->sweep.run(dynamics->sweep.context, false, b, step);
    rbamg_add_scaled(rows, 1, step, -1, x, step);
    rbamg_keep_fine_part(dynamics, step);
    rbamg_add_scaled(rows, 1, x, 1, step, x);
  }
}

/* Scales the memory to norm 1, and returns the norm that it had. */
static double normalize(const rbamg_dynamics *dynamics) {
  double *memory = dynamics->memory;
  const double norm = sqrt(rbamg_reduced(dynamics->P->columns.network, RBAMG_SUM,
                                         rbamg_dot(dynamics->rows, memory, memory)));
  rbamg_add_scaled(dynamics->rows, norm > 0 ? 1 / norm : 0, memory, 0, memory, memory);
  return norm;
}

double rbamg_compatible_rate(const rbamg_dynamics *dynamics, int sweeps) {
  for (int i = 0; i < dynamics->rows; i++) {
    dynamics->memory[i] = rbamg_random_of(dynamics->dual->columns.layout.first + i) - 0.25;
  }
  rbamg_keep_fine_part(dynamics, dynamics->memory);
  normalize(dynamics);
  const int unsettled = sweeps / 2;
  double growth = 0;
  for (int l = 0; l < sweeps; l++) {
    rbamg_horner_step(dynamics, NULL);
    const double norm = normalize(dynamics);
    if (norm == 0 || !isfinite(norm)) {
      return norm == 0 ? 0 : HUGE_VAL;
    }
    growth += l < unsettled ? 0 : log(norm);
  }
  return exp(growth / (sweeps - unsettled));
}
