/* The loops over rows in which setup and cycle spend their time.
 *
 * On x86-64 each is compiled twice: plain, from the portable row kernels, and wide, with AVX-512
 * and the kernels of wide.h. The processor decides at run time, so one binary serves all. */
#ifndef RBAMG_CORE_LOOPS_LOOPS_H
#define RBAMG_CORE_LOOPS_LOOPS_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

bool rbamg_use_wide_loops(void);

/* For tests: keeps the plain loops in use on any processor. */
void rbamg_allow_wide_loops(bool allowed);

#ifdef __cplusplus
}
#endif

#define RBAMG_DECLARE_LOOP(result, name, parameters)                                               \
  result rbamg_##name##_plain parameters;                                                          \
  result rbamg_##name##_wide parameters

/* The name under which this compilation defines a loop. */
#ifdef RBAMG_WIDE
#define RBAMG_DEFINE_LOOP(name) rbamg_##name##_wide
#else
#define RBAMG_DEFINE_LOOP(name) rbamg_##name##_plain
#endif

/* The loop to call. */
#ifdef RBAMG_HAS_WIDE_LOOPS
#define RBAMG_LOOP(name) (rbamg_use_wide_loops() ? rbamg_##name##_wide : rbamg_##name##_plain)
#else
#define RBAMG_LOOP(name) rbamg_##name##_plain
#endif

#endif
