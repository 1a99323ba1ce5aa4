#include "core/packed_level.h"

#include "core/loops/packing_loops.h"
#include "kernels/relaxation.h"

static rbamg_slices allocate_slices(rbamg_pool *pool, int count, size_t most_steps,
                                    size_t expected_steps) {
  const rbamg_slices slices = {.start = RBAMG_NEW(pool, uint32_t, (size_t)count + 1),
                               .base = RBAMG_NEW(pool, int, count),
                               .steps = RBAMG_RESERVE(pool, char,
                                                      rbamg_most_words(most_steps) * RBAMG_WORD,
                                                      expected_steps * sizeof(rbamg_near_step))};
  if (slices.start) {
    slices.start[0] = 0;
  }
  return slices;
}

static void trim_slices(rbamg_pool *pool, int count, rbamg_slices *slices) {
  const uint32_t words = slices->start[count];
  slices->filled = count;
  while (slices->filled > 0 && slices->start[slices->filled - 1] == words) {
    slices->filled--;
  }
  slices->steps = rbamg_pool_resize(pool, slices->steps, words, RBAMG_WORD);
}

static bool can_count(size_t steps) {
  return rbamg_most_words(steps) < UINT32_MAX;
}

/* A halo of the level's own, which sends from packed positions. */
static void pack_halo(rbamg_pool *pool, const rbamg_halo *source, const uint32_t *turn,
                      rbamg_halo *halo) {
  if (!rbamg_halo_copy(pool, source, halo)) {
    return;
  }
  for (int k = 0; k < halo->sends; k++) {
    halo->sent[k] = rbamg_position(turn[halo->sent[k]]);
  }
}

bool rbamg_pack_coarsest(rbamg_pool *pool, const rbamg_csr *A, rbamg_packed_level *level) {
  *level = (rbamg_packed_level){
      .rows = A->rows,
      .plan = {.turn = RBAMG_NEW(pool, uint32_t, A->rows), .row = RBAMG_NEW(pool, int, A->rows)},
      .scale = RBAMG_NEW(pool, uint16_t, A->rows)};
  for (int i = 0; rbamg_sound(pool) && i < A->rows; i++) {
    level->plan.turn[i] = level->plan.row[i] = i;
    level->scale[i] = rbamg_scale_for(rbamg_l1_jacobi_weight(rbamg_row_of(A, i), i));
  }
  return rbamg_agree(pool);
}

bool rbamg_plan_level(rbamg_pool *pool, const rbamg_relaxation *relaxation, int sweeps,
                      rbamg_packed_level *level) {
  const int rows = relaxation->A->local.rows;
  *level = (rbamg_packed_level){
      .rows = rows, .sweeps = sweeps, .scale = RBAMG_NEW(pool, uint16_t, rows)};
  if (relaxation->blocks ? rbamg_plan_node_sweep(pool, relaxation, &level->plan)
                         : rbamg_plan_sweep(pool, relaxation, &level->plan)) {
    for (int i = 0; i < rows; i++) {
      level->scale[i] = rbamg_scale_for(relaxation->weight[i]);
    }
  }
  return rbamg_agree(pool);
}

bool rbamg_pack_transfers(rbamg_pool *pool, const rbamg_sparse *P, const rbamg_sparse *R,
                          const rbamg_packed_level *coarser, rbamg_packed_level *level,
                          bool *fits) {
  const size_t of_P = rbamg_csr_entries(&P->local);
  const size_t of_R = rbamg_csr_entries(&R->local);
  *fits = can_count(of_P) && can_count(of_R);
  const int fine_slices = rbamg_slices_for(level->rows);
  const int coarse_slices = rbamg_slices_for(coarser->rows);
  uint16_t *column_scale = RBAMG_NEW(pool, uint16_t, rbamg_halo_size(&R->columns));
  if (*fits) {
    level->prolongation = allocate_slices(pool, fine_slices, of_P, of_P / RBAMG_LANES);
    level->restriction = allocate_slices(pool, coarse_slices, of_R, of_R / RBAMG_LANES);
  }
  if (!rbamg_agree_and_test(pool, fits) || !*fits) {
    return rbamg_sound(pool);
  }
  memcpy(column_scale, level->scale, level->rows * sizeof *column_scale);
  rbamg_halo_update(&R->columns, column_scale, sizeof *column_scale);
  *fits = rbamg_pack_prolongation(pool, &P->local, coarser, level) &&
          rbamg_pack_restriction(pool, &R->local, column_scale, coarser, level);
  rbamg_pool_release(pool, column_scale);
  if (*fits) {
    trim_slices(pool, fine_slices, &level->prolongation);
    trim_slices(pool, coarse_slices, &level->restriction);
    pack_halo(pool, &R->columns, level->plan.turn, &level->restriction_halo);
    pack_halo(pool, &P->columns, coarser->plan.turn, &level->prolongation_halo);
  }
  return rbamg_agree_and_test(pool, fits);
}

/* Lists the positions of one half's lagged rows, and returns their entries. */
static size_t list_lagged_rows(const rbamg_csr *A, const rbamg_sweep_plan *plan, uint32_t half,
                               rbamg_lagged_rows *lagged) {
  size_t entries = 0;
  for (int i = 0; i < A->rows; i++) {
    if ((plan->use[i] & RBAMG_LAGS) && (plan->turn[i] & RBAMG_FINE_TURN) == half) {
      lagged->row[lagged->terms.rows++] = rbamg_position(plan->turn[i]);
      entries += rbamg_row_of(A, i).length;
    }
  }
  return entries;
}

static void pack_lagged_rows(rbamg_pool *pool, const rbamg_sparse *matrix,
                             rbamg_packed_level *level) {
  const rbamg_csr *A = &matrix->local;
  rbamg_lagged_rows *lagged = &level->lagged;
  rbamg_csr *terms = &lagged->terms;
  size_t capacity = 0;
  if (matrix->columns.ghosts > 0) {
    capacity += list_lagged_rows(A, &level->plan, 0, lagged);
    lagged->coarse = terms->rows;
    capacity += list_lagged_rows(A, &level->plan, RBAMG_FINE_TURN, lagged);
  }
  lagged->row = rbamg_pool_resize(pool, lagged->row, terms->rows, sizeof(int));

  lagged->b = RBAMG_NEW(pool, double, terms->rows);
  if (!rbamg_csr_allocate_up_to(pool, terms->rows, capacity, terms->rows, terms)) {
    return;
  }
  size_t next = 0;
  for (int n = 0; n < terms->rows; n++) {
    const int i = level->plan.row[lagged->row[n]];
    const rbamg_row row = rbamg_row_of(A, i);
    for (int k = 0; k < row.length; k++) {
      if (row.column[k] >= A->rows) {
        terms->column[next] = row.column[k];
        terms->value[next++] = rbamg_packed_scale(level->scale[i]) * row.value[k];
      }
    }
    terms->start[n + 1] = next;
  }
  rbamg_csr_resize(pool, terms, next);
}

/* False after a fault, or if an entry does not fit. */
static bool pack_points(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                        rbamg_packed_level *level) {
  const int rows = level->rows;
  const rbamg_sweep_plan *plan = &level->plan;
  const size_t entries = rbamg_csr_entries(&relaxation->A->local);
  const size_t half = entries > (size_t)rows ? (entries - rows) / 2 / RBAMG_LANES : 0;
  level->lower = allocate_slices(pool, plan->slices, plan->most_steps, half);
  level->upper = allocate_slices(pool, plan->slices, plan->most_steps, half);
  level->weight = RBAMG_NEW(pool, double, rows);
  if (!rbamg_sound(pool) || !rbamg_pack_triangles(pool, relaxation, level)) {
    return false;
  }
  trim_slices(pool, plan->slices, &level->lower);
  trim_slices(pool, plan->slices, &level->upper);
  /* R reads the residual of every coarse point. */
  const int coarse_slices = plan->runs.run_start[RBAMG_FINE_HALF][0];
  if (level->upper.filled < coarse_slices) {
    level->upper.filled = coarse_slices;
  }
  return true;
}

bool rbamg_pack_matrix(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                       rbamg_packed_level *level, bool *fits) {
  const rbamg_sweep_plan *plan = &level->plan;
  level->lagged = (rbamg_lagged_rows){.row = RBAMG_RESERVE(pool, int, level->rows, 0)};
  *fits =
      rbamg_sound(pool) && can_count(plan->most_steps) &&
      (relaxation->blocks ? rbamg_pack_nodes(pool, relaxation, plan, level->scale, &level->nodes)
                          : pack_points(pool, relaxation, level));
  if (*fits) {
    pack_lagged_rows(pool, relaxation->A, level);
    pack_halo(pool, &relaxation->A->columns, plan->turn, &level->halo);
  }
  return rbamg_agree_and_test(pool, fits);
}

void rbamg_finish_level(rbamg_pool *pool, bool finest, rbamg_packed_level *level) {
  rbamg_sweep_plan *plan = &level->plan;
  rbamg_pool_release(pool, plan->row);
  rbamg_pool_release(pool, plan->use);
  plan->row = NULL;
  plan->use = NULL;
  if (!finest) {
    rbamg_pool_release(pool, plan->turn);
    rbamg_pool_release(pool, level->scale);
    plan->turn = NULL;
    level->scale = NULL;
  }
}
