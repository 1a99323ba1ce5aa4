#include "core/sweep_order.h"

#include "core/reach.h"

#include <string.h>

static rbamg_part nodes_of_part(const rbamg_csr *A, int node_size, int index) {
  return rbamg_in_whole_nodes(rbamg_part_of(A->rows, rbamg_parts(A->rows), index), node_size);
}

/* Returns the number of colours. */
static int colour_parts(const rbamg_csr *A, int node_size, int *colour) {
  const rbamg_reach reach = rbamg_reach_of(A, A->rows, node_size);
  int colours = 0;
  for (int part = 0; part < reach.parts; part++) {
    bool taken[RBAMG_MOST_PARTS] = {false};
    for (int other = 0; other < part; other++) {
      taken[colour[other]] |= rbamg_reaches(&reach, part, nodes_of_part(A, node_size, other)) ||
                              rbamg_reaches(&reach, other, nodes_of_part(A, node_size, part));
    }
    for (colour[part] = 0; taken[colour[part]];) {
      colour[part]++;
    }
    colours += colour[part] == colours;
  }
  return colours;
}

/* The first place from `low` up to `high` that holds the row or a later one. */
static int place_of(const int *rising, int low, int high, int row) {
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (rising[middle] < row) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

const int *rbamg_order_sweep(rbamg_pool *pool, const rbamg_csr *A, int node_size,
                             const rbamg_splitting *splitting, rbamg_sweep_runs *runs) {
  const int bounds[3] = {0, splitting->coarse, A->rows};
  const int parts = rbamg_parts(A->rows);
  *runs = (rbamg_sweep_runs){1, {0, 1}, {{bounds[0], bounds[1]}, {bounds[1], bounds[2]}}};
  if (parts == 1) {
    return splitting->order;
  }
  int *order = RBAMG_NEW(pool, int, A->rows);
  int colour[RBAMG_MOST_PARTS] = {0};
  runs->colours = colour_parts(A, node_size, colour);
  for (int c = 0, run = 0; order && c < runs->colours; c++) {
    for (int index = 0; index < parts; index++) {
      const rbamg_part part = nodes_of_part(A, node_size, index);
      for (int half = 0; colour[index] == c && half < 2; half++) {
        const int first = place_of(splitting->order, bounds[half], bounds[half + 1], part.first);
        const int count = place_of(splitting->order, first, bounds[half + 1], part.end) - first;
        int *start = runs->run_start[half] + run;
        memcpy(order + start[0], splitting->order + first, count * sizeof *order);
        start[1] = start[0] + count;
      }
      run += colour[index] == c;
    }
    runs->first_run[c + 1] = run;
  }
  return order;
}

static bool reads_lower_rank(const rbamg_sparse *A, int i) {
  const rbamg_row row = rbamg_row_of(&A->local, i);
  bool reads = false;
  for (int k = 0; k < row.length; k++) {
    reads |= rbamg_halo_id(&A->columns, row.column[k]) < A->columns.layout.first;
  }
  return reads;
}

bool rbamg_split_between_ranks(rbamg_pool *pool, const rbamg_sparse *A, rbamg_splitting *halves) {
  signed char *first = RBAMG_NEW_ZEROED(pool, signed char, A->local.rows);
  if (!rbamg_agree(pool)) {
    return false;
  }
  for (int i = rbamg_next_row_with_ghosts(A, 0); i < A->local.rows;
       i = rbamg_next_row_with_ghosts(A, i + 1)) {
    first[i] = (signed char)reads_lower_rank(A, i);
  }
  const bool made = rbamg_splitting_from_flags(pool, &A->columns, first, halves);
  rbamg_pool_release(pool, first);
  return made;
}

typedef struct {
  void (*work)(void *context, const int *bounds, int thread);
  void *context;
  const int *run_start;
} runs_of_colour;

static void work_on_run(void *context, int run, int thread) {
  const runs_of_colour *job = context;
  job->work(job->context, job->run_start + run, thread);
}

void rbamg_for_runs(const rbamg_sweep_runs *runs, rbamg_half half, bool backward, int threads,
                    void (*work)(void *context, const int *bounds, int thread), void *context) {
  for (int step = 0; step < runs->colours; step++) {
    const int *first_run = runs->first_run + (backward ? runs->colours - 1 - step : step);
    rbamg_for_each(first_run[1] - first_run[0], threads, work_on_run,
                   &(runs_of_colour){work, context, runs->run_start[half] + first_run[0]});
  }
}
