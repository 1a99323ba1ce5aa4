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

/* What the compiler is told of a level. */
typedef struct {
  int size, lanes;
  bool wide;
} shape;

/* The steps of one bundle. Lanes beyond its own hold the next column's values, and are not used.
 * A backward sweep starts just past the last step, so that it reads memory in one direction. */
typedef struct {
  const int *j, *end;
  const float *value;
} steps;

RBAMG_INLINE rbamg_doubles column_term(steps at, ptrdiff_t k, ptrdiff_t lanes, ptrdiff_t way,
                                       const double *x) {
  const ptrdiff_t step = way > 0 ? k : -1 - k;
  return rbamg_widen(at.value + lanes * step) * x[at.j[step]];
}

RBAMG_INLINE rbamg_doubles narrow_terms(steps at, ptrdiff_t lanes, ptrdiff_t way, const double *x) {
  rbamg_doubles even = {0}, odd = {0};
  for (; way * (at.end - at.j) >= 4; at.j += 4 * way, at.value += 4 * way * lanes) {
    RBAMG_PREFETCH(at.value, way * VALUES_AHEAD);
    RBAMG_PREFETCH(at.j, way * COLUMNS_AHEAD);
    RBAMG_PREFETCH(x + at.j[-(way < 0)], way * NEIGHBOURS_AHEAD);
    even += column_term(at, 0, lanes, way, x) + column_term(at, 1, lanes, way, x);
    odd += column_term(at, 2, lanes, way, x) + column_term(at, 3, lanes, way, x);
  }
  for (; at.j != at.end; at.j += way, at.value += way * lanes) {
    RBAMG_PREFETCH(at.value, way * VALUES_AHEAD);
    RBAMG_PREFETCH(x + at.j[-(way < 0)], way * NEIGHBOURS_AHEAD);
    even += column_term(at, 0, lanes, way, x);
  }
  return even + odd;
}

RBAMG_INLINE rbamg_doubles tile_term(const float *value, ptrdiff_t lanes, const double *x) {
  /* Two columns of two rows fill one vector. */
  if (lanes == 2) {
    return rbamg_widen(value) * (rbamg_doubles){x[0], x[0], x[1], x[1]};
  }
  rbamg_doubles term = rbamg_widen(value) * x[0];
  for (ptrdiff_t c = 1; c < lanes; c++) {
    term += rbamg_widen(value + c * lanes) * x[c];
  }
  return term;
}

RBAMG_INLINE rbamg_doubles wide_terms(steps at, ptrdiff_t lanes, ptrdiff_t way, const double *x) {
  rbamg_doubles sum = {0};
  for (; at.j != at.end; at.j += way, at.value += way * lanes * lanes) {
    const double *from = x + at.j[-(way < 0)];
    RBAMG_PREFETCH(at.value, way * VALUES_AHEAD);
    RBAMG_PREFETCH(from, way * NEIGHBOURS_AHEAD);
    sum += tile_term(at.value - (way < 0) * lanes * lanes, lanes, from);
  }
  return lanes == 2 ? sum + (rbamg_doubles){sum[2], sum[3], sum[0], sum[1]} : sum;
}

/* Bundle b times x. */
RBAMG_INLINE rbamg_doubles bundle_terms(shape of, const rbamg_bundles *M, size_t b, ptrdiff_t way,
                                        const double *x) {
  const ptrdiff_t lanes = of.lanes;
  const ptrdiff_t first = M->start[b + (way < 0)];
  const steps at = {M->column + first, M->column + M->start[b + (way > 0)],
                    M->value + lanes * (of.wide ? lanes : 1) * first};
  RBAMG_PREFETCH(M->start + b, way * LISTS_AHEAD);
  RBAMG_PREFETCH(at.j, way * COLUMNS_AHEAD);
  return of.wide ? wide_terms(at, lanes, way, x) : narrow_terms(at, lanes, way, x);
}

/* Bundle b of a node. */
typedef struct {
  size_t index;    /* among all bundles */
  int first, rows; /* within the node */
} bundle;

RBAMG_INLINE bundle bundle_of(shape of, ptrdiff_t s, int b) {
  const int left = of.size - b * of.lanes;
  return (bundle){(size_t)s * rbamg_bundles_of_node(of.size) + b, b * of.lanes,
                  left < of.lanes ? left : of.lanes};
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
  rbamg_doubles sums = rbamg_load(block + at.first) * x[0];
  for (int c = 1; c < size; c++) {
    sums += rbamg_load(block + (size_t)c * size + at.first) * x[c];
  }
  return sums;
}

RBAMG_INLINE const double *block_of(const rbamg_packed_nodes *nodes, ptrdiff_t s, int size,
                                    int way) {
  enum { DOUBLES_IN_LINE = 8 };
  const double *block = nodes->blocks + (size_t)size * size * s;
  for (int k = 0; k < size * size; k += DOUBLES_IN_LINE) {
    RBAMG_PREFETCH(block + k, way * BLOCKS_AHEAD);
  }
  return block;
}

typedef struct {
  const rbamg_packed_level *level;
  rbamg_sweep_kind kind;
  bool last;
  double *residual;
} node_sweep;

RBAMG_INLINE void sweep(shape of, rbamg_sweep_kind kind, const node_sweep *job, const int *bounds,
                        double *work) {
  const int way = kind == RBAMG_BACKWARD_SWEEP ? -1 : 1;
  const bool from_zero = kind == RBAMG_SWEEP_FROM_ZERO;
  const int bundles = rbamg_bundles_of_node(of.size);
  const rbamg_packed_nodes nodes = job->level->nodes;
  const int *positions = job->level->plan.first;
  const double *all_b = job->level->b;
  double *all_x = job->level->x;
  double in_registers[RBAMG_LANES];
  double *totals = bundles == 1 ? in_registers : work;
  const ptrdiff_t end = way > 0 ? bounds[1] : bounds[0] - 1;
  for (ptrdiff_t s = way > 0 ? bounds[0] : bounds[1] - 1; s != end; s += way) {
    const double *block = block_of(&nodes, s, of.size, way);
    const float *weights = nodes.weight + of.size * s;
    const double *rhs = all_b + positions[s];
    double *x = all_x + positions[s];
    double *residual = job->residual + positions[s];
    RBAMG_PREFETCH(positions + s, way * LISTS_AHEAD);
    RBAMG_PREFETCH(weights, way * VECTOR_AHEAD);
    RBAMG_PREFETCH(x, way * VECTOR_AHEAD);
    RBAMG_PREFETCH(rhs, way * VECTOR_AHEAD);
    for (int b = 0; b < bundles; b++) {
      const bundle at = bundle_of(of, s, way > 0 ? b : bundles - 1 - b);
      const rbamg_doubles below =
          rbamg_load(rhs + at.first) + bundle_terms(of, &nodes.lower, at.index, way, all_x);
      const rbamg_doubles total =
          from_zero ? below : below + bundle_terms(of, &nodes.upper, at.index, way, all_x);
      store_rows(totals, at, total);
      if (way > 0) {
        const rbamg_doubles weight = rbamg_widen(weights + at.first);
        const rbamg_doubles of_diagonal =
            from_zero ? weight * total : weight * total + (1 - weight) * load_rows(residual, at);
        RBAMG_PREFETCH(residual, VECTOR_AHEAD);
        store_rows(residual, at, job->last ? below - of_diagonal : of_diagonal);
      }
    }
    for (int b = 0; b < bundles; b++) {
      const bundle at = bundle_of(of, s, b);
      const rbamg_doubles solved = block_terms(block, of.size, at, totals);
      store_rows(x, at,
                 from_zero ? solved
                           : solved + (1 - rbamg_widen(weights + at.first)) * load_rows(x, at));
    }
  }
}

RBAMG_INLINE void sweep_of_any_kind(shape of, const node_sweep *job, const int *bounds,
                                    double *work) {
  if (job->kind == RBAMG_SWEEP_FROM_ZERO) {
    sweep(of, RBAMG_SWEEP_FROM_ZERO, job, bounds, work);
  } else if (job->kind == RBAMG_FORWARD_SWEEP) {
    sweep(of, RBAMG_FORWARD_SWEEP, job, bounds, work);
  } else {
    sweep(of, RBAMG_BACKWARD_SWEEP, job, bounds, work);
  }
}

#define WITH_WIDTH(nodes, size, lanes, loop, ...)                                                  \
  ((nodes).width > 1 ? loop((shape){size, lanes, true}, __VA_ARGS__)                               \
                     : loop((shape){size, lanes, false}, __VA_ARGS__))

#define WITH_SIZE(nodes, size, ...)                                                                \
  WITH_WIDTH(nodes, size, rbamg_lanes_of_bundle(size), __VA_ARGS__)

/* Each usual size gets a loop of its own. All others fill the lanes of their bundles. */
#define WITH_SHAPE(nodes, ...)                                                                     \
  ((nodes).size == 2   ? WITH_SIZE(nodes, 2, __VA_ARGS__)                                          \
   : (nodes).size == 3 ? WITH_SIZE(nodes, 3, __VA_ARGS__)                                          \
   : (nodes).size == 4 ? WITH_SIZE(nodes, 4, __VA_ARGS__)                                          \
   : (nodes).size == 5 ? WITH_SIZE(nodes, 5, __VA_ARGS__)                                          \
   : (nodes).size == 6 ? WITH_SIZE(nodes, 6, __VA_ARGS__)                                          \
   : (nodes).size == 9 ? WITH_SIZE(nodes, 9, __VA_ARGS__)                                          \
                       : WITH_WIDTH(nodes, (nodes).size, RBAMG_LANES, __VA_ARGS__))

RBAMG_WITH_FMA_CLONE static void relax_run(void *context, const int *bounds, int thread) {
  const node_sweep job = *(const node_sweep *)context;
  const rbamg_packed_level *level = job.level;
  double *work =
      job.residual + level->rows + (size_t)thread * rbamg_work_of_thread(level->nodes.size);
  WITH_SHAPE(level->nodes, sweep_of_any_kind, &job, bounds, work);
}

void rbamg_sweep_nodes(const rbamg_packed_level *level, rbamg_half half, rbamg_sweep_kind kind,
                       bool last, double *residual) {
  rbamg_for_runs(&level->plan.runs, half, kind == RBAMG_BACKWARD_SWEEP,
                 rbamg_threads_for(level->rows), relax_run,
                 &(node_sweep){level, kind, last, residual});
}

RBAMG_INLINE void complete_nodes(shape of, const rbamg_packed_level *level, rbamg_part part,
                                 double *residual) {
  const rbamg_bundles upper = level->nodes.upper;
  for (ptrdiff_t s = part.first; s < part.end; s++) {
    double *of_node = residual + level->plan.first[s];
    for (int b = 0; b < rbamg_bundles_of_node(of.size); b++) {
      const bundle at = bundle_of(of, s, b);
      store_rows(of_node, at,
                 load_rows(of_node, at) + bundle_terms(of, &upper, at.index, 1, level->x));
    }
  }
}

typedef struct {
  const rbamg_packed_level *level;
  double *residual;
} completion;

RBAMG_WITH_FMA_CLONE static void complete_part(void *context, rbamg_part part) {
  const completion *work = context;
  WITH_SHAPE(work->level->nodes, complete_nodes, work->level, part, work->residual);
}

void rbamg_complete_node_residual(const rbamg_packed_level *level, double *residual) {
  rbamg_for_parts(level->plan.slices, complete_part, &(completion){level, residual});
}
