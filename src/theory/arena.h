/* The owner of all dense matrices, and of the first error met while computing them.
 *
 * After an error every function of the module returns at once with an empty matrix or NaN, so a
 * whole formula is written as nested calls and its status is checked once, at the end. */
#ifndef RBAMG_THEORY_ARENA_H
#define RBAMG_THEORY_ARENA_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rbamg_dense_status {
  RBAMG_DENSE_OK = 0,
  RBAMG_DENSE_BAD_ARGUMENT,
  RBAMG_DENSE_OUT_OF_MEMORY,
  RBAMG_DENSE_SINGULAR,
  RBAMG_DENSE_NOT_FINITE,
  RBAMG_DENSE_NOT_CONVERGED /* an eigenvalue or singular value iteration */
} rbamg_dense_status;

enum { RBAMG_DENSE_CAUSE_BYTES = 200 };

/* All zeros is an empty arena. */
typedef struct rbamg_dense_arena {
  rbamg_dense_status status;
  char cause[RBAMG_DENSE_CAUSE_BYTES];
  struct rbamg_dense_allocation *newest;
  size_t allocations;        /* requests so far */
  size_t failing_allocation; /* for tests: the request, counted from 1, that is refused */
} rbamg_dense_arena;

/* Frees everything and leaves an empty arena. */
void rbamg_dense_release(rbamg_dense_arena *arena);

static inline bool rbamg_dense_failed(const rbamg_dense_arena *arena) {
  return arena->status != RBAMG_DENSE_OK;
}

/* Records an error, unless an earlier one stands. */
void rbamg_dense_fail(rbamg_dense_arena *arena, rbamg_dense_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Forgets the error. What was computed before it stays valid. */
void rbamg_dense_recover(rbamg_dense_arena *arena);

/* Zeroed memory, or NULL with the error recorded. */
void *rbamg_dense_allocate(rbamg_dense_arena *arena, size_t count, size_t item_bytes);

/* A point in time to rewind to. */
size_t rbamg_dense_mark(const rbamg_dense_arena *arena);

/* Frees what was allocated since the mark, but for the arrays in kept. */
void rbamg_dense_rewind_except(rbamg_dense_arena *arena, size_t mark, int count,
                               const void *const *kept);

void rbamg_dense_rewind(rbamg_dense_arena *arena, size_t mark);

#ifdef __cplusplus
}
#endif
#endif
