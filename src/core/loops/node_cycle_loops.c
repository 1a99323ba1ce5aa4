#include "core/loops/node_cycle_loops.h"

#include "core/loops/lanes.h"
#include "kernels/prefetch.h"

/* In bytes. Later nodes read the entries of x just past this one's. */
enum {
  VALUES_AHEAD = 8192,
  COLUMNS_AHEAD = 2048,
  BLOCKS_AHEAD = 3072,
  VECTOR_AHEAD = 1024,
  NEIGHBOURS_AHEAD = 256,
  LISTS_AHEAD = 256
};

/* Bundle b times x. Lanes beyond the bundle's hold the next step's values, and are not used. */
RBAMG_INLINE rbamg_doubles bundle_terms(const rbamg_bundles *M, int b, size_t lanes, int way,
                                        const double *x) {
  const int *j = M->column + M->start[b];
  const int *end = M->column + M->start[b + 1];
  const float *value = M->value + lanes * M->start[b];
  RBAMG_PREFETCH(j, way * COLUMNS_AHEAD);
  rbamg_doubles even = {0}, odd = {0};
  for (; end - j >= 4; j += 4, value += 4 * lanes) {
    RBAMG_PREFETCH(value, way * VALUES_AHEAD);
    RBAMG_PREFETCH(j, way * COLUMNS_AHEAD);
    RBAMG_PREFETCH(x + *j, way * NEIGHBOURS_AHEAD);
    even += rbamg_widen(value) * x[j[0]] + rbamg_widen(value + lanes) * x[j[1]];
    odd += rbamg_widen(value + 2 * lanes) * x[j[2]] + rbamg_widen(value + 3 * lanes) * x[j[3]];
  }
  for (; j < end; j++, value += lanes) {
    RBAMG_PREFETCH(value, way * VALUES_AHEAD);
    RBAMG_PREFETCH(x + *j, way * NEIGHBOURS_AHEAD);
    even += rbamg_widen(value) * x[*j];
  }
  return even + odd;
}

/* sums = start + M x, for the rows of node s. */
RBAMG_INLINE void add_terms(const rbamg_bundles *M, int s, int size, int way, const double *x,
                            const double *start, double *sums) {
  const int bundles = rbamg_bundles_of_node(size);
  const int lanes = rbamg_lanes_of_bundle(size);
  RBAMG_PREFETCH(M->start + (size_t)s * bundles, way * LISTS_AHEAD);
  for (int b = 0, r = 0; b < bundles; b++) {
    const rbamg_doubles terms = bundle_terms(M, s * bundles + b, (size_t)lanes, way, x);
    for (int lane = 0; lane < lanes && r < size; lane++, r++) {
      sums[r] = start[r] + terms[lane];
    }
  }
}

RBAMG_INLINE double block_row_dot(const double *block, int r, int size, const double *x) {
  double sum = 0;
  for (int c = 0; c < size; c++) {
    sum += block[r * size + c] * x[c];
  }
  return sum;
}

RBAMG_INLINE const double *blocks_of(const rbamg_packed_nodes *nodes, int s, int size, int way) {
  enum { DOUBLES_IN_LINE = 8 };
  const double *blocks = nodes->blocks + 2 * (size_t)size * size * s;
  for (int k = 0; k < 2 * size * size; k += DOUBLES_IN_LINE) {
    RBAMG_PREFETCH(blocks + k, way * BLOCKS_AHEAD);
  }
  return blocks;
}

/* residual = below + the terms of the upper part and of the diagonal block. */
RBAMG_INLINE void complete(const rbamg_packed_level *level, int s, int size, int way,
                           const double *below, double *residual) {
  const double *diagonal = blocks_of(&level->nodes, s, size, way);
  add_terms(&level->nodes.upper, s, size, way, level->x, below, residual);
  for (int r = 0; r < size; r++) {
    residual[r] -= block_row_dot(diagonal, r, size, level->x + level->plan.first[s]);
  }
}

RBAMG_INLINE void sweep(const rbamg_packed_level *level, int size, const int *bounds,
                        rbamg_sweep_kind kind, double *residual, double *work) {
  const int way = kind == RBAMG_BACKWARD_SWEEP ? -1 : 1;
  for (int left = bounds[1] - bounds[0], s = way > 0 ? bounds[0] : bounds[1] - 1; left > 0;
       left--, s += way) {
    const int first = level->plan.first[s];
    const double *M = blocks_of(&level->nodes, s, size, way) + (size_t)size * size;
    double *below = way > 0 ? residual + first : work;
    double *x = level->x + first;
    RBAMG_PREFETCH(level->plan.first + s, way * LISTS_AHEAD);
    RBAMG_PREFETCH(x, way * VECTOR_AHEAD);
    RBAMG_PREFETCH(level->b + first, way * VECTOR_AHEAD);
    if (way > 0) {
      RBAMG_PREFETCH(below, VECTOR_AHEAD);
    }
    add_terms(&level->nodes.lower, s, size, way, level->x, level->b + first, below);
    if (kind != RBAMG_SWEEP_FROM_ZERO) {
      complete(level, s, size, way, below, work);
    }
    for (int r = 0; r < size; r++) {
      x[r] = kind == RBAMG_SWEEP_FROM_ZERO ? block_row_dot(M, r, size, below)
                                           : x[r] + block_row_dot(M, r, size, work);
    }
  }
}

/* Each usual size gets a loop of its own. */
#define WITH_NODE_SIZE(size, loop, level, ...)                                                     \
  ((size) == 2   ? loop(level, 2, __VA_ARGS__)                                                     \
   : (size) == 3 ? loop(level, 3, __VA_ARGS__)                                                     \
   : (size) == 4 ? loop(level, 4, __VA_ARGS__)                                                     \
                 : loop(level, size, __VA_ARGS__))

typedef struct {
  const rbamg_packed_level *level;
  rbamg_sweep_kind kind;
  double *residual;
} node_sweep;

RBAMG_WITH_FMA_CLONE static void relax_run(void *context, const int *bounds, int thread) {
  const node_sweep at = *(const node_sweep *)context;
  const int size = at.level->nodes.size;
  double *work = at.residual + at.level->rows + (size_t)thread * rbamg_work_of_thread(size);
  WITH_NODE_SIZE(size, sweep, at.level, bounds, at.kind, at.residual, work);
}

void rbamg_sweep_nodes(const rbamg_packed_level *level, rbamg_half half, rbamg_sweep_kind kind,
                       double *residual) {
  rbamg_for_runs(&level->plan.runs, half, kind == RBAMG_BACKWARD_SWEEP,
                 rbamg_threads_for(level->rows), relax_run, &(node_sweep){level, kind, residual});
}

RBAMG_INLINE void complete_nodes(const rbamg_packed_level *level, int size, rbamg_part part,
                                 double *residual) {
  for (int s = part.first; s < part.end; s++) {
    double *of_node = residual + level->plan.first[s];
    complete(level, s, size, 1, of_node, of_node);
  }
}

typedef struct {
  const rbamg_packed_level *level;
  double *residual;
} completion;

RBAMG_WITH_FMA_CLONE static void complete_part(void *context, rbamg_part part) {
  const completion *work = context;
  WITH_NODE_SIZE(work->level->nodes.size, complete_nodes, work->level, part, work->residual);
}

void rbamg_complete_node_residual(const rbamg_packed_level *level, double *residual) {
  rbamg_for_parts(level->plan.slices, complete_part, &(completion){level, residual});
}
