#include "core/greedy_splitting.h"

#include "kernels/prefetch.h"

/* One first-in, first-out queue for each measure. A point whose measure changes is queued again and
 * its old entry is skipped later, which costs less than unlinking it. */
typedef struct {
  int *point;
  size_t head, tail, capacity;
} queue;

typedef struct {
  rbamg_pool *pool;
  int *measure; /* negative once a point is decided, and for ghosts */
  queue *queues;
  int top;
  rbamg_graph influence;
} candidates;

enum { DECIDED = -(1 << 30) };

/* Large measures share a queue with those within a hundredth of them. A hub's passes through as
 * many values as it has neighbours, and each queue takes a page. */
static inline int queue_for(int64_t measure) {
  enum { QUEUES_PER_DOUBLING = 128, FIRST_SHARED = 2 * QUEUES_PER_DOUBLING };
  int skipped = 0;
  for (; measure >= FIRST_SHARED; measure /= 2) {
    skipped += QUEUES_PER_DOUBLING;
  }
  return skipped + (int)measure;
}

static bool make_room(rbamg_pool *pool, queue *full) {
  const size_t waiting = full->tail - full->head;
  if (full->head > waiting) {
    for (size_t k = 0; k < waiting; k++) {
      full->point[k] = full->point[full->head + k];
    }
    full->head = 0;
    full->tail = waiting;
    return true;
  }
  const size_t capacity = 4 * full->capacity + 1024;
  full->point = full->point ? rbamg_pool_resize(pool, full->point, capacity, sizeof(int))
                            : RBAMG_NEW(pool, int, capacity);
  full->capacity = rbamg_sound(pool) ? capacity : full->capacity;
  return rbamg_sound(pool);
}

static inline void offer(candidates *waiting, int i, int measure) {
  const int place = queue_for(measure);
  queue *target = &waiting->queues[place];
  if (target->tail == target->capacity && !make_room(waiting->pool, target)) {
    return;
  }
  target->point[target->tail++] = i;
  waiting->top = place > waiting->top ? place : waiting->top;
}

/* The undecided point of the largest positive measure, or -1. */
static inline int take_best(candidates *waiting) {
  for (; waiting->top > 0; waiting->top--) {
    queue *source = &waiting->queues[waiting->top];
    while (source->head < source->tail) {
      const int i = source->point[source->head++];
      if (queue_for(waiting->measure[i]) == waiting->top) {
        return i;
      }
    }
    source->head = source->tail = 0;
  }
  return -1;
}

static inline void change_dependencies(candidates *waiting, const rbamg_graph strong, int i,
                                       int change) {
  for (uint32_t k = strong.start[i], end = strong.start[i + 1]; k < end; k++) {
    const int j = strong.column[k];
    const int measure = waiting->measure[j] += change;
    if (measure > 0) {
      /* Its turn comes soon, or a neighbour's, and the search jumps too much for the caches. */
      RBAMG_PREFETCH(strong.column + strong.start[j], 0);
      RBAMG_PREFETCH(waiting->influence.column + waiting->influence.start[j], 0);
      offer(waiting, j, measure);
    }
  }
}

enum { BLOCK_ROWS = 2048 };

/* Whether these rows depend on earlier ones almost only, by a sample. */
static bool follows_the_flow(const rbamg_graph *strong, int first, int end) {
  enum { STRIDE = 31, LEAST_RATIO = 4 };
  int64_t earlier = 0;
  int64_t later = 0;
  for (int i = first; i < end; i += STRIDE) {
    for (uint32_t k = strong->start[i]; k < strong->start[i + 1]; k++) {
      earlier += strong->column[k] < i;
      later += strong->column[k] > i && strong->column[k] < strong->rows;
    }
  }
  return earlier > LEAST_RATIO * (later + 1);
}

/* Ties go to the point that was offered first. Started upstream, the search leaves fine points that
 * interpolate poorly, and advection takes up to four times the iterations. */
static void offer_all(candidates *waiting, const rbamg_graph *strong) {
  const int *measure = waiting->measure;
  const int blocks = strong->rows / BLOCK_ROWS + 1;
  for (int turn = 0; turn < 2 * blocks; turn++) {
    const bool backwards = turn < blocks;
    const int first = BLOCK_ROWS * (backwards ? blocks - 1 - turn : turn - blocks);
    const int end = strong->rows - first > BLOCK_ROWS ? first + BLOCK_ROWS : strong->rows;
    if (follows_the_flow(strong, first, end) != backwards) {
      continue;
    }
    for (int k = first; k < end; k++) {
      const int i = backwards ? first + (end - 1 - k) : k;
      if (measure[i] > 0) {
        offer(waiting, i, measure[i]);
      }
    }
  }
}

void rbamg_split_greedily(rbamg_pool *scratch, const rbamg_graph *strong,
                          const rbamg_graph *influence, int size, signed char *kind) {
  const rbamg_graph depends = *strong;
  const rbamg_graph influences = *influence;
  int most = 0;
  for (int i = 0; i < depends.rows; i++) {
    most = rbamg_degree(&influences, i) > most ? rbamg_degree(&influences, i) : most;
  }
  candidates waiting = {scratch, RBAMG_NEW(scratch, int, size),
                        RBAMG_NEW_ZEROED(scratch, queue, queue_for(2 * (int64_t)most) + 1), 0,
                        influences};
  if (!rbamg_sound(scratch)) {
    return;
  }
  int *measure = waiting.measure;
  for (int i = 0; i < size; i++) {
    const bool open = i < depends.rows && kind[i] == RBAMG_UNDECIDED;
    measure[i] = open ? rbamg_degree(&influences, i) : DECIDED;
  }
  offer_all(&waiting, strong);
  for (int c = take_best(&waiting); c >= 0; c = take_best(&waiting)) {
    kind[c] = RBAMG_COARSE;
    measure[c] = DECIDED;
    for (uint32_t k = influences.start[c], end = influences.start[c + 1]; k < end; k++) {
      const int f = influences.column[k];
      if (measure[f] >= 0) {
        kind[f] = RBAMG_FINE;
        measure[f] = DECIDED;
        change_dependencies(&waiting, depends, f, 1);
      }
    }
    change_dependencies(&waiting, depends, c, -1);
  }
}

static bool has_edge(const rbamg_graph *graph, int i, int j) {
  for (uint32_t k = graph->start[i]; k < graph->start[i + 1]; k++) {
    if (graph->column[k] == j) {
      return true;
    }
  }
  return false;
}

static bool repeats_symmetrically(const rbamg_graph *strong, int i) {
  const int degree = rbamg_degree(strong, i);
  const int *column = strong->column + strong->start[i];
  bool repeats = degree == rbamg_degree(strong, i + 1);
  for (int k = 0; repeats && k < degree; k++) {
    repeats = column[degree + k] == column[k] + 1 &&
              (column[k] >= strong->rows || has_edge(strong, column[k], i));
  }
  return repeats;
}

bool rbamg_is_uniform_stencil(const rbamg_graph *strong) {
  enum { FEWEST_ROWS = 10000, SAMPLES = 1000, MOST_EXCEPTIONS = 150 };
  if (strong->rows < FEWEST_ROWS) {
    return false;
  }
  int exceptions = 0;
  for (int sample = 0; sample < SAMPLES && exceptions <= MOST_EXCEPTIONS; sample++) {
    exceptions +=
        !repeats_symmetrically(strong, (int)(rbamg_random_of(sample) * (strong->rows - 1)));
  }
  return exceptions <= MOST_EXCEPTIONS;
}

static inline bool depends_on_own_row(const rbamg_graph *strong, int i) {
  for (uint32_t k = strong->start[i]; k < strong->start[i + 1]; k++) {
    if (strong->column[k] < strong->rows) {
      return true;
    }
  }
  return false;
}

/* A point that depends on ghosts alone stays undecided, or both ranks would make theirs coarse. */
void rbamg_split_in_order(const rbamg_graph *strong, signed char *kind) {
  const rbamg_graph depends = *strong;
  for (int i = 0; i < depends.rows; i++) {
    if (kind[i] == RBAMG_UNDECIDED && depends_on_own_row(&depends, i)) {
      kind[i] = rbamg_depends_on_coarse(&depends, i, kind) ? RBAMG_FINE : RBAMG_COARSE;
    }
  }
}
