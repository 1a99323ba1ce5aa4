#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): asks glibc for mremap */
#include "core/memory.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* AddressSanitizer watches malloc, not mappings. */
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#include <sys/mman.h>
#include <unistd.h>
#define MAP_LARGE_ARRAYS 1
#else
#define MAP_LARGE_ARRAYS 0
#endif

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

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

#if MAP_LARGE_ARRAYS
static size_t whole_pages(size_t bytes) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  return (bytes + page - 1) / page * page;
}

static char *map_aligned(size_t length) {
  char *raw =
      mmap(NULL, length + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (raw == MAP_FAILED) { /* NOLINT(performance-no-int-to-ptr) */
    return NULL;
  }
  const size_t lead = (HUGE_PAGE - (uintptr_t)raw % HUGE_PAGE) % HUGE_PAGE;
  if (lead > 0) {
    munmap(raw, lead);
  }
  munmap(raw + lead + length, HUGE_PAGE - lead);
  madvise(raw + lead, length, MADV_HUGEPAGE);
  return raw + lead;
}

static void *map_array(size_t bytes) {
  /* Arrays that are walked together must not all start in the same cache set. */
  static atomic_uint turn = 0;
  const size_t offset = CACHE_LINE * (size_t)(1 + turn++ * 37 % 251);
  const size_t length = whole_pages(offset + bytes);
  char *base = map_aligned(length);
  return base ? place(base, offset, length, bytes) : NULL;
}

static void *remap_array(void *array, size_t bytes) {
  const header head = *header_of(array);
  const size_t offset = (size_t)((char *)array - head.base);
  const size_t length = whole_pages(offset + bytes);
  if (length <= head.mapped_bytes) {
    if (length < head.mapped_bytes) {
      munmap(head.base + length, head.mapped_bytes - length);
    }
    return place(head.base, offset, length, bytes);
  }
  char *base = map_aligned(length);
  if (!base) {
    return NULL;
  }
  if (mremap(head.base, head.mapped_bytes, length, MREMAP_MAYMOVE | MREMAP_FIXED, base) != base) {
    munmap(base, length);
    return NULL;
  }
  return place(base, offset, length, bytes);
}
#endif

static void *obtain(size_t bytes) {
#if MAP_LARGE_ARRAYS
  if (bytes >= HUGE_PAGE) {
    return map_array(bytes);
  }
#endif
  char *base = malloc(CACHE_LINE + bytes);
  return base ? place(base, CACHE_LINE, 0, bytes) : NULL;
}

static void give_back(void *array) {
  const header head = *header_of(array);
#if MAP_LARGE_ARRAYS
  if (head.mapped_bytes > 0) {
    munmap(head.base, head.mapped_bytes);
    return;
  }
#endif
  free(head.base);
}

void *rbamg_allocate(size_t count, size_t item_bytes) {
  void *array = refused(count, item_bytes) ? NULL : obtain(count * item_bytes);
  live_allocations += array != NULL;
  return array;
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
#if MAP_LARGE_ARRAYS
  if (head.mapped_bytes > 0) {
    return remap_array(array, bytes);
  }
#endif
  if (bytes <= head.bytes) {
    char *base = realloc(head.base, CACHE_LINE + bytes);
    return base ? place(base, CACHE_LINE, 0, bytes) : NULL;
  }
  void *larger = obtain(bytes);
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
