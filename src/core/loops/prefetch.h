/* A processor's own prefetching stops at each 4 KiB, and a loop then waits for memory. */
#ifndef RBAMG_CORE_LOOPS_PREFETCH_H
#define RBAMG_CORE_LOOPS_PREFETCH_H

#include <stddef.h>
#include <stdint.h>

/* The address need not be valid. */
static inline __attribute__((always_inline)) void rbamg_prefetch(const void *address,
                                                                 ptrdiff_t bytes_on) {
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
  __builtin_prefetch((const void *)((uintptr_t)address + (uintptr_t)bytes_on));
}

#endif
