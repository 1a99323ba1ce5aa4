#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): asks glibc for mremap */
#include "core/pages.h"

#include "core/memory.h"
#include "core/threads.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

#ifdef __linux__
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* Each recycled page becomes a mapping of its own, and Linux allows a process some 65,000. */
enum { HUGE_PAGE = 2 << 20, MOST_SPARE_PAGES = 1024, MOST_RECYCLED_PAGES = 8192 };

/* The faults of small pages cost about ten times as much for each byte, and those pages are not
 * recycled. A lower bound would save more of them, but raises the peak of memory. */
enum { NEARLY_A_PAGE = HUGE_PAGE / 16 * 11 };

/* A huge page takes about 0.1 ms. But a virtual machine may have returned its free ones to the
 * host, and then takes 6 ms for each, while it still holds its scattered small pages. */
#define SLOW_PAGE_SECONDS 2e-3
enum { BYTES_BETWEEN_TRIALS = 128 << 20 };

static _Thread_local struct {
  int depth;
  int recycled;
  int count;
  char *page[MOST_SPARE_PAGES];
} spare;

bool rbamg_pages_suit(size_t size) {
#ifdef __SANITIZE_ADDRESS__
  (void)size;
  return false; /* it watches malloc, not mappings */
#else
  return size >= NEARLY_A_PAGE;
#endif
}

static size_t rounded_up(size_t size, size_t unit) {
  return (size + unit - 1) / unit * unit;
}

static size_t mapped_length(size_t size) {
  return rounded_up(size,
                    size % HUGE_PAGE >= NEARLY_A_PAGE ? HUGE_PAGE : (size_t)sysconf(_SC_PAGESIZE));
}

static char *map_near(char *hint, size_t length) {
  char *mapped = mmap(hint, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return mapped == MAP_FAILED ? NULL : mapped; /* NOLINT(performance-no-int-to-ptr) */
}

/* Older kernels refuse a page that lies in two mappings, as after MPI has registered a part of it.
 * They may have unmapped the target by then, so it is mapped again if it is free. */
static bool move_page(char *from, char *to) {
  if (mremap(from, HUGE_PAGE, HUGE_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to) == to) {
    return true;
  }
  char *again = map_near(to, HUGE_PAGE);
  if (again && again != to) {
    munmap(again, HUGE_PAGE);
  }
  return false;
}

static void touch_page(void *base, int page, int thread) {
  (void)thread;
  ((char *)base)[(size_t)page * HUGE_PAGE] = 0;
}

static double seconds_to_touch(volatile char *page) {
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  *page = 0;
  clock_gettime(CLOCK_MONOTONIC, &end);
  return (double)(end.tv_sec - start.tv_sec) + 1e-9 * (double)(end.tv_nsec - start.tv_nsec);
}

/* Asks for huge pages unless one was slow to come a short while ago. */
static void choose_fresh_pages(char *first, size_t length, size_t used) {
  static _Thread_local size_t bytes_to_next_trial;
  if (bytes_to_next_trial == 0 && used >= HUGE_PAGE) {
    madvise(first, HUGE_PAGE, MADV_HUGEPAGE);
    bytes_to_next_trial = seconds_to_touch(first) > SLOW_PAGE_SECONDS ? BYTES_BETWEEN_TRIALS : 0;
  }
  if (bytes_to_next_trial == 0) {
    madvise(first, length, MADV_HUGEPAGE);
  } else {
    bytes_to_next_trial -= used < bytes_to_next_trial ? used : bytes_to_next_trial;
  }
}

char *rbamg_pages_map(size_t size, size_t expected) {
  const size_t length = mapped_length(size);
  char *raw = map_near(NULL, length + HUGE_PAGE);
  if (!raw) {
    return NULL;
  }
  const size_t lead = rounded_up((uintptr_t)raw, HUGE_PAGE) - (uintptr_t)raw;
  char *base = raw + lead;
  if (lead > 0) {
    munmap(raw, lead);
  }
  munmap(base + length, HUGE_PAGE - lead);
  size_t recycled = 0;
  while (recycled + HUGE_PAGE <= length && recycled + HUGE_PAGE / 2 <= expected &&
         spare.count > 0 && move_page(spare.page[spare.count - 1], base + recycled)) {
    spare.count--;
    recycled += HUGE_PAGE;
  }
  /* An array of which little may be used should not pay for a whole huge page. */
  const size_t first = expected < HUGE_PAGE / 2 ? HUGE_PAGE : recycled;
  const size_t used = expected < length ? expected : length;
  choose_fresh_pages(base + first, length - first, used > first ? used - first : 0);
  const int threads = rbamg_threads_for(INT_MAX);
  if (threads > 1 && expected >= size) {
    rbamg_for_each((int)(length / HUGE_PAGE), threads, touch_page, base);
  }
  return base;
}

/* Its end tells a page in use from the front of a reserve that was hardly touched. */
static bool keep_page(char *page) {
  char *last = page + HUGE_PAGE - sysconf(_SC_PAGESIZE);
  unsigned char resident = 0;
  if (spare.depth == 0 || spare.count == MOST_SPARE_PAGES ||
      spare.recycled == MOST_RECYCLED_PAGES || mincore(last, 1, &resident) != 0 ||
      !(resident & 1)) {
    return false;
  }
  spare.page[spare.count++] = page;
  spare.recycled++;
  return true;
}

/* Gives up the bytes of a mapping from `first`, a multiple of the page size, to `end`. */
static void give_up(char *base, size_t first, size_t end) {
  size_t kept_from = rounded_up(first, HUGE_PAGE);
  kept_from = kept_from < end ? kept_from : end;
  size_t kept_to = kept_from;
  while (kept_to + HUGE_PAGE <= end && keep_page(base + kept_to)) {
    kept_to += HUGE_PAGE;
  }
  if (first < kept_from) {
    munmap(base + first, kept_from - first);
  }
  if (kept_to < end) {
    munmap(base + kept_to, end - kept_to);
  }
}

char *rbamg_pages_remap(char *base, size_t size, size_t new_size) {
  if (new_size <= size) {
    give_up(base, mapped_length(new_size), mapped_length(size));
    return base;
  }
  char *moved = rbamg_pages_map(new_size, HUGE_PAGE / 2);
  if (!moved) {
    return NULL;
  }
  size_t done = 0;
  while (done + HUGE_PAGE <= size && move_page(base + done, moved + done)) {
    done += HUGE_PAGE;
  }
  memcpy(moved + done, base + done, size - done);
  give_up(base, done, mapped_length(size));
  return moved;
}

void rbamg_pages_unmap(char *base, size_t size) {
  give_up(base, 0, mapped_length(size));
}

void rbamg_start_recycling(void) {
  spare.depth++;
}

void rbamg_stop_recycling(void) {
  if (--spare.depth > 0) {
    return;
  }
  for (; spare.count > 0; spare.count--) {
    munmap(spare.page[spare.count - 1], HUGE_PAGE);
  }
  spare.recycled = 0;
}

#else /* Other systems leave all arrays to malloc. */

bool rbamg_pages_suit(size_t size) {
  (void)size;
  return false;
}

char *rbamg_pages_map(size_t size, size_t expected) {
  (void)size, (void)expected;
  return NULL;
}

char *rbamg_pages_remap(char *base, size_t size, size_t new_size) {
  (void)base, (void)size, (void)new_size;
  return NULL;
}

void rbamg_pages_unmap(char *base, size_t size) {
  (void)base, (void)size;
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
