#include "core/loops/loops.h"

#include <stdatomic.h>

static atomic_bool wide_loops_allowed = true;

void rbamg_allow_wide_loops(bool allowed) {
  wide_loops_allowed = allowed;
}

bool rbamg_use_wide_loops(void) {
#ifdef RBAMG_HAS_WIDE_LOOPS
  return wide_loops_allowed && __builtin_cpu_supports("avx512f") &&
         __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
         __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("bmi2");
#else
  return false;
#endif
}
