/* The core's only use of OpenMP. A test replaces it with threads that ThreadSanitizer follows. */
#ifndef RBAMG_CORE_TEAM_H
#define RBAMG_CORE_TEAM_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

bool rbamg_has_threads(void);

/* Calls `member` once on each of at most that many threads, and waits for all. */
void rbamg_run_team(int threads, void (*member)(void *context), void *context);

#ifdef __cplusplus
}
#endif
#endif
