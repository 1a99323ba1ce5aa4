/* What the benchmark asks of the machine: memory in use, bandwidth and a time limit. */
#ifndef RBAMG_BENCH_MACHINE_H
#define RBAMG_BENCH_MACHINE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_EXIT_OUT_OF_TIME = 124 };

/* Ends the process with that status after this many seconds. Replaces any earlier limit. */
void rbamg_limit_time(double seconds);

/* A virtual machine may hand idle memory back to its host, and then pays up to ten times as much
 * for the first touch. This fetches that many bytes back, for a few seconds. False if there are not
 * so many. */
bool rbamg_touch_memory(size_t bytes);

/* Returns free memory to the system and resets the high-water mark. False if Linux refuses. */
bool rbamg_mark_memory(void);

/* Peak resident bytes above the mark, without the program code that was paged in since. */
double rbamg_memory_added(void);

/* STREAM's triad, a = b + 3c, which counts 24 bytes an item. */
void rbamg_triad(size_t count, double *a, const double *b, const double *c);

#ifdef __cplusplus
}
#endif
#endif
