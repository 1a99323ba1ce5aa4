/* Stands in for core/team.c, because ThreadSanitizer cannot follow an OpenMP runtime. */
#include "core/team.h"
#include "core/threads.h"

#include <pthread.h>

typedef struct {
  void (*member)(void *);
  void *context;
} task;

static void *run(void *given) {
  const task *work = given;
  work->member(work->context);
  return NULL;
}

bool rbamg_has_threads(void) {
  return true;
}

void rbamg_run_team(int threads, void (*member)(void *context), void *context) {
  task work = {member, context};
  pthread_t team[RBAMG_MOST_THREADS];
  int started = 0;
  while (started + 1 < threads && pthread_create(&team[started], NULL, run, &work) == 0) {
    started++;
  }
  run(&work);
  while (started > 0) {
    pthread_join(team[--started], NULL);
  }
}
