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

bool rbamg_plan_node_sweep(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                           rbamg_sweep_plan *plan) {
  const rbamg_sparse *A = relaxation->A;
  const rbamg_splitting *splitting = relaxation->splitting;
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
  for (int i = 0; i < rows; i += size) {
    plan->first[i / size] = relaxation->order[i];
  }
  for (int i = 0; i < rows; i++) {
    plan->turn[i] = (splitting->kind[i] == RBAMG_FINE) * RBAMG_FINE_TURN | (uint32_t)i;
    plan->row[i] = i;
    plan->use[i] = RBAMG_HAS_RESIDUAL | RBAMG_READ_BEFORE_RELAXED | has_ghosts(A, i) * RBAMG_LAGS;
  }
  return true;
}

static rbamg_row_store allocate_bundles(rbamg_pool *pool, int count, int lanes, size_t entries,
                                        rbamg_bundles *bundles) {
  const size_t expected = entries / lanes / 2;
  *bundles = (rbamg_bundles){
      RBAMG_NEW_ZEROED(pool, uint32_t, (size_t)count + 1),
      RBAMG_RESERVE(pool, int, entries + RBAMG_LANES, expected),
      RBAMG_RESERVE(pool, float, (entries + RBAMG_LANES) * lanes, expected * lanes)};
  return (rbamg_row_store){NULL,
                           bundles->start,
                           {bundles->column, bundles->value},
                           {sizeof(int), lanes * sizeof(float)},
                           entries + RBAMG_LANES};
}

static void trim_bundles(rbamg_pool *pool, int count, int lanes, rbamg_bundles *bundles) {
  const size_t steps = bundles->start[count];
  memset(bundles->value + steps * lanes, 0, RBAMG_LANES * sizeof(float));
  bundles->column = rbamg_pool_resize(pool, bundles->column, steps, sizeof(int));
  bundles->value =
      rbamg_pool_resize(pool, bundles->value, steps * lanes + RBAMG_LANES, sizeof(float));
}

bool rbamg_pack_nodes(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                      const rbamg_sweep_plan *plan, const uint16_t *scale,
                      rbamg_packed_nodes *nodes) {
  const size_t size = (size_t)relaxation->blocks->nodes->size;
  const int rows = relaxation->A->local.rows;
  const int lanes = rbamg_lanes_of_bundle((int)size);
  const int count = plan->slices * rbamg_bundles_of_node((int)size);
  const size_t of_blocks = 2 * size * rows;
  *nodes =
      (rbamg_packed_nodes){(int)size, .blocks = RBAMG_NEW(pool, double, of_blocks + RBAMG_LANES)};
  const rbamg_row_store stores[2] = {
      allocate_bundles(pool, count, lanes, plan->most_steps, &nodes->lower),
      allocate_bundles(pool, count, lanes, plan->most_steps, &nodes->upper)};
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  int *visit = RBAMG_NEW(&scratch, int, rows);
  for (int s = 0; visit && s < plan->slices; s++) {
    for (size_t r = 0; r < size; r++) {
      visit[plan->first[s] + r] = s;
    }
  }
  rbamg_node_packing work = {relaxation, plan, visit, scale, .nodes = nodes};
  for (int thread = 0; thread < rbamg_threads_for(count); thread++) {
    work.drafts[thread] = (rbamg_bundle_draft){
        rbamg_merge_room_for(&scratch, &relaxation->A->columns, lanes, plan->longest_row),
        rbamg_node_work(&scratch, RBAMG_LANES * size),
        rbamg_node_work(&scratch, RBAMG_LANES * size)};
  }
  const bool fits = rbamg_build_rows(pool, count, 2, stores, rbamg_write_bundles, &work);
  if (fits) {
    memset(nodes->blocks + of_blocks, 0, RBAMG_LANES * sizeof *nodes->blocks);
    trim_bundles(pool, count, lanes, &nodes->lower);
    trim_bundles(pool, count, lanes, &nodes->upper);
  }
  return rbamg_pool_close_after(&scratch, fits);
}
