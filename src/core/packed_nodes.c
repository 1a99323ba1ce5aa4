#include "core/packed_nodes.h"

#include "core/block_relaxation.h"
#include "core/loops/node_packing_loops.h"

static bool has_ghosts(const rbamg_sparse *A, int i) {
  const rbamg_row row = rbamg_row_of(&A->local, i);
  bool found = false;
  for (int k = 0; A->columns.ghosts > 0 && k < row.length; k++) {
    found |= row.column[k] >= A->local.rows;
  }
  return found;
}

/* Coarse and fine nodes alternate in blocks, so a half sweep does not load the other's vectors. */
static void give_positions(const rbamg_relaxation *relaxation, int size,
                           const rbamg_sweep_plan *plan) {
  const int rows = relaxation->A->local.rows;
  const int block = (RBAMG_BLOCK_ROWS / size + 1) * size;
  const signed char *kind = relaxation->splitting->kind;
  for (int first = 0, end = 0; first < rows; first = end) {
    end = rows - first > block ? first + block : rows;
    int next[2] = {first, first};
    for (int i = first; i < end; i++) {
      next[RBAMG_FINE_HALF] += kind[i] != RBAMG_FINE;
    }
    for (int i = first; i < end; i++) {
      const bool fine = kind[i] == RBAMG_FINE;
      const int position = next[fine ? RBAMG_FINE_HALF : RBAMG_COARSE_HALF]++;
      plan->turn[i] = fine * RBAMG_FINE_TURN | (uint32_t)position;
      plan->row[position] = i;
    }
  }
}

bool rbamg_plan_node_sweep(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                           rbamg_sweep_plan *plan) {
  const rbamg_sparse *A = relaxation->A;
  const int size = relaxation->blocks->nodes->size;
  const int rows = A->local.rows;
  *plan = (rbamg_sweep_plan){.slices = rows / size,
                             .first = RBAMG_NEW(pool, int, rows / size),
                             .runs = relaxation->runs,
                             .turn = RBAMG_NEW(pool, uint32_t, rows),
                             .row = RBAMG_NEW(pool, int, rows),
                             .use = RBAMG_NEW(pool, unsigned char, rows),
                             .most_steps = rbamg_csr_entries(&A->local),
                             .longest_row = rbamg_csr_longest_row(&A->local)};
  if (!rbamg_sound(pool)) {
    return false;
  }
  for (int run = 0; run <= RBAMG_MOST_PARTS; run++) {
    plan->runs.run_start[RBAMG_COARSE_HALF][run] /= size;
    plan->runs.run_start[RBAMG_FINE_HALF][run] /= size;
  }
  give_positions(relaxation, size, plan);
  for (int s = 0; s < plan->slices; s++) {
    plan->first[s] = rbamg_position(plan->turn[relaxation->order[(size_t)s * size]]);
  }
  for (int i = 0; i < rows; i++) {
    plan->use[i] = RBAMG_HAS_RESIDUAL | RBAMG_READ_BEFORE_RELAXED | has_ghosts(A, i) * RBAMG_LAGS;
  }
  return true;
}

static rbamg_row_store allocate_bundles(rbamg_pool *pool, int count, size_t steps, size_t lanes,
                                        size_t width, rbamg_bundles *bundles) {
  const size_t expected = steps / lanes / 2;
  const size_t values = lanes * width;
  *bundles =
      (rbamg_bundles){RBAMG_NEW_ZEROED(pool, uint32_t, (size_t)count + 1),
                      RBAMG_RESERVE(pool, int, steps, expected),
                      RBAMG_RESERVE(pool, float, steps *values + RBAMG_LANES, expected * values)};
  return (rbamg_row_store){NULL,
                           bundles->start,
                           {bundles->column, bundles->value},
                           {sizeof(int), values * sizeof(float)},
                           steps};
}

static void finish_bundles(rbamg_pool *pool, int count, size_t values, bool keep,
                           rbamg_bundles *bundles) {
  if (!keep) {
    rbamg_pool_release(pool, bundles->start);
    rbamg_pool_release(pool, bundles->column);
    rbamg_pool_release(pool, bundles->value);
    return;
  }
  const size_t steps = bundles->start[count];
  memset(bundles->value + steps * values, 0, RBAMG_LANES * sizeof(float));
  bundles->column = rbamg_pool_resize(pool, bundles->column, steps, sizeof(int));
  bundles->value =
      rbamg_pool_resize(pool, bundles->value, steps * values + RBAMG_LANES, sizeof(float));
}

static bool pack_bundles(rbamg_pool *pool, rbamg_node_packing *work, int width) {
  rbamg_packed_nodes *nodes = work->nodes;
  const rbamg_sweep_plan *plan = work->plan;
  const int lanes = rbamg_lanes_of_bundle(nodes->size);
  const int count = plan->slices * rbamg_bundles_of_node(nodes->size);
  const size_t steps = plan->most_steps / width + RBAMG_SPARE_STEPS;
  nodes->width = width;
  const rbamg_row_store stores[2] = {
      allocate_bundles(pool, count, steps, lanes, width, &nodes->lower),
      allocate_bundles(pool, count, steps, lanes, width, &nodes->upper)};
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  for (int thread = 0; thread < rbamg_threads_for(count); thread++) {
    work->drafts[thread] =
        (rbamg_bundle_draft){rbamg_merge_room_for(&scratch, &work->relaxation->A->columns, lanes,
                                                  plan->longest_row, width),
                             rbamg_node_work(&scratch, (size_t)RBAMG_LANES * nodes->size)};
  }
  const bool fits = rbamg_build_rows(pool, count, 2, stores, rbamg_write_bundles, work);
  finish_bundles(pool, count, (size_t)lanes * width, fits, &nodes->lower);
  finish_bundles(pool, count, (size_t)lanes * width, fits, &nodes->upper);
  return rbamg_pool_close_after(&scratch, fits);
}

static size_t count_distinct(const int *columns, size_t count, int width, bool *seen) {
  size_t distinct = 0;
  for (size_t k = 0; k < count; k++) {
    distinct += !seen[columns[k] / width];
    seen[columns[k] / width] = true;
  }
  for (size_t k = 0; k < count; k++) {
    seen[columns[k] / width] = false;
  }
  return distinct;
}

/* Whether, in a sample, the indices that wide steps save outweigh the zeros that they take in. */
static bool suits_wide_steps(rbamg_pool *scratch, const rbamg_sparse *A, int size) {
  enum { SAMPLES = 64 };
  const int lanes = rbamg_lanes_of_bundle(size);
  bool *seen = RBAMG_NEW_ZEROED(scratch, bool, rbamg_halo_size(&A->columns));
  if (!seen || size % lanes != 0) {
    return false;
  }
  const int bundles = A->local.rows / lanes;
  const int stride = 1 + bundles / SAMPLES;
  size_t narrow = 0, wide = 0;
  for (int run = 0; run < bundles / stride; run++) {
    const size_t *start = A->local.start + (size_t)lanes * rbamg_sampled_row(run, stride);
    narrow += count_distinct(A->local.column + start[0], start[lanes] - start[0], 1, seen);
    wide += count_distinct(A->local.column + start[0], start[lanes] - start[0], lanes, seen);
  }
  return wide * (1 + lanes * lanes) <= narrow * (1 + lanes);
}

bool rbamg_pack_nodes(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                      const rbamg_sweep_plan *plan, const uint16_t *scale,
                      rbamg_packed_nodes *nodes) {
  const int size = relaxation->blocks->nodes->size;
  const size_t rows = (size_t)relaxation->A->local.rows;
  *nodes = (rbamg_packed_nodes){size, .blocks = RBAMG_NEW(pool, double, size *rows + RBAMG_LANES),
                                .weight = RBAMG_NEW_ZEROED(pool, float, rows + RBAMG_LANES)};
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  int *visit = RBAMG_NEW(&scratch, int, rows);
  const bool wide = suits_wide_steps(&scratch, relaxation->A, size);
  if (!rbamg_sound(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (size_t place = 0; place < rows; place++) {
    visit[relaxation->order[place]] = (int)place;
  }
  memset(nodes->blocks + size * rows, 0, RBAMG_LANES * sizeof *nodes->blocks);
  rbamg_node_packing work = {relaxation, plan, visit, scale, .nodes = nodes};
  /* Wide steps run out of room if the sample has misled. */
  return rbamg_pool_close_after(&scratch,
                                (wide && pack_bundles(pool, &work, rbamg_lanes_of_bundle(size))) ||
                                    pack_bundles(pool, &work, 1));
}
