#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier): asks for sched_yield */
#include "core/row_builder.h"

#include "core/pages.h"

#include <sched.h>
#include <stdatomic.h>
#include <string.h>

enum { CHUNK_ROWS = 2048, MOST_STORES = 2 };

typedef struct {
  int rows, count;
  const rbamg_row_store *stores;
  rbamg_row_writer write;
  void *context;
  rbamg_row_store aside[RBAMG_MOST_THREADS][MOST_STORES];
  atomic_int placed_chunks; /* the chunk of this number alone may touch the rest */
  size_t filled[MOST_STORES];
  bool fits;
} builder;

static size_t start_in(const rbamg_row_store *store, int i) {
  return store->start ? store->start[i] : store->short_start[i];
}

static void move_rows(const rbamg_row_store *from, int first, int end, size_t place,
                      const rbamg_row_store *to) {
  const size_t length = start_in(from, end);
  for (int k = 0; k < 2 && to->items[k]; k++) {
    memcpy((char *)to->items[k] + place * to->item_bytes[k], from->items[k],
           length * to->item_bytes[k]);
  }
  for (int i = first; to->start && i < end; i++) {
    to->start[i + 1] += place;
  }
  for (int i = first; to->short_start && i < end; i++) {
    to->short_start[i + 1] += (uint32_t)place;
  }
}

/* Stops where the store will end if the later rows are like the earlier ones. */
static void fetch_next_pages(const rbamg_row_store *store, size_t from, size_t to,
                             double share_done) {
  const size_t likely = (size_t)rbamg_smaller((double)to / share_done, (double)store->capacity);
  for (int k = 0; k < 2 && store->items[k]; k++) {
    const size_t item = store->item_bytes[k];
    rbamg_pages_run_ahead(store->items[k], likely * item, from * item, to * item);
  }
}

static void build_chunk(void *context, int chunk, int thread) {
  builder *work = context;
  const rbamg_row_store *aside = work->aside[thread];
  const int first = chunk * CHUNK_ROWS;
  const int end = work->rows - first < CHUNK_ROWS ? work->rows : first + CHUNK_ROWS;
  bool fits = work->write(work->context, first, end, thread, aside);
  while (work->placed_chunks != chunk) {
    sched_yield();
  }
  size_t place[MOST_STORES] = {0, 0};
  for (int s = 0; fits && s < work->count; s++) {
    place[s] = work->filled[s];
    work->filled[s] += start_in(&aside[s], end);
    fits = work->filled[s] <= work->stores[s].capacity;
  }
  work->fits = work->fits && fits;
  work->placed_chunks++;
  for (int s = 0; fits && s < work->count; s++) {
    const size_t filled = place[s] + start_in(&aside[s], end);
    move_rows(&aside[s], first, end, place[s], &work->stores[s]);
    fetch_next_pages(&work->stores[s], place[s], filled, (double)end / work->rows);
  }
}

bool rbamg_build_rows(rbamg_pool *pool, int rows, int count, const rbamg_row_store *stores,
                      rbamg_row_writer write, void *context) {
  const int threads = rbamg_threads_for(rows);
  if (!rbamg_sound(pool) || threads == 1) {
    return rbamg_sound(pool) && write(context, 0, rows, 0, stores);
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  builder work = {.rows = rows,
                  .count = count,
                  .stores = stores,
                  .write = write,
                  .context = context,
                  .fits = true};
  for (int thread = 0; thread < threads; thread++) {
    for (int s = 0; s < count; s++) {
      rbamg_row_store *aside = &work.aside[thread][s];
      *aside = stores[s];
      for (int k = 0; k < 2 && aside->items[k]; k++) {
        aside->items[k] = rbamg_pool_reserve(&scratch, aside->capacity, 0, aside->item_bytes[k]);
      }
    }
  }
  if (rbamg_sound(pool)) {
    rbamg_for_each((rows - 1) / CHUNK_ROWS + 1, threads, build_chunk, &work);
  }
  return rbamg_pool_close_after(&scratch, rbamg_sound(pool) && work.fits);
}

bool rbamg_build_csr(rbamg_pool *pool, int rows, size_t capacity, size_t expected,
                     rbamg_row_writer write, void *context, rbamg_csr *matrix) {
  for (; rbamg_csr_allocate_up_to(pool, rows, capacity, expected, matrix);
       capacity = 4 * capacity + 1) {
    const rbamg_row_store store = rbamg_store_of_csr(matrix, capacity);
    if (rbamg_build_rows(pool, rows, 1, &store, write, context)) {
      return true;
    }
    rbamg_csr_release(pool, matrix);
  }
  return false;
}
