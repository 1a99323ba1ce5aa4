/* The library's allocator. Large arrays get huge pages, because on first touch ordinary pages
 * cost more than the arithmetic of a setup. Pages that are never touched cost nothing. */
#ifndef RBAMG_CORE_MEMORY_H
#define RBAMG_CORE_MEMORY_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Uninitialized memory for count items, or NULL. A count of 0 is valid. */
void *rbamg_allocate(size_t count, size_t item_bytes);

/* The same, where only about the first `expected` items will be touched. */
void *rbamg_reserve(size_t count, size_t expected, size_t item_bytes);

/* Grows or shrinks an array and keeps its contents. On failure: NULL, and the array stays. */
void *rbamg_reallocate(void *array, size_t count, size_t item_bytes);

void rbamg_release(void *array);

/* Between these calls, which nest, the calling thread keeps the huge pages of released arrays for
 * its next ones, so that the system need not clear new pages. */
void rbamg_start_recycling(void);
void rbamg_stop_recycling(void);

/* For tests: lets this many allocations pass and fails the next one. Negative turns it off. */
void rbamg_fail_allocation_after(long successes);

/* For tests: the number of arrays allocated and not yet released. */
long rbamg_live_allocations(void);

#ifdef __cplusplus
}
#endif
#endif
