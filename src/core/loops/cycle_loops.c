#include "core/loops/cycle_loops.h"

#include "core/loops/lanes.h"
#include "kernels/prefetch.h"

typedef enum { FORWARD = 1, BACKWARD = -1 } direction;

/* In bytes. Later slices read the columns just past this one's. A sweep has more streams than a
 * processor follows well, so even the short lists with an item for each slice are fetched ahead. */
enum { STEPS_AHEAD = 4096, VECTOR_AHEAD = 2048, COLUMNS_AHEAD = 256, LISTS_AHEAD = 256 };

/* Single loads, since gather instructions are several times slower on many processors. */
RBAMG_INLINE rbamg_doubles far_terms(const rbamg_far_step *step, const double *x) {
  const int32_t *j = step->column;
  return rbamg_widen(step->value) * (rbamg_doubles){x[j[0]], x[j[1]], x[j[2]], x[j[3]]};
}

/* Loads are what a step runs short of, so its four offsets come in one. */
RBAMG_INLINE rbamg_doubles near_terms(const rbamg_near_step *step, direction way, const double *x) {
  uint64_t offsets;
  memcpy(&offsets, step->offset, sizeof offsets);
  const uint32_t low = (uint32_t)offsets;
  RBAMG_PREFETCH(x + (uint16_t)low, way * COLUMNS_AHEAD);
  const double a = x[(uint16_t)low], b = x[low >> 16];
  const double c = x[(uint16_t)(offsets >> 32)], d = x[offsets >> 48];
  return rbamg_widen(step->value) * (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
                                         ? (rbamg_doubles){a, b, c, d}
                                         : (rbamg_doubles){d, c, b, a});
}

/* Adds slice s times x to the sums. Its steps follow the sweep, so the newest values come last. */
RBAMG_INLINE rbamg_doubles add_slice(const rbamg_slices *M, int s, direction way, const double *x,
                                     rbamg_doubles sums) {
  const char *from = M->steps + (size_t)M->start[s + (way == BACKWARD)] * RBAMG_WORD;
  const char *to = M->steps + (size_t)M->start[s + (way == FORWARD)] * RBAMG_WORD;
  RBAMG_PREFETCH(M->start + s, way * LISTS_AHEAD);
  RBAMG_PREFETCH(M->base + s, way * LISTS_AHEAD);
  if (__builtin_expect(M->base[s] == RBAMG_FAR, 0)) {
    for (const rbamg_far_step *at = (const void *)from; at != (const void *)to; at += way) {
      RBAMG_PREFETCH(at, way * STEPS_AHEAD);
      sums += far_terms(at - (way == BACKWARD), x);
    }
    return sums;
  }
  const double *near = x + M->base[s];
  for (const rbamg_near_step *at = (const void *)from; at != (const void *)to; at += way) {
    RBAMG_PREFETCH(at, way * STEPS_AHEAD);
    sums += near_terms(at - (way == BACKWARD), way, near);
  }
  return sums;
}

static const rbamg_doubles zeros = {0};

typedef struct {
  rbamg_slices lower, upper;
  const int *first;
  const double *weight, *b;
  double *x, *above;
} sweep;

RBAMG_INLINE void relax(const sweep *at, int s, direction way, rbamg_doubles sums) {
  const int p = at->first[s];
  RBAMG_PREFETCH(at->first + s, way * LISTS_AHEAD);
  if (p < 0) {
    at->x[~p] = at->weight[~p] * (at->b[~p] + rbamg_total(sums));
    return;
  }
  RBAMG_PREFETCH(at->b + p, way * VECTOR_AHEAD);
  RBAMG_PREFETCH(at->weight + p, way * VECTOR_AHEAD);
  RBAMG_PREFETCH(at->x + p, way * VECTOR_AHEAD);
  rbamg_store(at->x + p, rbamg_load(at->weight + p) * (rbamg_load(at->b + p) + sums));
}

RBAMG_INLINE void put(double *y, int first, bool adds, rbamg_doubles sums) {
  if (first < 0) {
    y[~first] = adds ? y[~first] + rbamg_total(sums) : rbamg_total(sums);
    return;
  }
  RBAMG_PREFETCH(y + first, VECTOR_AHEAD);
  rbamg_store(y + first, adds ? rbamg_load(y + first) + sums : sums);
}

RBAMG_WITH_FMA_CLONE static void run_from_zero(void *context, const int *bounds, int thread) {
  (void)thread;
  const sweep at = *(const sweep *)context;
  for (int s = bounds[0], end = bounds[1]; s < end; s++) {
    relax(&at, s, FORWARD, add_slice(&at.lower, s, FORWARD, at.x, zeros));
  }
}

RBAMG_WITH_FMA_CLONE static void run_forward(void *context, const int *bounds, int thread) {
  (void)thread;
  const sweep at = *(const sweep *)context;
  for (int s = bounds[0], end = bounds[1]; s < end; s++) {
    const rbamg_doubles above = add_slice(&at.upper, s, FORWARD, at.x, zeros);
    put(at.above, at.first[s], false, -above);
    relax(&at, s, FORWARD, add_slice(&at.lower, s, FORWARD, at.x, above));
  }
}

RBAMG_WITH_FMA_CLONE static void run_backward(void *context, const int *bounds, int thread) {
  (void)thread;
  const sweep at = *(const sweep *)context;
  for (int first = bounds[0], s = bounds[1] - 1; s >= first; s--) {
    const rbamg_doubles below = add_slice(&at.lower, s, BACKWARD, at.x, zeros);
    relax(&at, s, BACKWARD, add_slice(&at.upper, s, BACKWARD, at.x, below));
  }
}

void rbamg_sweep_points(const rbamg_packed_level *level, rbamg_half half, rbamg_sweep_kind kind,
                        double *above) {
  const bool backward = kind == RBAMG_BACKWARD_SWEEP;
  rbamg_for_runs(&level->plan.runs, half, backward, rbamg_threads_for(level->rows),
                 backward                      ? run_backward
                 : kind == RBAMG_FORWARD_SWEEP ? run_forward
                                               : run_from_zero,
                 &(sweep){level->lower, level->upper, level->plan.first, level->weight, level->b,
                          level->x, above});
}

typedef struct {
  rbamg_slices M;
  const double *x;
  double *y;
  const int *first;
  bool adds;
} product;

RBAMG_WITH_FMA_CLONE static void multiply_part(void *context, rbamg_part part) {
  const product at = *(const product *)context;
  for (int s = part.first; s < part.end; s++) {
    RBAMG_PREFETCH(at.first + s, LISTS_AHEAD);
    put(at.y, at.first[s], at.adds, add_slice(&at.M, s, FORWARD, at.x, zeros));
  }
}

RBAMG_WITH_FMA_CLONE static void restrict_part(void *context, rbamg_part part) {
  const product at = *(const product *)context;
  for (int s = part.first; s < part.end; s++) {
    put(at.y, RBAMG_LANES * s, false, add_slice(&at.M, s, FORWARD, at.x, zeros));
  }
}

RBAMG_WITH_FMA_CLONE static void prolong_part(void *context, rbamg_part part) {
  const product at = *(const product *)context;
  for (int s = part.first; s < part.end; s++) {
    if (at.M.start[s] != at.M.start[s + 1]) {
      put(at.y, RBAMG_LANES * s, true, add_slice(&at.M, s, FORWARD, at.x, zeros));
    }
  }
}

void rbamg_multiply_upper(const rbamg_packed_level *level, bool adds, double *y) {
  rbamg_for_parts(level->upper.filled, multiply_part,
                  &(product){level->upper, level->x, y, level->plan.first, adds});
}

void rbamg_restrict(const rbamg_packed_level *level, const double *residual,
                    const rbamg_packed_level *coarser) {
  rbamg_for_parts(rbamg_slices_for(coarser->rows), restrict_part,
                  &(product){.M = level->restriction, .x = residual, .y = coarser->b});
}

void rbamg_prolong(const rbamg_packed_level *level, const rbamg_packed_level *coarser) {
  rbamg_for_parts(level->prolongation.filled, prolong_part,
                  &(product){.M = level->prolongation, .x = coarser->x, .y = level->x});
}

typedef struct {
  const rbamg_packed_level *level;
  const double *from;
  double *to;
} permutation;

static void pack_part(void *context, rbamg_part part) {
  const permutation move = *(const permutation *)context;
  const uint32_t *turn = move.level->plan.turn;
  const uint16_t *scale = move.level->scale;
  for (int i = part.first; i < part.end; i++) {
    double *to = move.to + rbamg_position(turn[i]);
    RBAMG_PREFETCH(turn + i, VECTOR_AHEAD / 2);
    RBAMG_PREFETCH(scale + i, VECTOR_AHEAD / 4);
    RBAMG_PREFETCH(move.from + i, VECTOR_AHEAD);
    RBAMG_PREFETCH(to, VECTOR_AHEAD);
    *to = rbamg_packed_scale(scale[i]) * move.from[i];
  }
}

static void unpack_part(void *context, rbamg_part part) {
  const permutation move = *(const permutation *)context;
  const uint32_t *turn = move.level->plan.turn;
  for (int i = part.first; i < part.end; i++) {
    const double *from = move.from + rbamg_position(turn[i]);
    RBAMG_PREFETCH(turn + i, VECTOR_AHEAD / 2);
    RBAMG_PREFETCH(from, VECTOR_AHEAD);
    RBAMG_PREFETCH(move.to + i, VECTOR_AHEAD);
    move.to[i] = *from;
  }
}

void rbamg_pack_vector(const rbamg_packed_level *level, const double *b) {
  rbamg_for_parts(level->rows, pack_part, &(permutation){level, b, level->b});
}

void rbamg_unpack_vector(const rbamg_packed_level *level, double *x) {
  rbamg_for_parts(level->rows, unpack_part, &(permutation){level, level->x, x});
}
