#include "core/node_splitting.h"

#include "core/product.h"
#include "core/row_builder.h"
#include "kernels/flow.h"

/* Collective. The halo of the nodes, and the node in it of each index of the rows' halo. */
static bool connect_nodes(rbamg_pool *scratch, const rbamg_halo *rows, int size, rbamg_halo *nodes,
                          int **node_of) {
  const int owned = rows->layout.owned;
  int64_t *ids = RBAMG_NEW(scratch, int64_t, rows->ghosts);
  *node_of = RBAMG_NEW(scratch, int, rbamg_halo_size(rows));
  if (!rbamg_layout_create(scratch, owned / size, &nodes->layout)) {
    return false;
  }
  for (int i = 0, node = 0; i < owned; i++) {
    node += i == (node + 1) * size;
    (*node_of)[i] = node;
  }
  for (int g = 0; g < rows->ghosts; g++) {
    ids[g] = rows->ghost_ids[g] / size;
  }
  rbamg_halo_include(scratch, nodes, rows->ghosts, ids, *node_of + owned);
  return rbamg_halo_connect(scratch, nodes);
}

static bool has_weights(const rbamg_propagator *like, int i) {
  const rbamg_row row = rbamg_row_of(&like->A->local, i);
  return rbamg_flow_target(row, like->inverse_diagonal[i]) > RBAMG_DOMINANT_ROW;
}

typedef struct {
  const rbamg_propagator *like;
  int size;
  int *node_of;
  rbamg_accumulator sums[RBAMG_MOST_THREADS];
} condenser;

static int add_equation(const condenser *work, int i, rbamg_accumulator sums, int count) {
  const rbamg_row row = rbamg_row_of(&work->like->A->local, i);
  const double factor = work->like->inverse_diagonal[i] / work->size;
  const int *node_of = work->node_of;
  for (int k = 0; k < row.length; k++) {
    count = rbamg_accumulate(sums, count, factor,
                             (rbamg_row){1, node_of + row.column[k], row.value + k});
  }
  return count;
}

/* An equation that will get no weights, such as a high mode of DG, is left out: its entries would
 * cancel those of the others. */
static int add_equations(const condenser *work, int first, rbamg_accumulator sums) {
  int count = 0;
  for (int i = first; i < first + work->size; i++) {
    count = has_weights(work->like, i) ? add_equation(work, i, sums, count) : count;
  }
  const bool none_has_weights = count == 0;
  for (int i = first; none_has_weights && i < first + work->size; i++) {
    count = add_equation(work, i, sums, count);
  }
  return count;
}

static bool write_nodal_rows(void *context, int first, int end, int thread,
                             const rbamg_row_store *store) {
  const condenser *work = context;
  const rbamg_accumulator sums = work->sums[thread];
  const rbamg_csr out = rbamg_csr_of_store(store);
  size_t next = 0;
  for (int node = first; node < end; node++) {
    int count = add_equations(work, node * work->size, sums);
    sums.touched[count] = node;
    count += sums.fresh[node];
    sums.sum[node] = 1;
    rbamg_drain(sums, count, out.column + next, out.value + next);
    rbamg_sort_row(count, out.column + next, out.value + next);
    out.start[node + 1] = next += count;
  }
  return true;
}

/* Collective. I - T for the nodes. */
static bool condense(rbamg_pool *scratch, const rbamg_propagator *like, int size,
                     rbamg_sparse *nodal) {
  const int nodes = like->A->local.rows / size;
  const size_t entries = rbamg_csr_entries(&like->A->local);
  condenser work = {.like = like, .size = size};
  if (!connect_nodes(scratch, &like->A->columns, size, &nodal->columns, &work.node_of)) {
    return false;
  }
  for (int thread = 0; thread < rbamg_threads_for(nodes); thread++) {
    work.sums[thread] = rbamg_accumulator_for(scratch, &nodal->columns);
  }
  rbamg_build_csr(scratch, nodes, entries + nodes, entries / size, write_nodal_rows, &work,
                  &nodal->local);
  return rbamg_agree(scratch);
}

static const bool *wholly_flagged(rbamg_pool *pool, int rows, int size, const bool *flags) {
  bool *of_nodes = flags ? RBAMG_NEW(pool, bool, rows / size) : NULL;
  for (int i = 0; of_nodes && i < rows; i++) {
    of_nodes[i / size] = flags[i] && (i % size == 0 || of_nodes[i / size]);
  }
  return of_nodes;
}

bool rbamg_split_nodes(rbamg_pool *pool, const rbamg_propagator *like, int size,
                       const rbamg_splitting_settings *settings, rbamg_splitting *splitting) {
  const int rows = like->A->local.rows;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  signed char *is_coarse = RBAMG_NEW(&scratch, signed char, rows);
  rbamg_splitting_settings for_nodes = *settings;
  for_nodes.left_out = wholly_flagged(&scratch, rows, size, settings->left_out);
  rbamg_sparse nodal = {0};
  rbamg_propagator T;
  rbamg_splitting of_nodes;
  if (!condense(&scratch, like, size, &nodal) || !rbamg_propagator_create(&scratch, &nodal, &T)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  T.guarded = like->guarded;
  T.stretch_mark = like->stretch_mark;
  if (!rbamg_split(&scratch, &T, &for_nodes, &of_nodes)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int i = 0, node = 0; i < rows; i++) {
    node += i == (node + 1) * size;
    is_coarse[i] = of_nodes.kind[node];
  }
  return rbamg_pool_close_after(
      &scratch, rbamg_splitting_from_flags(pool, &like->A->columns, is_coarse, splitting));
}
