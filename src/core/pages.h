/* Mappings on huge pages, behind the allocator of memory.h. Sizes are in bytes.
 *
 * Threads that touch a fresh page at the same moment each clear one, and all but one in vain. So
 * with threads on, a single thread touches a page ahead of the work, where its use is foreseen. */
#ifndef RBAMG_CORE_PAGES_H
#define RBAMG_CORE_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* Whether an array of this size gets a mapping. If none does, no mapping function is called. */
bool rbamg_pages_suit(size_t size);

/* NULL on failure. Recycled pages go to the first `expected` bytes. */
char *rbamg_pages_map(size_t size, size_t expected);

/* For any array that threads fill from the front. The one whose bytes `from` up to `to` enter a
 * page fetches the next, if that is within `size`. No byte changes. */
void rbamg_pages_run_ahead(char *array, size_t size, size_t from, size_t to);

/* NULL on failure, and the mapping stays. */
char *rbamg_pages_remap(char *base, size_t size, size_t new_size);

void rbamg_pages_unmap(char *base, size_t size);

#endif
