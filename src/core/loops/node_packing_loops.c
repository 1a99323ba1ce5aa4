#include "core/loops/node_packing_loops.h"

#include "core/block_relaxation.h"
#include "kernels/prefetch.h"

/* Rounding may change what a sweep does to an unknown by this share. It is reached where a block is
 * nearly singular and its neighbours are as large. */
#define LARGEST_LOSS 1e-3

/* Up to four rows of the node that starts at row `node`. */
typedef struct {
  int node, first, rows;
  rbamg_doubles scale; /* negated; zero in the lanes without a row */
} bundle;

typedef struct {
  int *column;
  float *value;
  size_t steps;
} writer;

RBAMG_INLINE void add(double *sums, size_t item, rbamg_doubles term) {
  rbamg_store(sums + RBAMG_LANES * item, rbamg_load(sums + RBAMG_LANES * item) + term);
}

RBAMG_INLINE rbamg_doubles magnitudes(rbamg_doubles lanes) {
  typedef uint64_t bits __attribute__((vector_size(sizeof lanes)));
  return (rbamg_doubles)((bits)lanes & (uint64_t)INT64_MAX);
}

/* Unlike a point's diagonal, the block does not take up the rounding of its row: it would lose its
 * symmetry, which costs CG iterations. */
RBAMG_INLINE void split_bundle(uint32_t size, const rbamg_node_packing *work, bundle at,
                               rbamg_bundle_draft draft, rbamg_row upcoming, writer *lower,
                               writer *upper) {
  const rbamg_merged_rows merged =
      rbamg_merge_rows(&work->relaxation->A->local, at.first, at.rows, draft.room);
  const double *value[RBAMG_LANES];
  for (int r = 0; r < RBAMG_LANES; r++) {
    value[r] = merged.value + merged.stride * (r < at.rows ? r : 0);
  }
  const size_t lanes = (size_t)rbamg_lanes_of_bundle((int)size);
  const uint32_t rows = (uint32_t)work->relaxation->A->local.rows;
  const int *visit = work->visit;
  const int own = visit[at.node];
  const int *equation = work->relaxation->blocks->nodes->equation;
  memset(draft.diagonal, 0, size * sizeof(rbamg_doubles));
  memset(draft.lost, 0, size * sizeof(rbamg_doubles));
  for (size_t k = 0; k < merged.length; k++) {
    const uint32_t j = (uint32_t)merged.column[k];
    const rbamg_doubles exact =
        at.scale * (rbamg_doubles){value[0][k], value[1][k], value[2][k], value[3][k]};
    RBAMG_PREFETCH(upcoming.column, sizeof(int) * lanes * k);
    RBAMG_PREFETCH(upcoming.value, sizeof(double) * lanes * k);
    if (j - at.node < size) {
      add(draft.diagonal, j - at.node, -exact);
    } else if (j < rows) {
      const rbamg_floats rounded = __builtin_convertvector(exact, rbamg_floats);
      const rbamg_doubles excess = rbamg_widen((const float *)&rounded) - exact;
      add(draft.lost, equation[j], magnitudes(excess));
      lower->column[lower->steps] = upper->column[upper->steps] = (int)j;
      memcpy(lower->value + lanes * lower->steps, &rounded, sizeof rounded);
      memcpy(upper->value + lanes * upper->steps, &rounded, sizeof rounded);
      lower->steps += visit[j] < own;
      upper->steps += visit[j] > own;
    }
  }
}

/* Writes the bundle's rows of the diagonal block, and those columns of M. */
RBAMG_INLINE bool write_blocks(size_t size, const rbamg_node_packing *work, bundle at,
                               rbamg_bundle_draft draft, double *blocks) {
  const rbamg_block_relaxation *relaxation = work->relaxation->blocks;
  const double *inverse = rbamg_inverse_block(relaxation->nodes, at.node);
  const double weight = relaxation->weight[at.node / size];
  bool fits = true;
  for (int lane = 0; lane < at.rows; lane++) {
    const size_t r = (size_t)(at.first - at.node) + lane;
    for (size_t c = 0; c < size; c++) {
      const double of_M = weight * inverse[c * size + r] / -at.scale[lane];
      blocks[c * size + r] = draft.diagonal[RBAMG_LANES * c + lane];
      blocks[(size + r) * size + c] = of_M;
      fits &= fabs(of_M) * draft.lost[RBAMG_LANES * c + lane] <= LARGEST_LOSS;
    }
  }
  return fits;
}

RBAMG_INLINE double lane_scale(const uint16_t *scale, int rows, int lane) {
  return lane < rows ? -rbamg_packed_scale(scale[lane]) : 0;
}

RBAMG_INLINE bundle bundle_of(int size, const rbamg_node_packing *packing, int b) {
  const int bundles = rbamg_bundles_of_node(size);
  const int lanes = rbamg_lanes_of_bundle(size);
  const int node = packing->plan->first[b / bundles];
  const int within = b % bundles * lanes;
  const int rows = size - within < lanes ? size - within : lanes;
  const uint16_t *scale = packing->scale + node + within;
  return (bundle){node,
                  node + within,
                  rows,
                  {lane_scale(scale, rows, 0), lane_scale(scale, rows, 1),
                   lane_scale(scale, rows, 2), lane_scale(scale, rows, 3)}};
}

RBAMG_INLINE bool write_range(int size, const rbamg_node_packing *packing, int first, int end,
                              int thread, const rbamg_row_store *stores) {
  enum { BUNDLES_AHEAD = 4 };
  const rbamg_bundle_draft draft = packing->drafts[thread];
  writer lower = {stores[0].items[0], stores[0].items[1], 0};
  writer upper = {stores[1].items[0], stores[1].items[1], 0};
  bool fits = true;
  for (int b = first; b < end; b++) {
    const bundle at = bundle_of(size, packing, b);
    const int later =
        bundle_of(size, packing, end - b > BUNDLES_AHEAD ? b + BUNDLES_AHEAD : b).first;
    split_bundle((uint32_t)size, packing, at, draft,
                 rbamg_row_of(&packing->relaxation->A->local, later), &lower, &upper);
    fits &= write_blocks((size_t)size, packing, at, draft,
                         packing->nodes->blocks +
                             2 * (size_t)size * size * (b / rbamg_bundles_of_node(size)));
    stores[0].short_start[b + 1] = (uint32_t)lower.steps;
    stores[1].short_start[b + 1] = (uint32_t)upper.steps;
  }
  return fits;
}

RBAMG_WITH_FMA_CLONE static bool write_bundles(const rbamg_node_packing *packing, int first,
                                               int end, int thread, const rbamg_row_store *stores) {
  return RBAMG_WITH_NODE_SIZE(packing->nodes->size, write_range, packing, first, end, thread,
                              stores);
}

bool rbamg_write_bundles(void *packing, int first, int end, int thread,
                         const rbamg_row_store *stores) {
  return write_bundles(packing, first, end, thread, stores);
}
