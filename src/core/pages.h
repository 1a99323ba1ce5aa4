/* Mappings on huge pages, behind the allocator of memory.h. Sizes are in bytes. */
#ifndef RBAMG_CORE_PAGES_H
#define RBAMG_CORE_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* Whether an array of this size gets a mapping. If none does, the rest is never called. */
bool rbamg_pages_suit(size_t size);

/* NULL on failure. Recycled pages go to the first `expected` bytes. */
char *rbamg_pages_map(size_t size, size_t expected);

/* NULL on failure, and the mapping stays. */
char *rbamg_pages_remap(char *base, size_t size, size_t new_size);

void rbamg_pages_unmap(char *base, size_t size);

#endif
