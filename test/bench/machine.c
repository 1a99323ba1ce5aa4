#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): asks for setitimer */
#include "machine.h"

#include "core/memory.h"

#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

static double resident_at_mark, code_at_mark;

static void give_up(int signal_number) {
  (void)signal_number;
  _exit(RBAMG_EXIT_OUT_OF_TIME);
}

void rbamg_limit_time(double seconds) {
  const struct itimerval timer = {{0, 0}, {(time_t)seconds, (suseconds_t)(fmod(seconds, 1) * 1e6)}};
  signal(SIGALRM, give_up);
  setitimer(ITIMER_REAL, &timer, NULL);
}

static double status_bytes(const char *field) {
  double bytes = NAN;
  FILE *status = fopen("/proc/self/status", "r");
  if (!status) {
    return bytes;
  }
  char line[256];
  while (fgets(line, sizeof line, status)) {
    if (strncmp(line, field, strlen(field)) == 0) {
      bytes = 1024 * strtod(line + strlen(field), NULL);
    }
  }
  fclose(status);
  return bytes;
}

bool rbamg_touch_memory(size_t bytes) {
  void *memory = rbamg_allocate(bytes, 1);
  if (!memory) {
    return false;
  }
  rbamg_release(memset(memory, 1, bytes));
  return true;
}

bool rbamg_mark_memory(void) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  FILE *references = fopen("/proc/self/clear_refs", "w");
  if (!references) {
    return false;
  }
  const bool written = fputs("5", references) >= 0;
  const bool closed = fclose(references) == 0;
  resident_at_mark = status_bytes("VmRSS:");
  code_at_mark = status_bytes("RssFile:");
  return written && closed;
}

double rbamg_memory_added(void) {
  return status_bytes("VmHWM:") - resident_at_mark - (status_bytes("RssFile:") - code_at_mark);
}

/* As wide as the cycle's own loops, or the yardstick would flatter them. */
#if defined(__x86_64__) && defined(__GLIBC__)
__attribute__((target_clones("default", "avx2", "avx512f")))
#endif
void rbamg_triad(size_t count, double *a, const double *b, const double *c) {
  for (size_t i = 0; i < count; i++) {
    a[i] = b[i] + 3 * c[i];
  }
}
