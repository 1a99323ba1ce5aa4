#include "core/fused_cycle.h"

#include "core/loops/cycle_loops.h"

/* Fetches the ghosts, and moves these lagged rows' terms to the right-hand side. */
static void lag(const rbamg_packed_level *level, int first, int end) {
  const rbamg_lagged_rows *lagged = &level->lagged;
  rbamg_halo_update(&level->halo, level->x, sizeof(double));
  for (int k = first; k < end; k++) {
    level->b[lagged->row[k]] =
        lagged->b[k] - rbamg_row_dot(rbamg_row_of(&lagged->terms, k), level->x);
  }
}

static void lag_coarse(const rbamg_packed_level *level) {
  lag(level, 0, level->lagged.coarse);
}

static void lag_fine(const rbamg_packed_level *level) {
  lag(level, level->lagged.coarse, level->lagged.terms.rows);
}

static void clear(const int *indices, int count, double *values) {
  for (int k = 0; k < count; k++) {
    values[indices[k]] = 0;
  }
}

static void relax_before(const rbamg_packed_level *level, double *above) {
  const rbamg_lagged_rows *lagged = &level->lagged;
  for (int k = 0; k < lagged->terms.rows; k++) {
    lagged->b[k] = level->b[lagged->row[k]];
  }
  clear(lagged->row, lagged->terms.rows, level->x);
  clear(level->halo.sent, level->halo.sends, level->x);
  rbamg_sweep_from_zero(level, RBAMG_COARSE_HALF);
  lag_fine(level);
  rbamg_sweep_from_zero(level, RBAMG_FINE_HALF);
  for (int sweep = 1; sweep < level->sweeps; sweep++) {
    lag_coarse(level);
    rbamg_sweep_forward(level, RBAMG_COARSE_HALF, above);
    lag_fine(level);
    rbamg_sweep_forward(level, RBAMG_FINE_HALF, above);
  }
}

/* After a forward sweep, a row's residual is the change in what it took at old values: its term
 * above the diagonal and its lagged terms. Rows with neither are left out of R. */
static void find_residual(const rbamg_packed_level *level, double *residual) {
  const rbamg_packed_rows upper = level->upper;
  const rbamg_lagged_rows *lagged = &level->lagged;
  const double *x = level->x;
  if (level->sweeps == 1) {
    clear(lagged->row, lagged->terms.rows, residual);
    clear(level->restriction_halo.sent, level->restriction_halo.sends, residual);
    rbamg_multiply_packed(&upper, upper.filled_rows, x, residual);
  } else {
    rbamg_add_packed(&upper, x, residual);
  }
  rbamg_halo_update(&level->halo, level->x, sizeof(double));
  for (int k = 0; k < lagged->terms.rows; k++) {
    const int p = lagged->row[k];
    residual[p] += lagged->b[k] - level->b[p] - rbamg_row_dot(rbamg_row_of(&lagged->terms, k), x);
  }
}

static void restrict_residual(const rbamg_packed_level *level, double *residual,
                              const rbamg_packed_level *coarser) {
  rbamg_halo_update(&level->restriction_halo, residual, sizeof(double));
  rbamg_multiply_packed(&level->restriction, coarser->rows, residual, coarser->b);
}

static void correct(const rbamg_packed_level *level, const rbamg_packed_level *coarser) {
  rbamg_halo_update(&level->prolongation_halo, coarser->x, sizeof(double));
  rbamg_add_packed(&level->prolongation, coarser->x, level->x);
}

static void relax_after(const rbamg_packed_level *level) {
  for (int sweep = 0; sweep < level->sweeps; sweep++) {
    lag_fine(level);
    rbamg_sweep_backward(level, RBAMG_FINE_HALF);
    lag_coarse(level);
    rbamg_sweep_backward(level, RBAMG_COARSE_HALF);
  }
}

bool rbamg_fused_cycle_prepare(rbamg_pool *pool, rbamg_fused_cycle *cycle) {
  int longest = 0;
  int ghosts_of_finer = 0;
  for (int l = 0; l < cycle->count; l++) {
    rbamg_packed_level *level = &cycle->levels[l];
    const int ghosts = level->halo.ghosts > ghosts_of_finer ? level->halo.ghosts : ghosts_of_finer;
    const int size = rbamg_halo_size(&level->restriction_halo);
    level->b = RBAMG_NEW(pool, double, level->rows);
    level->x = RBAMG_NEW(pool, double, (size_t)level->rows + ghosts);
    ghosts_of_finer = level->prolongation_halo.ghosts;
    longest = size > longest ? size : longest;
  }
  cycle->residual = RBAMG_NEW(pool, double, longest);
  return rbamg_agree(pool);
}

void rbamg_fused_descend(const rbamg_fused_cycle *cycle, const double *b) {
  rbamg_pack_vector(cycle->levels, b);

  for (int l = 0; l + 1 < cycle->count; l++) {
    relax_before(&cycle->levels[l], cycle->residual);
    find_residual(&cycle->levels[l], cycle->residual);
    restrict_residual(&cycle->levels[l], cycle->residual, &cycle->levels[l + 1]);
  }
  const rbamg_packed_level *coarsest = &cycle->levels[cycle->count - 1];
  for (int i = 0; i < coarsest->rows; i++) {
    coarsest->b[i] /= rbamg_packed_scale(coarsest->scale[i]);
  }
}

void rbamg_fused_ascend(const rbamg_fused_cycle *cycle, double *x) {
  for (int l = cycle->count - 2; l >= 0; l--) {
    correct(&cycle->levels[l], &cycle->levels[l + 1]);
    relax_after(&cycle->levels[l]);
  }
  rbamg_unpack_vector(cycle->levels, x);
}

static double rows_bytes(const rbamg_packed_rows *packed, int rows) {
  return (double)rows * sizeof *packed->start +
         (double)packed->start[packed->filled_rows] * sizeof *packed->entry;
}

double rbamg_fused_cycle_bytes(const rbamg_fused_cycle *cycle) {
  const double word = sizeof(double);
  double bytes = cycle->levels[0].rows * (4 * word + 2 * sizeof(int) + sizeof(uint16_t));
  for (int l = 0; l + 1 < cycle->count; l++) {
    const rbamg_packed_level *level = &cycle->levels[l];
    const int rows = level->rows;
    const int coarse_rows = cycle->levels[l + 1].rows;
    const int with_residual = level->upper.filled_rows;
    const int corrected = level->prolongation.filled_rows;
    const double lower = rows_bytes(&level->lower, rows);
    const double full_sweep = lower + rows_bytes(&level->upper, rows) + 4 * word * rows;
    bytes += lower + 3 * word * rows;
    bytes += (2 * level->sweeps - 1) * full_sweep;
    bytes += rows_bytes(&level->upper, with_residual) + word * (rows + with_residual);
    bytes += rows_bytes(&level->restriction, coarse_rows) + word * (with_residual + coarse_rows);
    bytes += rows_bytes(&level->prolongation, corrected) + word * (coarse_rows + 2 * corrected);
  }
  return bytes;
}
