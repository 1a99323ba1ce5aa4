/* Threads within a rank. Rows are cut into parts that depend on their number alone, and sums are
 * added part by part, so any number of threads gives the same bits. With threads off there is one
 * part. Work that runs on a thread neither allocates nor communicates. */
#ifndef RBAMG_CORE_THREADS_H
#define RBAMG_CORE_THREADS_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_MOST_PARTS = 32, RBAMG_MOST_THREADS = RBAMG_MOST_PARTS };

/* Sets the number of threads for the calling thread's work, where 0 is off. Returns the last one.
 */
int rbamg_use_threads(int threads);

/* How many threads may work on these rows: at least 1. */
int rbamg_threads_for(int rows);

typedef struct {
  int index;
  int first, end;
} rbamg_part;

static inline bool rbamg_part_holds(rbamg_part part, int i) {
  return (unsigned)(i - part.first) < (unsigned)(part.end - part.first);
}

/* The part with its ends moved down to the starts of nodes. */
static inline rbamg_part rbamg_in_whole_nodes(rbamg_part part, int node_size) {
  part.first -= part.first % node_size;
  part.end -= part.end % node_size;
  return part;
}

int rbamg_parts(int rows);
rbamg_part rbamg_part_of(int rows, int parts, int index);

/* Items are started in rising order, and `thread` is below `threads`. */
void rbamg_for_each(int items, int threads, void (*work)(void *context, int item, int thread),
                    void *context);

void rbamg_for_parts(int rows, void (*work)(void *context, rbamg_part part), void *context);

/* The same in whole nodes, for work that needs room of its own on each thread. */
void rbamg_for_nodes(int rows, int node_size,
                     void (*work)(void *context, rbamg_part part, int thread), void *context);

#ifdef __cplusplus
}
#endif
#endif
