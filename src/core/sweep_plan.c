#include "core/sweep_plan.h"

#include "core/loops/grouping_loops.h"

/* Four rows go apart if their padding would cost more than this many steps. */
enum { MOST_IDLE_STEPS = 12 };

typedef struct {
  int slices;
  int longest_row;
  size_t most_steps;
} run_tally;

/* A run fills `listed` and `size` from the place at which it starts in the sweep's order. */
typedef struct {
  const rbamg_relaxation *relaxation;
  rbamg_sweep_plan *plan;
  rbamg_grouping grouping;
  rbamg_row_group *groups[RBAMG_MOST_THREADS];
  int *listed;         /* rows, slice after slice */
  unsigned char *size; /* of each slice, in rows */
  run_tally tally[2][RBAMG_MOST_PARTS];
  int half, first_run; /* of the colour in hand */
} planner;

static void slice_run(void *context, int item, int thread) {
  planner *work = context;
  const int run = work->first_run + item;
  const int *places = work->relaxation->runs.run_start[work->half] + run;
  const rbamg_csr A = work->grouping.A;
  const rbamg_row_group *group = work->groups[thread];
  const rbamg_row_group *end =
      group + rbamg_group_rows(&work->grouping, places[0], places[1], work->groups[thread]);
  int *listed = work->listed + places[0];
  unsigned char *size = work->size + places[0];
  run_tally tally = {0, 0, 0};
  for (; group < end; group++) {
    const int count = group->size;
    int longest = 0;
    size_t entries = 0;
    for (int k = 0; k < count; k++) {
      const int length = rbamg_row_of(&A, group->row[k]).length;
      longest = rbamg_larger_int(longest, length);
      entries += length;
      *listed++ = group->row[k];
    }
    tally.longest_row = rbamg_larger_int(tally.longest_row, longest);
    if (count == RBAMG_LANES && (size_t)longest <= entries / RBAMG_LANES + MOST_IDLE_STEPS) {
      tally.most_steps += longest;
      size[tally.slices++] = RBAMG_LANES;
      continue;
    }
    tally.most_steps += entries / RBAMG_LANES + count;
    for (int k = 0; k < count; k++) {
      size[tally.slices++] = 1;
    }
  }
  work->tally[work->half][run] = tally;
}

/* Runs of one colour are not coupled, so they are cut at once, as they are relaxed. */
static void slice_half(planner *work, rbamg_half half) {
  const rbamg_sweep_runs *runs = &work->relaxation->runs;
  rbamg_sweep_plan *plan = work->plan;
  work->half = half;
  for (int colour = 0; colour < runs->colours; colour++) {
    work->first_run = runs->first_run[colour];
    rbamg_for_each(runs->first_run[colour + 1] - work->first_run,
                   rbamg_threads_for(work->grouping.A.rows), slice_run, work);
  }
  plan->runs.run_start[half][0] = plan->slices;
  for (int run = 0; run < runs->first_run[runs->colours]; run++) {
    const run_tally tally = work->tally[half][run];
    plan->runs.run_start[half][run + 1] = plan->slices += tally.slices;
    plan->longest_row = rbamg_larger_int(plan->longest_row, tally.longest_row);
    plan->most_steps += tally.most_steps;
  }
}

/* The slices of one run that still need positions. */
typedef struct {
  int slice, end;
  const unsigned char *size;
  const int *rows;
} queue;

static int64_t front_of(const queue *waiting) {
  return waiting->slice < waiting->end ? *waiting->rows : INT64_MAX;
}

static int place_block(const rbamg_sweep_plan *plan, queue *waiting, int64_t end_row, uint32_t half,
                       int position) {
  queue at = *waiting;
  for (; front_of(&at) < end_row; at.slice++) {
    const int count = *at.size++;
    plan->first[at.slice] = count == 1 ? ~position : position;
    for (int k = 0; k < count; k++, position++) {
      const int i = plan->row[position] = *at.rows++;
      plan->turn[i] = half | (uint32_t)position;
    }
  }
  *waiting = at;
  return position;
}

static void give_positions(void *context, int run, int thread) {
  (void)thread;
  const planner *work = context;
  const rbamg_sweep_plan *plan = work->plan;
  int position = 0;
  queue halves[2];
  for (int half = 0; half < 2; half++) {
    const int *slices = plan->runs.run_start[half] + run;
    const int *places = work->relaxation->runs.run_start[half];
    halves[half] =
        (queue){slices[0], slices[1], work->size + places[run], work->listed + places[run]};
    position += places[run] - places[0];
  }
  while (halves[0].slice < halves[0].end || halves[1].slice < halves[1].end) {
    const int64_t end_row =
        front_of(&halves[front_of(&halves[1]) < front_of(&halves[0])]) + RBAMG_BLOCK_ROWS;
    position = place_block(plan, &halves[RBAMG_COARSE_HALF], end_row, 0, position);
    position = place_block(plan, &halves[RBAMG_FINE_HALF], end_row, RBAMG_FINE_TURN, position);
  }
}

/* A fine point is left with a residual only if it depends on something relaxed after it. The sweep
 * after the correction overwrites it unread unless a later fine point, or another rank, depends on
 * it. */
static void complete_uses(void *context, rbamg_part part) {
  const planner *work = context;
  const unsigned char both = RBAMG_HAS_RESIDUAL | RBAMG_READ_BEFORE_RELAXED;
  const signed char *kind = work->relaxation->splitting->kind;
  const int *group = work->grouping.group_of;
  const int *last_reader = work->grouping.last_reader;
  unsigned char *restrict use = work->grouping.use;
  for (int i = part.first; i < part.end; i++) {
    use[i] |= ((kind[i] == RBAMG_COARSE) | ((use[i] & RBAMG_LAGS) != 0)) * both |
              (last_reader[i] > group[i]) * RBAMG_READ_BEFORE_RELAXED;
  }
}

bool rbamg_mark_guards(const rbamg_relaxation *relaxation, const rbamg_sweep_plan *plan) {
  const unsigned char both = RBAMG_HAS_RESIDUAL | RBAMG_READ_BEFORE_RELAXED;
  const double *weight = relaxation->weight;
  const double *plain = relaxation->inverse_diagonal;
  const int rows = relaxation->A->local.rows;
  unsigned char *restrict use = plan->use;
  unsigned char changed = 0;
  for (int i = 0; i < rows; i++) {
    const bool matters = weight[i] != plain[i] && (use[i] & both) != both;
    const unsigned char marked = (use[i] & ~RBAMG_GUARDED) | matters * RBAMG_GUARDED;
    changed |= marked ^ use[i];
    use[i] = marked;
  }
  return changed != 0;
}

static int longest_run(const rbamg_sweep_runs *runs) {
  int longest = 0;
  for (int half = 0; half < 2; half++) {
    for (int run = 0; run < runs->first_run[runs->colours]; run++) {
      longest =
          rbamg_larger_int(longest, runs->run_start[half][run + 1] - runs->run_start[half][run]);
    }
  }
  return longest;
}

static bool plan_sweep(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_relaxation *relaxation,
                       rbamg_sweep_plan *plan) {
  const rbamg_csr A = relaxation->A->local;
  const rbamg_halo *halo = &relaxation->A->columns;
  const rbamg_sweep_runs *runs = &relaxation->runs;
  const int threads = rbamg_threads_for(A.rows);
  const size_t room = (size_t)longest_run(runs) + 1;
  *plan = (rbamg_sweep_plan){.runs = *runs,
                             .row = RBAMG_NEW(pool, int, A.rows),
                             .use = RBAMG_NEW(pool, unsigned char, A.rows)};
  planner work = {.relaxation = relaxation,
                  .plan = plan,
                  .grouping = {A, relaxation->order,
                               RBAMG_NEW_ZEROED(pool, int, rbamg_halo_size(halo)),
                               RBAMG_NEW_ZEROED(scratch, int, rbamg_halo_size(halo)), plan->use},
                  .listed = RBAMG_NEW(scratch, int, A.rows),
                  .size = RBAMG_NEW(scratch, unsigned char, A.rows)};
  for (int thread = 0; thread < threads; thread++) {
    work.groups[thread] = RBAMG_RESERVE(scratch, rbamg_row_group, room, room / RBAMG_LANES);
  }
  if (!rbamg_sound(pool)) {
    return false;
  }
  for (int ghost = 0; ghost < halo->ghosts; ghost++) {
    work.grouping.group_of[A.rows + ghost] = RBAMG_GHOST_ROW;
  }
  slice_half(&work, RBAMG_COARSE_HALF);
  slice_half(&work, RBAMG_FINE_HALF);
  rbamg_for_parts(A.rows, complete_uses, &work);
  for (int k = 0; k < halo->sends; k++) {
    plan->use[halo->sent[k]] |= RBAMG_READ_BEFORE_RELAXED;
  }
  if (relaxation->weight != relaxation->inverse_diagonal) {
    rbamg_mark_guards(relaxation, plan);
  }
  plan->turn = (uint32_t *)work.grouping.group_of;
  plan->first = RBAMG_NEW(pool, int, plan->slices);
  if (plan->first) {
    rbamg_for_each(runs->first_run[runs->colours], threads, give_positions, &work);
  }
  return rbamg_sound(pool);
}

bool rbamg_plan_sweep(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                      rbamg_sweep_plan *plan) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, plan_sweep(pool, &scratch, relaxation, plan));
}
