#include "core/loops/cycle_loops.h"

/* A second copy of a loop uses fused multiply-adds. The loader picks it where the processor has
 * them, which is too early for a sanitizer's runtime. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__FMA__) &&       \
    !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define WITH_FMA_CLONE __attribute__((target_clones("default", "fma")))
#else
#define WITH_FMA_CLONE
#endif

typedef struct {
  const rbamg_packed_level *level;
  double *above;
  const int *run_start; /* of one colour */
} sweep;

WITH_FMA_CLONE static void run_from_zero(void *context, int run, int thread) {
  (void)thread;
  const sweep *work = context;
  const rbamg_packed_rows lower = work->level->lower;
  const double *weight = work->level->weight;
  const double *b = work->level->b;
  double *x = work->level->x;
  for (int p = work->run_start[run], end = work->run_start[run + 1]; p < end; p++) {
    rbamg_prefetch_rows(lower, p, RBAMG_AHEAD);
    x[p] = weight[p] * rbamg_packed_dot(lower, p, x, b[p]);
  }
}

WITH_FMA_CLONE static void run_forward(void *context, int run, int thread) {
  (void)thread;
  const sweep *work = context;
  const rbamg_packed_level at = *work->level;
  double *above = work->above;
  for (int p = work->run_start[run], end = work->run_start[run + 1]; p < end; p++) {
    rbamg_prefetch_rows(at.lower, p, RBAMG_AHEAD);
    rbamg_prefetch_rows(at.upper, p, RBAMG_AHEAD);
    const double term = rbamg_packed_dot(at.upper, p, at.x, 0);
    above[p] = -term;
    at.x[p] = at.weight[p] * rbamg_packed_dot(at.lower, p, at.x, at.b[p] + term);
  }
}

WITH_FMA_CLONE static void run_backward(void *context, int run, int thread) {
  (void)thread;
  const sweep *work = context;
  const rbamg_packed_level at = *work->level;
  for (int first = work->run_start[run], p = work->run_start[run + 1] - 1; p >= first; p--) {
    rbamg_prefetch_rows(at.lower, p, RBAMG_BEHIND);
    rbamg_prefetch_rows(at.upper, p, RBAMG_BEHIND);
    rbamg_prefetch(at.b + p, RBAMG_BEHIND / 2);
    rbamg_prefetch(at.weight + p, RBAMG_BEHIND / 2);
    const double old_part = rbamg_packed_dot(at.lower, p, at.x, at.b[p]);
    at.x[p] = at.weight[p] * (old_part + rbamg_packed_dot_reversed(at.upper, p, at.x));
  }
}

static void sweep_colours(sweep work, rbamg_half half, bool backward,
                          void (*relax_run)(void *, int, int)) {
  const rbamg_sweep_runs *runs = &work.level->runs;
  for (int step = 0; step < runs->colours; step++) {
    const int *first_run = runs->first_run + (backward ? runs->colours - 1 - step : step);
    work.run_start = runs->run_start[half] + first_run[0];
    rbamg_for_each(first_run[1] - first_run[0], rbamg_threads_for(work.level->rows), relax_run,
                   &work);
  }
}

void rbamg_sweep_from_zero(const rbamg_packed_level *level, rbamg_half half) {
  sweep_colours((sweep){.level = level}, half, false, run_from_zero);
}

void rbamg_sweep_forward(const rbamg_packed_level *level, rbamg_half half, double *above) {
  sweep_colours((sweep){.level = level, .above = above}, half, false, run_forward);
}

void rbamg_sweep_backward(const rbamg_packed_level *level, rbamg_half half) {
  sweep_colours((sweep){.level = level}, half, true, run_backward);
}

typedef struct {
  rbamg_packed_rows rows;
  const double *x;
  double *y;
} product;

WITH_FMA_CLONE static void multiply_part(void *context, rbamg_part part) {
  const product at = *(const product *)context;
  for (int p = part.first; p < part.end; p++) {
    rbamg_prefetch_rows(at.rows, p, RBAMG_AHEAD);
    at.y[p] = rbamg_packed_dot(at.rows, p, at.x, 0);
  }
}

WITH_FMA_CLONE static void add_part(void *context, rbamg_part part) {
  const product at = *(const product *)context;
  for (int p = part.first; p < part.end; p++) {
    rbamg_prefetch_rows(at.rows, p, RBAMG_AHEAD);
    at.y[p] = rbamg_packed_dot(at.rows, p, at.x, at.y[p]);
  }
}

void rbamg_multiply_packed(const rbamg_packed_rows *M, int count, const double *x, double *y) {
  rbamg_for_parts(count, multiply_part, &(product){*M, x, y});
}

void rbamg_add_packed(const rbamg_packed_rows *M, const double *x, double *y) {
  rbamg_for_parts(M->filled_rows, add_part, &(product){*M, x, y});
}

typedef struct {
  const rbamg_packed_level *level;
  const double *from;
  double *to;
} permutation;

static void pack_part(void *context, rbamg_part part) {
  const permutation move = *(const permutation *)context;
  const int *position = move.level->position;
  const uint16_t *scale = move.level->scale;
  for (int i = part.first; i < part.end; i++) {
    move.to[position[i]] = rbamg_packed_scale(scale[i]) * move.from[i];
  }
}

static void unpack_part(void *context, rbamg_part part) {
  const permutation move = *(const permutation *)context;
  const int *position = move.level->position;
  for (int i = part.first; i < part.end; i++) {
    move.to[i] = move.from[position[i]];
  }
}

void rbamg_pack_vector(const rbamg_packed_level *level, const double *b) {
  rbamg_for_parts(level->rows, pack_part, &(permutation){level, b, level->b});
}

void rbamg_unpack_vector(const rbamg_packed_level *level, double *x) {
  rbamg_for_parts(level->rows, unpack_part, &(permutation){level, level->x, x});
}
