#include "core/memory.h"

#include "core/pages.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

/* Stands just before each array. */
typedef struct {
  char *base;
  size_t mapped_bytes; /* 0 for an array from malloc */
  size_t bytes;
} header;

static atomic_long allocations_until_failure = -1;
static atomic_long live_allocations = 0;

static header *header_of(void *array) {
  return (header *)array - 1;
}

static bool refused(size_t count, size_t item_bytes) {
  if (item_bytes != 0 && count > SIZE_MAX / 2 / item_bytes) {
    return true;
  }
  return allocations_until_failure >= 0 && allocations_until_failure-- == 0;
}

static void *place(char *base, size_t offset, size_t mapped_bytes, size_t bytes) {
  header *head = header_of(base + offset);
  head->base = base;
  head->mapped_bytes = mapped_bytes;
  head->bytes = bytes;
  return base + offset;
}

static void *map_array(size_t bytes, size_t expected_bytes) {
  /* Arrays that are walked together must not all start in the same cache set. */
  static atomic_uint turn = 0;
  const size_t offset = CACHE_LINE * (size_t)(1 + turn++ * 37 % 251);
  char *base = rbamg_pages_map(offset + bytes, offset + expected_bytes);
  return base ? place(base, offset, offset + bytes, bytes) : NULL;
}

static void *remap_array(void *array, size_t bytes) {
  const header head = *header_of(array);
  const size_t offset = (size_t)((char *)array - head.base);
  char *base = rbamg_pages_remap(head.base, head.mapped_bytes, offset + bytes);
  return base ? place(base, offset, offset + bytes, bytes) : NULL;
}

static void *obtain(size_t bytes, size_t expected_bytes) {
  if (rbamg_pages_suit(bytes)) {
    return map_array(bytes, expected_bytes);
  }
  char *base = malloc(CACHE_LINE + bytes);
  return base ? place(base, CACHE_LINE, 0, bytes) : NULL;
}

static void give_back(void *array) {
  const header head = *header_of(array);
  if (head.mapped_bytes > 0) {
    rbamg_pages_unmap(head.base, head.mapped_bytes);
    return;
  }
  free(head.base);
}

void *rbamg_reserve(size_t count, size_t expected, size_t item_bytes) {
  void *array =
      refused(count, item_bytes) ? NULL : obtain(count * item_bytes, expected * item_bytes);
  live_allocations += array != NULL;
  return array;
}

void *rbamg_allocate(size_t count, size_t item_bytes) {
  return rbamg_reserve(count, count, item_bytes);
}

void *rbamg_reallocate(void *array, size_t count, size_t item_bytes) {
  if (!array) {
    return rbamg_allocate(count, item_bytes);
  }
  if (refused(count, item_bytes)) {
    return NULL;
  }
  const size_t bytes = count * item_bytes;
  const header head = *header_of(array);
  if (head.mapped_bytes > 0) {
    return remap_array(array, bytes);
  }
  if (bytes <= head.bytes) {
    char *base = realloc(head.base, CACHE_LINE + bytes);
    return base ? place(base, CACHE_LINE, 0, bytes) : NULL;
  }
  void *larger = obtain(bytes, bytes);
  if (larger) {
    memcpy(larger, array, head.bytes);
    give_back(array);
  }
  return larger;
}

void rbamg_release(void *array) {
  if (array) {
    give_back(array);
    live_allocations--;
  }
}

void rbamg_fail_allocation_after(long successes) {
  allocations_until_failure = successes;
}

long rbamg_live_allocations(void) {
  return live_allocations;
}
