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
  RBAMG_PREFETCH(M->start + b, way * LISTS_AHEAD);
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

/* Bundle b of a node. */
typedef struct {
  int index;       /* among all bundles */
  int first, rows; /* within the node */
  int lanes;
} bundle;

RBAMG_INLINE bundle bundle_of(int s, int size, int lanes, int b) {
  const int left = size - b * lanes;
  return (bundle){s * rbamg_bundles_of_node(size) + b, b * lanes, left < lanes ? left : lanes,
                  lanes};
}

/* The next node may belong to another thread, so these two touch only the bundle's own rows. */
RBAMG_INLINE rbamg_doubles load_rows(const double *of_node, bundle at) {
  const double *from = of_node + at.first;
  return (rbamg_doubles){from[0], at.rows > 1 ? from[1] : 0, at.rows > 2 ? from[2] : 0,
                         at.rows > 3 ? from[3] : 0};
}

RBAMG_INLINE void store_rows(double *of_node, bundle at, rbamg_doubles lanes) {
  for (int lane = 0; lane < RBAMG_LANES; lane++) {
    if (lane < at.rows) {
      of_node[at.first + lane] = lanes[lane];
    }
  }
}

RBAMG_INLINE rbamg_doubles block_terms(const double *block, int size, bundle at, const double *x) {
  rbamg_doubles sums = {0};
  for (int c = 0; c < size; c++) {
    sums += rbamg_load(block + (size_t)c * size + at.first) * x[c];
  }
  return sums;
}

RBAMG_INLINE const double *blocks_of(const rbamg_packed_nodes *nodes, int s, int size, int way) {
  enum { DOUBLES_IN_LINE = 8 };
  const double *blocks = nodes->blocks + 2 * (size_t)size * size * s;
  for (int k = 0; k < 2 * size * size; k += DOUBLES_IN_LINE) {
    RBAMG_PREFETCH(blocks + k, way * BLOCKS_AHEAD);
  }
  return blocks;
}

/* Adds the terms of the upper part and of the diagonal block. */
RBAMG_INLINE rbamg_doubles completed(const rbamg_packed_level *level, int size, int way, bundle at,
                                     const double *diagonal, const double *x, rbamg_doubles below) {
  return below + bundle_terms(&level->nodes.upper, at.index, (size_t)at.lanes, way, level->x) -
         block_terms(diagonal, size, at, x);
}

RBAMG_INLINE void sweep(const rbamg_packed_level *level, int size, int lanes, const int *bounds,
                        rbamg_sweep_kind kind, double *residual, double *work) {
  const int way = kind == RBAMG_BACKWARD_SWEEP ? -1 : 1;
  const int bundles = rbamg_bundles_of_node(size);
  double in_registers[RBAMG_LANES];
  double *defect = bundles == 1 ? in_registers : work;
  for (int left = bounds[1] - bounds[0], s = way > 0 ? bounds[0] : bounds[1] - 1; left > 0;
       left--, s += way) {
    const int first = level->plan.first[s];
    const double *diagonal = blocks_of(&level->nodes, s, size, way);
    double *x = level->x + first;
    RBAMG_PREFETCH(level->plan.first + s, way * LISTS_AHEAD);
    RBAMG_PREFETCH(x, way * VECTOR_AHEAD);
    RBAMG_PREFETCH(level->b + first, way * VECTOR_AHEAD);
    for (int b = 0; b < bundles; b++) {
      const bundle at = bundle_of(s, size, lanes, b);
      const rbamg_doubles below =
          rbamg_load(level->b + first + at.first) +
          bundle_terms(&level->nodes.lower, at.index, (size_t)at.lanes, way, level->x);
      if (way > 0) {
        RBAMG_PREFETCH(residual + first, VECTOR_AHEAD);
        store_rows(residual + first, at, below);
      }
      rbamg_store(defect + at.first, kind == RBAMG_SWEEP_FROM_ZERO
                                         ? below
                                         : completed(level, size, way, at, diagonal, x, below));
    }
    for (int b = 0; b < bundles; b++) {
      const bundle at = bundle_of(s, size, lanes, b);
      const rbamg_doubles step = block_terms(diagonal + (size_t)size * size, size, at, defect);
      store_rows(x, at, kind == RBAMG_SWEEP_FROM_ZERO ? step : load_rows(x, at) + step);
    }
  }
}

#define WITH_CONSTANT(size, loop, level, ...)                                                      \
  loop(level, size, rbamg_lanes_of_bundle(size), __VA_ARGS__)

#define WITH_FULL_LANES(size, loop, level, ...) loop(level, size, RBAMG_LANES, __VA_ARGS__)

/* Each usual size gets a loop of its own. All others fill the lanes of their bundles. */
#define WITH_NODE_SIZE(size, ...)                                                                  \
  ((size) == 2   ? WITH_CONSTANT(2, __VA_ARGS__)                                                   \
   : (size) == 3 ? WITH_CONSTANT(3, __VA_ARGS__)                                                   \
   : (size) == 4 ? WITH_CONSTANT(4, __VA_ARGS__)                                                   \
   : (size) == 5 ? WITH_CONSTANT(5, __VA_ARGS__)                                                   \
   : (size) == 6 ? WITH_CONSTANT(6, __VA_ARGS__)                                                   \
   : (size) == 9 ? WITH_CONSTANT(9, __VA_ARGS__)                                                   \
                 : WITH_FULL_LANES(size, __VA_ARGS__))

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

RBAMG_INLINE void complete_nodes(const rbamg_packed_level *level, int size, int lanes,
                                 rbamg_part part, double *residual) {
  for (int s = part.first; s < part.end; s++) {
    const double *diagonal = blocks_of(&level->nodes, s, size, 1);
    const double *x = level->x + level->plan.first[s];
    double *of_node = residual + level->plan.first[s];
    for (int b = 0; b < rbamg_bundles_of_node(size); b++) {
      const bundle at = bundle_of(s, size, lanes, b);
      store_rows(of_node, at, completed(level, size, 1, at, diagonal, x, load_rows(of_node, at)));
    }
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
