#include "core/loops/node_packing_loops.h"

#include "core/block_relaxation.h"
#include "kernels/prefetch.h"

/* Rounding may change what a sweep does to an unknown by this share. It is reached where a block is
 * nearly singular and its neighbours are as large. Ten times as much costs iterations. */
#define LARGEST_LOSS 0.03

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

RBAMG_INLINE rbamg_doubles lanes_at(const double *const *value, size_t k) {
  return (rbamg_doubles){value[0][k], value[1][k], value[2][k], value[3][k]};
}

RBAMG_INLINE rbamg_doubles without_lane(rbamg_doubles lanes, uint32_t lane) {
  return (rbamg_doubles){lane == 0 ? 0 : lanes[0], lane == 1 ? 0 : lanes[1],
                         lane == 2 ? 0 : lanes[2], lane == 3 ? 0 : lanes[3]};
}

/* Unlike a point's diagonal, the block does not take up the rounding of its row: it would lose its
 * symmetry, which costs CG iterations. */
RBAMG_INLINE void split_bundle(uint32_t size, uint32_t width, const rbamg_node_packing *work,
                               bundle at, rbamg_merged_rows merged, rbamg_row upcoming,
                               double *lost, writer *lower, writer *upper) {
  const double *value[RBAMG_LANES];
  for (int r = 0; r < RBAMG_LANES; r++) {
    value[r] = merged.value + merged.stride * (r < at.rows ? r : 0);
  }
  const size_t lanes = (size_t)rbamg_lanes_of_bundle((int)size);
  const uint32_t rows = (uint32_t)work->relaxation->A->local.rows;
  const rbamg_nodes *nodes = work->relaxation->blocks->nodes;
  const bool singular = nodes->singular[at.node / size];
  const int *visit = work->visit;
  const uint32_t *turn = work->plan->turn;
  const int own = visit[at.node];
  memset(lost, 0, size * sizeof(rbamg_doubles));
  for (size_t k = 0; k < merged.length; k += width) {
    const uint32_t j = (uint32_t)merged.column[k];
    const bool within = j - at.node < size;
    if (j >= rows || (within && !singular)) {
      continue;
    }
    const size_t first_equation = width == size ? 0 : (size_t)nodes->equation[j];
    for (uint32_t c = 0; c < width; c++) {
      RBAMG_PREFETCH(upcoming.column, sizeof(int) * lanes * (k + c));
      RBAMG_PREFETCH(upcoming.value, sizeof(double) * lanes * (k + c));
      rbamg_doubles exact = at.scale * lanes_at(value, k + c);
      if (__builtin_expect(within, 0)) {
        exact = without_lane(exact, j + c - at.first);
      }
      const rbamg_floats rounded = __builtin_convertvector(exact, rbamg_floats);
      const rbamg_doubles excess = rbamg_widen((const float *)&rounded) - exact;
      add(lost, first_equation + c, magnitudes(excess));
      memcpy(lower->value + lanes * (width * lower->steps + c), &rounded, sizeof rounded);
      memcpy(upper->value + lanes * (width * upper->steps + c), &rounded, sizeof rounded);
    }
    lower->column[lower->steps] = upper->column[upper->steps] = rbamg_position(turn[j]);
    lower->steps += visit[j] < own;
    upper->steps += visit[j] >= own;
  }
}

/* Writes the weights of the bundle's rows, and those columns of its block. The node is slice s. */
RBAMG_INLINE bool write_block(size_t size, const rbamg_node_packing *work, bundle at, size_t s,
                              const double *lost) {
  const rbamg_block_relaxation *relaxation = work->relaxation->blocks;
  const double *inverse = rbamg_inverse_block(relaxation->nodes, at.node);
  const bool singular = relaxation->nodes->singular[at.node / size];
  const float weight = (float)relaxation->weight[at.node / size];
  double *block = work->nodes->blocks + size * size * s;
  bool fits = true;
  for (int lane = 0; lane < at.rows; lane++) {
    const size_t r = (size_t)(at.first - at.node) + lane;
    const double factor = weight / -at.scale[lane];
    work->nodes->weight[size * s + r] = singular && inverse[r * size + r] == 0 ? 0 : weight;
    for (size_t c = 0; c < size; c++) {
      block[r * size + c] = factor * inverse[c * size + r];
      fits &= fabs(block[r * size + c]) * lost[RBAMG_LANES * c + lane] <= LARGEST_LOSS;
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
  const int node = packing->relaxation->order[(size_t)size * (b / bundles)];
  const int within = b % bundles * lanes;
  const int rows = size - within < lanes ? size - within : lanes;
  const uint16_t *scale = packing->scale + node + within;
  return (bundle){node,
                  node + within,
                  rows,
                  {lane_scale(scale, rows, 0), lane_scale(scale, rows, 1),
                   lane_scale(scale, rows, 2), lane_scale(scale, rows, 3)}};
}

RBAMG_INLINE bool write_range(int size, bool wide, const rbamg_node_packing *packing, int first,
                              int end, int thread, const rbamg_row_store *stores) {
  enum { BUNDLES_AHEAD = 4 };
  const uint32_t width = wide ? (uint32_t)rbamg_lanes_of_bundle(size) : 1;
  const rbamg_csr *A = &packing->relaxation->A->local;
  const rbamg_bundle_draft draft = packing->drafts[thread];
  writer lower = {stores[0].items[0], stores[0].items[1], 0};
  writer upper = {stores[1].items[0], stores[1].items[1], 0};
  for (int b = first; b < end; b++) {
    const bundle at = bundle_of(size, packing, b);
    const int later = end - b > BUNDLES_AHEAD ? b + BUNDLES_AHEAD : b;
    const rbamg_merged_rows merged = rbamg_merge_rows(A, at.first, at.rows, width, draft.room);
    const size_t fuller = lower.steps > upper.steps ? lower.steps : upper.steps;
    if (fuller + merged.length / width + RBAMG_SPARE_STEPS > stores[0].capacity) {
      return false;
    }
    split_bundle((uint32_t)size, width, packing, at, merged,
                 rbamg_row_of(A, bundle_of(size, packing, later).first), draft.lost, &lower,
                 &upper);
    if (!write_block((size_t)size, packing, at, (size_t)(b / rbamg_bundles_of_node(size)),
                     draft.lost)) {
      return false;
    }
    stores[0].short_start[b + 1] = (uint32_t)lower.steps;
    stores[1].short_start[b + 1] = (uint32_t)upper.steps;
  }
  return true;
}

RBAMG_WITH_FMA_CLONE static bool write_bundles(const rbamg_node_packing *packing, int first,
                                               int end, int thread, const rbamg_row_store *stores) {
  const int size = packing->nodes->size;
  return packing->nodes->width > 1
             ? RBAMG_WITH_NODE_SIZE(size, write_range, true, packing, first, end, thread, stores)
             : RBAMG_WITH_NODE_SIZE(size, write_range, false, packing, first, end, thread, stores);
}

bool rbamg_write_bundles(void *packing, int first, int end, int thread,
                         const rbamg_row_store *stores) {
  return write_bundles(packing, first, end, thread, stores);
}
