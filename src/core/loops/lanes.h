/* The four lanes of a slice as vectors. The compiler splits them where registers are narrower. */
#ifndef RBAMG_CORE_LOOPS_LANES_H
#define RBAMG_CORE_LOOPS_LANES_H

#include "core/slices.h"

#include <string.h>

/* A second copy of a loop uses AVX and fused multiply-adds. The loader picks it where the processor
 * has them, which is too early for a sanitizer's runtime. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__FMA__) &&       \
    !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define RBAMG_WITH_FMA_CLONE __attribute__((target_clones("default", "fma")))
#else
#define RBAMG_WITH_FMA_CLONE
#endif

/* Each clone needs a copy of its own. */
#define RBAMG_INLINE static inline __attribute__((always_inline))

typedef double rbamg_doubles __attribute__((vector_size(RBAMG_LANES * sizeof(double))));
typedef float rbamg_floats __attribute__((vector_size(RBAMG_LANES * sizeof(float))));
typedef int32_t rbamg_ints __attribute__((vector_size(RBAMG_LANES * sizeof(int32_t))));

RBAMG_INLINE rbamg_doubles rbamg_load(const double *from) {
  rbamg_doubles lanes;
  memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

RBAMG_INLINE void rbamg_store(double *to, rbamg_doubles lanes) {
  memcpy(to, &lanes, sizeof lanes);
}

RBAMG_INLINE rbamg_doubles rbamg_widen(const float *from) {
  return (rbamg_doubles){from[0], from[1], from[2], from[3]};
}

RBAMG_INLINE double rbamg_total(rbamg_doubles lanes) {
  return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

#endif
