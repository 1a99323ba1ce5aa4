/* A set of address ranges that are free for reuse. Ranges that touch are joined. */
#ifndef RBAMG_CORE_RANGES_H
#define RBAMG_CORE_RANGES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  char *start;
  size_t size;
} rbamg_range;

enum { RBAMG_MOST_RANGES = 256 };

typedef struct {
  int count;
  size_t bytes;
  rbamg_range of[RBAMG_MOST_RANGES]; /* by rising address */
} rbamg_ranges;

/* False, with no change, if the set is full. */
bool rbamg_add_range(rbamg_ranges *set, rbamg_range added);

/* Takes `size` bytes that start at a multiple of `alignment`, from the smallest range that has
 * them. NULL if none has, or if the set has no room for what is left of it. */
char *rbamg_take_range(rbamg_ranges *set, size_t size, size_t alignment);

/* Takes the smallest range whole. The set must have one. */
rbamg_range rbamg_take_smallest_range(rbamg_ranges *set);

static inline size_t rbamg_way_to_multiple(const char *place, size_t unit) {
  return (unit - (size_t)place % unit) % unit;
}

#endif
