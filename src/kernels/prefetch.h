/* A processor's own prefetching stops at each 4 KiB, and a loop then waits for memory. */
#ifndef RBAMG_KERNELS_PREFETCH_H
#define RBAMG_KERNELS_PREFETCH_H

#include "kernels/row.h"

/* The address need not be valid. */
#if defined(__GNUC__) && !defined(__CUDACC__) && !defined(__HIPCC__)
#define RBAMG_PREFETCH(address, bytes_on)                                                          \
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */                                                  \
  __builtin_prefetch((const void *)((uintptr_t)(address) + (uintptr_t)(ptrdiff_t)(bytes_on)))
#else
#define RBAMG_PREFETCH(address, bytes_on) ((void)0)
#endif

#endif
