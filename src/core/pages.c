#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): asks glibc for mremap */
#include "core/pages.h"

#include "core/memory.h"
#include "core/ranges.h"
#include "core/threads.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20 };

/* Each moved page becomes a mapping of its own, and Linux allows a process some 65,000. */
enum { MOST_MOVED_PAGES = 8192 };

/* In bytes: the least that is worth reusing, and the most that may lie idle while memory grows. */
enum { LEAST_REUSED = 32 << 10, MOST_IDLE = 2 << 20 };

/* An array may get more than it is expected to use if this many times as much is spare. */
enum { PLENTY = 3, MOST_OVERSIZE = 16 };

static _Thread_local struct {
  int depth;
  int moved_pages;
  rbamg_ranges ranges;
} spare;

bool rbamg_pages_suit(size_t size) {
#ifdef __SANITIZE_ADDRESS__
  (void)size;
  return false; /* it watches malloc, not mappings */
#else
  return size >= HUGE_PAGE;
#endif
}

static size_t rounded_up(size_t size, size_t unit) {
  return (size + unit - 1) / unit * unit;
}

static size_t mapped_length(size_t size) {
  return rounded_up(size, (size_t)sysconf(_SC_PAGESIZE));
}

static void unmap(char *start, size_t size) {
  if (size > 0) {
    munmap(start, size);
  }
}

static void keep(char *start, size_t size) {
  if (!rbamg_add_range(&spare.ranges, (rbamg_range){start, size})) {
    unmap(start, size);
  }
}

/* Until memory runs short, Linux frees a part of a huge page only if that was split. Advice on a
 * piece of it splits it, which takes too long for small parts. */
static void split_pages_around(rbamg_range range) {
#ifdef MADV_COLD
  const size_t piece = mapped_length(1);
  if (range.size >= HUGE_PAGE / 2) {
    madvise(range.start, piece, MADV_COLD);
    madvise(range.start + range.size - piece, piece, MADV_COLD);
  }
#else
  (void)range;
#endif
}

static void keep_at_most(size_t bytes) {
  while (spare.ranges.bytes > bytes) {
    const rbamg_range range = rbamg_take_smallest_range(&spare.ranges);
    split_pages_around(range);
    unmap(range.start, range.size);
  }
}

static bool is_plenty_for(size_t size) {
  return size <= spare.ranges.bytes / PLENTY;
}

char *rbamg_pages_reuse(size_t size, size_t expected) {
  const bool repays =
      expected >= LEAST_REUSED &&
      (expected >= size || (size / MOST_OVERSIZE <= expected && is_plenty_for(size)));
  return repays ? rbamg_take_range(&spare.ranges, mapped_length(size), 1) : NULL;
}

static char *map_near(char *hint, size_t length) {
  char *mapped = mmap(hint, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return mapped == MAP_FAILED ? NULL : mapped; /* NOLINT(performance-no-int-to-ptr) */
}

static char *map_aligned(size_t length) {
  char *raw = map_near(NULL, length + HUGE_PAGE);
  if (!raw) {
    return NULL;
  }
  const size_t lead = rbamg_way_to_multiple(raw, HUGE_PAGE);
  unmap(raw, lead);
  unmap(raw + lead + length, HUGE_PAGE - lead);
  return raw + lead;
}

/* A move fails on older kernels if a page lies in two mappings, as after MPI has registered a part
 * of it. They may have unmapped the target by then. */
static void fill_hole(char *target) {
  char *mapped = map_near(target, HUGE_PAGE);
  if (mapped && mapped != target) {
    unmap(mapped, HUGE_PAGE);
  }
}

static bool move_spare_page(char *to) {
  char *page = spare.moved_pages < MOST_MOVED_PAGES
                   ? rbamg_take_range(&spare.ranges, HUGE_PAGE, HUGE_PAGE)
                   : NULL;
  if (!page) {
    return false;
  }
  spare.moved_pages++;
  if (mremap(page, HUGE_PAGE, HUGE_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to) != to) {
    unmap(page, HUGE_PAGE);
    fill_hole(to);
    return false;
  }
  return true;
}

/* Fills the front of a new mapping with spare pages, and returns their bytes. */
static size_t supply(char *base, size_t length, size_t expected) {
  const size_t wanted = is_plenty_for(expected) ? 2 * expected : expected;
  size_t supplied = 0;
  for (; expected >= LEAST_REUSED && supplied < wanted && supplied < length;
       supplied += HUGE_PAGE) {
    if (!move_spare_page(base + supplied)) {
      keep_at_most(MOST_IDLE);
      break;
    }
  }
  return supplied;
}

static void touch_page(void *base, int page, int thread) {
  (void)thread;
  ((char *)base)[(size_t)page * HUGE_PAGE] = 0;
}

char *rbamg_pages_map(size_t size, size_t expected) {
  const size_t length = mapped_length(size);
  const size_t padded = rounded_up(length, HUGE_PAGE);
  char *base = map_aligned(padded);
  if (!base) {
    return NULL;
  }
  /* An array of which little may be used should not pay for a whole huge page. */
  const size_t small = expected < HUGE_PAGE / 2 ? HUGE_PAGE : 0;
  madvise(base + small, padded - small, MADV_HUGEPAGE);
  if (supply(base, length, expected) == padded) {
    keep(base + length, padded - length);
  } else {
    unmap(base + length, padded - length);
  }
  const int threads = rbamg_threads_for(INT_MAX);
  if (threads > 1 && expected >= size) {
    rbamg_for_each((int)(length / HUGE_PAGE), threads, touch_page, base);
  }
  return base;
}

/* Arrays are filled from the front, so the last byte in each huge page speaks for that page. */
static size_t touched_length(char *start, size_t size) {
  size_t touched = 0;
  while (touched < size) {
    const size_t edge = touched + 1 + rbamg_way_to_multiple(start + touched + 1, HUGE_PAGE);
    const size_t end = edge < size ? edge : size;
    unsigned char resident = 0;
    if (mincore(start + end - mapped_length(1), 1, &resident) != 0 || !(resident & 1)) {
      break;
    }
    touched = end;
  }
  return touched;
}

void rbamg_pages_shrink(char *base, size_t size, size_t new_size) {
  char *rest = base + mapped_length(new_size);
  const size_t length = mapped_length(size) - mapped_length(new_size);
  const size_t kept = spare.depth > 0 ? touched_length(rest, length) : 0;
  keep(rest, kept);
  unmap(rest + kept, length - kept);
}

void rbamg_start_recycling(void) {
  spare.depth++;
}

void rbamg_stop_recycling(void) {
  if (--spare.depth == 0) {
    keep_at_most(0);
    spare.moved_pages = 0;
  }
}

#else /* Other systems leave all arrays to malloc. */

bool rbamg_pages_suit(size_t size) {
  (void)size;
  return false;
}

char *rbamg_pages_reuse(size_t size, size_t expected) {
  (void)size, (void)expected;
  return NULL;
}

char *rbamg_pages_map(size_t size, size_t expected) {
  (void)size, (void)expected;
  return NULL;
}

void rbamg_pages_shrink(char *base, size_t size, size_t new_size) {
  (void)base, (void)size, (void)new_size;
}

void rbamg_start_recycling(void) {}

void rbamg_stop_recycling(void) {}

#endif

void rbamg_pages_run_ahead(char *array, size_t size, size_t from, size_t to) {
#ifdef MADV_POPULATE_WRITE
  const size_t entered = rounded_up((uintptr_t)array + from, HUGE_PAGE) - (uintptr_t)array;
  if (entered < to && entered + HUGE_PAGE < size) {
    madvise(array + entered + HUGE_PAGE, 1, MADV_POPULATE_WRITE);
  }
#else
  (void)array, (void)size, (void)from, (void)to;
#endif
}
