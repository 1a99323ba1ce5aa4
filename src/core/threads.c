#include "core/threads.h"

#include "core/team.h"

#include <stdatomic.h>
#include <stdint.h>

/* A smaller part does not repay the waking of a thread. */
enum { FEWEST_ROWS_IN_PART = 4096 };

static _Thread_local int threads_in_use = 0;

static int smaller(int a, int b) {
  return a < b ? a : b;
}

int rbamg_use_threads(int threads) {
  const int before = threads_in_use;
  threads_in_use = smaller(threads, RBAMG_MOST_THREADS);
  return before;
}

int rbamg_parts(int rows) {
  const int parts = smaller(rows / FEWEST_ROWS_IN_PART, RBAMG_MOST_PARTS);
  return threads_in_use > 0 && parts > 1 ? parts : 1;
}

int rbamg_threads_for(int rows) {
  return threads_in_use > 0 && rbamg_parts(rows) > 1 ? threads_in_use : 1;
}

rbamg_part rbamg_part_of(int rows, int parts, int index) {
  return (rbamg_part){index, (int)((int64_t)rows * index / parts),
                      (int)((int64_t)rows * (index + 1) / parts)};
}

typedef struct {
  void (*work)(void *context, int item, int thread);
  void *context;
  int items;
  atomic_int next_item, next_thread;
} shared_items;

static void take_items(void *context) {
  shared_items *shared = context;
  const int thread = shared->next_thread++;
  for (int item = shared->next_item++; item < shared->items; item = shared->next_item++) {
    shared->work(shared->context, item, thread);
  }
}

void rbamg_for_each(int items, int threads, void (*work)(void *context, int item, int thread),
                    void *context) {
  if (threads > 1 && items > 1) {
    /* Even for few items the whole team runs: a runtime ends the threads that a team leaves out. */
    shared_items shared = {work, context, items, 0, 0};
    rbamg_run_team(threads, take_items, &shared);
    return;
  }
  for (int item = 0; item < items; item++) {
    work(context, item, 0);
  }
}

typedef struct {
  void (*work)(void *context, rbamg_part part);
  void *context;
  int rows, parts;
} parted_work;

static void work_on_part(void *context, int index, int thread) {
  (void)thread;
  const parted_work *job = context;
  job->work(job->context, rbamg_part_of(job->rows, job->parts, index));
}

void rbamg_for_parts(int rows, void (*work)(void *context, rbamg_part part), void *context) {
  parted_work job = {work, context, rows, rbamg_parts(rows)};
  rbamg_for_each(job.parts, rbamg_threads_for(rows), work_on_part, &job);
}

typedef struct {
  void (*work)(void *context, rbamg_part part, int thread);
  void *context;
  int rows, parts, node_size;
} nodal_work;

static void work_on_nodes(void *context, int index, int thread) {
  const nodal_work *job = context;
  const rbamg_part part = rbamg_part_of(job->rows, job->parts, index);
  job->work(job->context, rbamg_in_whole_nodes(part, job->node_size), thread);
}

void rbamg_for_nodes(int rows, int node_size,
                     void (*work)(void *context, rbamg_part part, int thread), void *context) {
  nodal_work job = {work, context, rows, rbamg_parts(rows), node_size};
  rbamg_for_each(job.parts, rbamg_threads_for(rows), work_on_nodes, &job);
}
