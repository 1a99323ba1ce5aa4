#include "core/fused_cycle.h"

#include "core/loops/cycle_loops.h"
#include "core/loops/node_cycle_loops.h"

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

static void sweep(const rbamg_packed_level *level, rbamg_half half, rbamg_sweep_kind kind, int done,
                  double *residual) {
  if (level->nodes.size > 0) {
    rbamg_sweep_nodes(level, half, kind, done + 1 == level->sweeps, residual);
  } else {
    rbamg_sweep_points(level, half, kind, residual);
  }
}

static void relax_before(const rbamg_packed_level *level, double *residual) {
  const rbamg_lagged_rows *lagged = &level->lagged;
  for (int k = 0; k < lagged->terms.rows; k++) {
    lagged->b[k] = level->b[lagged->row[k]];
  }
  clear(lagged->row, lagged->terms.rows, level->x);
  clear(level->halo.sent, level->halo.sends, level->x);
  sweep(level, RBAMG_COARSE_HALF, RBAMG_SWEEP_FROM_ZERO, 0, residual);
  lag_fine(level);
  sweep(level, RBAMG_FINE_HALF, RBAMG_SWEEP_FROM_ZERO, 0, residual);
  for (int done = 1; done < level->sweeps; done++) {
    lag_coarse(level);
    sweep(level, RBAMG_COARSE_HALF, RBAMG_FORWARD_SWEEP, done, residual);
    lag_fine(level);
    sweep(level, RBAMG_FINE_HALF, RBAMG_FORWARD_SWEEP, done, residual);
  }
}

/* After a forward sweep, a row's residual is the change in what it took at old values: its term
 * above the diagonal and its lagged terms. Rows with neither are left out of R. */
static void find_residual(const rbamg_packed_level *level, double *residual) {
  const rbamg_lagged_rows *lagged = &level->lagged;
  const double *x = level->x;
  if (level->nodes.size > 0) {
    rbamg_complete_node_residual(level, residual);
  } else if (level->sweeps > 1) {
    rbamg_multiply_upper(level, true, residual);
  } else {
    clear(lagged->row, lagged->terms.rows, residual);
    clear(level->restriction_halo.sent, level->restriction_halo.sends, residual);
    rbamg_multiply_upper(level, false, residual);
  }
  rbamg_halo_update(&level->halo, level->x, sizeof(double));
  for (int k = 0; k < lagged->terms.rows; k++) {
    const int p = lagged->row[k];
    residual[p] += lagged->b[k] - level->b[p] - rbamg_row_dot(rbamg_row_of(&lagged->terms, k), x);
  }
}

/* False where relaxation does all the work, as in a short time step. */
static bool has_coarse_points(const rbamg_packed_level *level) {
  return level->prolongation_halo.layout.total > 0;
}

static void restrict_residual(const rbamg_packed_level *level, double *residual,
                              const rbamg_packed_level *coarser) {
  rbamg_halo_update(&level->restriction_halo, residual, sizeof(double));
  rbamg_restrict(level, residual, coarser);
}

static void correct(const rbamg_packed_level *level, const rbamg_packed_level *coarser) {
  rbamg_halo_update(&level->prolongation_halo, coarser->x, sizeof(double));
  rbamg_prolong(level, coarser);
}

static void relax_after(const rbamg_packed_level *level, double *work) {
  for (int done = 0; done < level->sweeps; done++) {
    lag_fine(level);
    sweep(level, RBAMG_FINE_HALF, RBAMG_BACKWARD_SWEEP, done, work);
    lag_coarse(level);
    sweep(level, RBAMG_COARSE_HALF, RBAMG_BACKWARD_SWEEP, done, work);
  }
}

bool rbamg_fused_cycle_prepare(rbamg_pool *pool, rbamg_fused_cycle *cycle) {
  int longest = 0;
  int ghosts_of_finer = 0;
  for (int l = 0; l < cycle->count; l++) {
    rbamg_packed_level *level = &cycle->levels[l];
    const int ghosts = level->halo.ghosts > ghosts_of_finer ? level->halo.ghosts : ghosts_of_finer;
    const int size = rbamg_halo_size(&level->restriction_halo) +
                     RBAMG_MOST_THREADS * rbamg_work_of_thread(level->nodes.size);
    /* A transfer's last slice may reach past the rows. */
    level->b = RBAMG_NEW(pool, double, (size_t)level->rows + RBAMG_LANES);
    level->x = RBAMG_NEW(pool, double, (size_t)level->rows + ghosts + RBAMG_LANES);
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
    if (has_coarse_points(&cycle->levels[l])) {
      find_residual(&cycle->levels[l], cycle->residual);
      restrict_residual(&cycle->levels[l], cycle->residual, &cycle->levels[l + 1]);
    }
  }
  const rbamg_packed_level *coarsest = &cycle->levels[cycle->count - 1];
  for (int i = 0; i < coarsest->rows; i++) {
    coarsest->b[i] /= rbamg_packed_scale(coarsest->scale[i]);
  }
}

void rbamg_fused_ascend(const rbamg_fused_cycle *cycle, double *x) {
  for (int l = cycle->count - 2; l >= 0; l--) {
    correct(&cycle->levels[l], &cycle->levels[l + 1]);
    relax_after(&cycle->levels[l], cycle->residual);
  }
  rbamg_unpack_vector(cycle->levels, x);
}

/* Of a pass over the first `count` slices. */
static double slices_bytes(const rbamg_slices *slices, int count) {
  return slices->entry_bytes + (double)count * (sizeof *slices->start + sizeof *slices->base);
}

static double rows_in_first_slices(const rbamg_sweep_plan *plan, int count) {
  double rows = 0;
  for (int s = 0; s < count; s++) {
    rows += plan->first[s] < 0 ? 1 : RBAMG_LANES;
  }
  return rows;
}

static double rows_with_entries(const rbamg_slices *slices) {
  double rows = 0;
  for (int s = 0; s < slices->filled; s++) {
    rows += slices->start[s] != slices->start[s + 1] ? RBAMG_LANES : 0;
  }
  return rows;
}

/* Of a level's sweeps and its residual. */
static double points_bytes(const rbamg_packed_level *level, double with_residual) {
  const double word = sizeof(double);
  const int rows = level->rows;
  const int slices = level->plan.slices;
  const double lower = slices_bytes(&level->lower, slices) + (double)slices * sizeof(int);
  const double full_sweep = lower + slices_bytes(&level->upper, slices) + 4 * word * rows;
  /* Each later forward sweep writes the terms above the diagonal, and the residual reads them. */
  const double kept = (level->sweeps - 1.0) * rows + (level->sweeps > 1 ? with_residual : 0);
  const double residual =
      slices_bytes(&level->upper, level->upper.filled) + word * (rows + with_residual);
  return lower + 3 * word * rows + (2 * level->sweeps - 1) * full_sweep + word * kept +
         (has_coarse_points(level) ? residual : 0);
}

static double nodes_bytes(const rbamg_packed_level *level) {
  const rbamg_packed_nodes *nodes = &level->nodes;
  const int bundles = level->plan.slices * rbamg_bundles_of_node(nodes->size);
  const double steps = (double)nodes->lower.start[bundles] + nodes->upper.start[bundles];
  const double step =
      sizeof(int) + (double)rbamg_lanes_of_bundle(nodes->size) * nodes->width * sizeof(float);
  const double of_rows = ((nodes->size + 3.0) * sizeof(double) + sizeof(float)) * level->rows;
  return 2 * level->sweeps * (steps * step + 2.0 * bundles * sizeof(uint32_t) + of_rows);
}

double rbamg_fused_cycle_bytes(const rbamg_fused_cycle *cycle) {
  const double word = sizeof(double);
  double bytes = cycle->levels[0].rows * (4 * word + 2 * sizeof(int) + sizeof(uint16_t));
  for (int l = 0; l + 1 < cycle->count; l++) {
    const rbamg_packed_level *level = &cycle->levels[l];
    const bool by_nodes = level->nodes.size > 0;
    const int coarse_rows = cycle->levels[l + 1].rows;
    const double with_residual =
        by_nodes ? level->rows : rows_in_first_slices(&level->plan, level->upper.filled);
    const double corrected = rows_with_entries(&level->prolongation);
    bytes += by_nodes ? nodes_bytes(level) : points_bytes(level, with_residual);
    bytes += slices_bytes(&level->restriction, rbamg_slices_for(coarse_rows)) +
             word * (with_residual + coarse_rows);
    bytes += slices_bytes(&level->prolongation, level->prolongation.filled) +
             word * (coarse_rows + 2 * corrected);
  }
  return bytes;
}
