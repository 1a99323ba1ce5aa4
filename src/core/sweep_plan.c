#include "core/sweep_plan.h"

#include "core/loops/grouping_loops.h"

/* Four rows go apart if their padding would cost more than this many steps. */
enum { MOST_IDLE_STEPS = 12 };

/* Coarse and fine points alternate after this many rows: a few pages of a vector. */
enum { BLOCK_ROWS = 4096 };

static int longer(int a, int b) {
  return a > b ? a : b;
}

/* Cuts one run, and lists its rows slice after slice. Until positions are given, a slice's `first`
 * is its number of rows. */
static void slice_run(rbamg_grouping *grouping, int first, int end, int *listed,
                      rbamg_sweep_plan *plan) {
  const int groups = rbamg_group_rows(grouping, first, end);
  for (const rbamg_row_group *group = grouping->groups; group < grouping->groups + groups;
       group++) {
    int longest = 0;
    size_t entries = 0;
    for (int k = 0; k < group->size; k++) {
      const int length = rbamg_row_of(&grouping->A, group->row[k]).length;
      longest = longer(longest, length);
      entries += length;
      listed[first++] = group->row[k];
    }
    plan->longest_row = longer(plan->longest_row, longest);
    plan->most_steps += entries / RBAMG_LANES + RBAMG_LANES;
    if (group->size == RBAMG_LANES && (size_t)longest <= entries / RBAMG_LANES + MOST_IDLE_STEPS) {
      plan->most_steps += longest - entries / RBAMG_LANES;
      plan->first[plan->slices++] = RBAMG_LANES;
      continue;
    }
    for (int k = 0; k < group->size; k++) {
      plan->first[plan->slices++] = 1;
    }
  }
}

/* The slices of one run that still need positions, and their rows. */
typedef struct {
  int slice, end;
  const int *rows;
} queue;

static int64_t front_of(const queue *waiting) {
  return waiting->slice < waiting->end ? *waiting->rows : INT64_MAX;
}

static int place_block(rbamg_sweep_plan *plan, queue *waiting, int64_t end_row, uint32_t half,
                       int position) {
  for (; front_of(waiting) < end_row; waiting->slice++) {
    const int count = plan->first[waiting->slice];
    plan->first[waiting->slice] = count == 1 ? ~position : position;
    for (int k = 0; k < count; k++, position++) {
      const int i = plan->row[position] = *waiting->rows++;
      plan->turn[i] = half | (uint32_t)position;
    }
  }
  return position;
}

static void give_positions(const rbamg_sweep_runs *in_rows, const int *listed,
                           rbamg_sweep_plan *plan) {
  int position = 0;
  for (int run = 0; run < in_rows->first_run[in_rows->colours]; run++) {
    queue halves[2];
    for (int half = 0; half < 2; half++) {
      const int *slices = plan->runs.run_start[half] + run;
      halves[half] = (queue){slices[0], slices[1], listed + in_rows->run_start[half][run]};
    }
    while (halves[0].slice < halves[0].end || halves[1].slice < halves[1].end) {
      const int64_t end_row =
          front_of(&halves[front_of(&halves[1]) < front_of(&halves[0])]) + BLOCK_ROWS;
      position = place_block(plan, &halves[RBAMG_COARSE_HALF], end_row, 0, position);
      position = place_block(plan, &halves[RBAMG_FINE_HALF], end_row, RBAMG_FINE_TURN, position);
    }
  }
}

/* A fine point is left with a residual only if it depends on something relaxed after it. The sweep
 * after the correction overwrites it unread unless a later fine point, or another rank, depends on
 * it. */
static void complete_uses(const rbamg_relaxation *relaxation, const rbamg_grouping *grouping) {
  const unsigned char both = RBAMG_HAS_RESIDUAL | RBAMG_READ_BEFORE_RELAXED;
  const signed char *kind = relaxation->splitting->kind;
  const int *group = grouping->group_of;
  const int *last_reader = grouping->last_reader;
  const int rows = grouping->A.rows;
  unsigned char *restrict use = grouping->use;
  for (int i = 0; relaxation->weight != relaxation->inverse_diagonal && i < rows; i++) {
    use[i] |= (relaxation->weight[i] != relaxation->inverse_diagonal[i]) * RBAMG_LAGS;
  }
  for (int i = 0; i < rows; i++) {
    use[i] |= ((kind[i] == RBAMG_COARSE) | ((use[i] & RBAMG_LAGS) != 0)) * both |
              (last_reader[i] > group[i]) * RBAMG_READ_BEFORE_RELAXED;
  }
  const rbamg_halo *halo = &relaxation->A->columns;
  for (int k = 0; k < halo->sends; k++) {
    use[halo->sent[k]] |= RBAMG_READ_BEFORE_RELAXED;
  }
}

static int longest_run(const rbamg_sweep_runs *runs) {
  int longest = 0;
  for (int half = 0; half < 2; half++) {
    for (int run = 0; run < runs->first_run[runs->colours]; run++) {
      longest = longer(longest, runs->run_start[half][run + 1] - runs->run_start[half][run]);
    }
  }
  return longest;
}

static bool plan_sweep(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_relaxation *relaxation,
                       rbamg_sweep_plan *plan) {
  const rbamg_csr A = relaxation->A->local;
  const rbamg_sweep_runs *runs = &relaxation->runs;
  const int size = rbamg_halo_size(&relaxation->A->columns);
  const size_t room = (size_t)longest_run(runs) + 1;
  *plan = (rbamg_sweep_plan){.first = RBAMG_RESERVE(pool, int, A.rows, A.rows / RBAMG_LANES),
                             .runs = *runs,
                             .row = RBAMG_NEW(pool, int, A.rows),
                             .use = RBAMG_NEW(pool, unsigned char, A.rows)};
  rbamg_grouping grouping = {A,
                             relaxation->order,
                             RBAMG_NEW_ZEROED(pool, int, size),
                             RBAMG_NEW_ZEROED(scratch, int, size),
                             plan->use,
                             RBAMG_RESERVE(scratch, rbamg_row_group, room, room / RBAMG_LANES),
                             RBAMG_CURRENT_ROW};
  int *listed = RBAMG_NEW(scratch, int, A.rows);
  if (!rbamg_sound(pool)) {
    return false;
  }
  for (int j = A.rows; j < size; j++) {
    grouping.group_of[j] = RBAMG_GHOST_ROW;
  }
  for (int half = 0; half < 2; half++) {
    plan->runs.run_start[half][0] = plan->slices;
    for (int run = 0; run < runs->first_run[runs->colours]; run++) {
      slice_run(&grouping, runs->run_start[half][run], runs->run_start[half][run + 1], listed,
                plan);
      plan->runs.run_start[half][run + 1] = plan->slices;
    }
  }
  complete_uses(relaxation, &grouping);
  plan->turn = (uint32_t *)grouping.group_of;
  give_positions(runs, listed, plan);
  plan->first = rbamg_pool_resize(pool, plan->first, plan->slices, sizeof *plan->first);
  return rbamg_sound(pool);
}

bool rbamg_plan_sweep(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                      rbamg_sweep_plan *plan) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, plan_sweep(pool, &scratch, relaxation, plan));
}
