#include "core/team.h"

#ifdef _OPENMP

bool rbamg_has_threads(void) {
  return true;
}

void rbamg_run_team(int threads, void (*member)(void *context), void *context) {
#pragma omp parallel num_threads(threads)
  member(context);
}

#else

bool rbamg_has_threads(void) {
  return false;
}

void rbamg_run_team(int threads, void (*member)(void *context), void *context) {
  (void)threads;
  member(context);
}

#endif
