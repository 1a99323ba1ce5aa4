#include "theory/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct rbamg_dense_allocation {
  struct rbamg_dense_allocation *older;
  size_t number;
  max_align_t data[];
};

void rbamg_dense_release(rbamg_dense_arena *arena) {
  rbamg_dense_rewind(arena, 0);
  *arena = (rbamg_dense_arena){0};
}

void rbamg_dense_fail(rbamg_dense_arena *arena, rbamg_dense_status status, const char *format,
                      ...) {
  if (rbamg_dense_failed(arena)) {
    return;
  }
  arena->status = status;
  va_list arguments;
  va_start(arguments, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): clang-tidy 14 misses va_start */
  vsnprintf(arena->cause, sizeof arena->cause, format, arguments);
  va_end(arguments);
}

void rbamg_dense_recover(rbamg_dense_arena *arena) {
  arena->status = RBAMG_DENSE_OK;
  arena->cause[0] = '\0';
}

void *rbamg_dense_allocate(rbamg_dense_arena *arena, size_t count, size_t item_bytes) {
  if (rbamg_dense_failed(arena)) {
    return NULL;
  }
  const bool refused = ++arena->allocations == arena->failing_allocation ||
                       (item_bytes != 0 && count > SIZE_MAX / 2 / item_bytes);
  struct rbamg_dense_allocation *block =
      refused ? NULL : calloc(1, sizeof *block + count * item_bytes);
  if (!block) {
    rbamg_dense_fail(arena, RBAMG_DENSE_OUT_OF_MEMORY,
                     "out of memory for a dense array of %zu items of %zu bytes", count,
                     item_bytes);
    return NULL;
  }
  block->older = arena->newest;
  block->number = arena->allocations;
  arena->newest = block;
  return block->data;
}

size_t rbamg_dense_mark(const rbamg_dense_arena *arena) {
  return arena->allocations;
}

static bool is_listed(const void *array, int count, const void *const *list) {
  for (int i = 0; i < count; i++) {
    if (list[i] == array) {
      return true;
    }
  }
  return false;
}

void rbamg_dense_rewind_except(rbamg_dense_arena *arena, size_t mark, int count,
                               const void *const *kept) {
  struct rbamg_dense_allocation **link = &arena->newest;
  while (*link && (*link)->number > mark) {
    struct rbamg_dense_allocation *block = *link;
    if (is_listed(block->data, count, kept)) {
      link = &block->older;
    } else {
      *link = block->older;
      free(block);
    }
  }
}

void rbamg_dense_rewind(rbamg_dense_arena *arena, size_t mark) {
  rbamg_dense_rewind_except(arena, mark, 0, NULL);
}
