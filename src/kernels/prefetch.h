/* A processor's own prefetching stops at each 4 KiB, and a loop then waits for memory. */
#ifndef RBAMG_KERNELS_PREFETCH_H
#define RBAMG_KERNELS_PREFETCH_H

#include "kernels/row.h"

/* The address need not be valid. */
#if defined(__GNUC__) && !defined(__CUDACC__) && !defined(__HIPCC__)
#define RBAMG_PREFETCH(address, bytes_on)                                                          \
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */                                                  \
  __builtin_prefetch((const void *)((uintptr_t)(address) + (uintptr_t)(ptrdiff_t)(bytes_on)))
/* For a function that only prefetches. GCC sees no effect in it, and drops any call to it. */
#define RBAMG_PREFETCHER RBAMG_KERNEL __attribute__((always_inline))
#else
#define RBAMG_PREFETCH(address, bytes_on) ((void)(address))
#define RBAMG_PREFETCHER RBAMG_KERNEL
#endif

/* These fetch all of a short row, and the two ends of a long one. */
RBAMG_PREFETCHER void rbamg_prefetch_columns(rbamg_row row) {
  RBAMG_PREFETCH(row.column, 0);
  RBAMG_PREFETCH(row.column + row.length, -1);
}

RBAMG_PREFETCHER void rbamg_prefetch_values(rbamg_row row) {
  RBAMG_PREFETCH(row.value, 0);
  RBAMG_PREFETCH(row.value + row.length / 2, 0);
  RBAMG_PREFETCH(row.value + row.length, -1);
}

#endif
