#include "core/ranges.h"

#include <stdint.h>
#include <string.h>

static rbamg_range remove_at(rbamg_ranges *set, int k) {
  const rbamg_range removed = set->of[k];
  set->bytes -= removed.size;
  memmove(set->of + k, set->of + k + 1, (size_t)(--set->count - k) * sizeof *set->of);
  return removed;
}

bool rbamg_add_range(rbamg_ranges *set, rbamg_range added) {
  if (added.size == 0) {
    return true;
  }
  int k = 0;
  while (k < set->count && (uintptr_t)set->of[k].start < (uintptr_t)added.start) {
    k++;
  }
  if (k < set->count && set->of[k].start == added.start + added.size) {
    added.size += remove_at(set, k).size;
  }
  if (k > 0 && set->of[k - 1].start + set->of[k - 1].size == added.start) {
    const rbamg_range before = remove_at(set, --k);
    added = (rbamg_range){before.start, before.size + added.size};
  }
  if (set->count == RBAMG_MOST_RANGES) {
    return false;
  }
  memmove(set->of + k + 1, set->of + k, (size_t)(set->count++ - k) * sizeof *set->of);
  set->of[k] = added;
  set->bytes += added.size;
  return true;
}

/* -1 if no range has the bytes. */
static int best_fit(const rbamg_ranges *set, size_t size, size_t alignment) {
  int best = -1;
  for (int k = 0; k < set->count; k++) {
    const rbamg_range range = set->of[k];
    if (range.size >= rbamg_way_to_multiple(range.start, alignment) + size &&
        (best < 0 || range.size < set->of[best].size)) {
      best = k;
    }
  }
  return best;
}

char *rbamg_take_range(rbamg_ranges *set, size_t size, size_t alignment) {
  const int k = best_fit(set, size, alignment);
  if (k < 0 || (alignment > 1 && set->count == RBAMG_MOST_RANGES)) {
    return NULL;
  }
  const rbamg_range range = remove_at(set, k);
  const size_t lead = rbamg_way_to_multiple(range.start, alignment);
  rbamg_add_range(set, (rbamg_range){range.start, lead});
  rbamg_add_range(set, (rbamg_range){range.start + lead + size, range.size - lead - size});
  return range.start + lead;
}

rbamg_range rbamg_take_smallest_range(rbamg_ranges *set) {
  return remove_at(set, best_fit(set, 0, 1));
}
