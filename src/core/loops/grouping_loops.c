#include "core/loops/grouping_loops.h"

/* A row joins no older group, whose neighbours have left the cache. This spans a line of a grid. */
enum { MOST_GROUPS_BACK = 4096 };

static inline int first_open(rbamg_row_group *groups, int g) {
  while (groups[g].next_open != g) {
    groups[g].next_open = groups[groups[g].next_open].next_open;
    g = groups[g].next_open;
  }
  return g;
}

int rbamg_group_rows(const rbamg_grouping *grouping, int first, int end, rbamg_row_group *groups) {
  const rbamg_grouping at = *grouping;
  const int first_group = RBAMG_CURRENT_ROW + 1 + first;
  int opened = 0;
  int oldest = 0;
  groups[0].size = groups[0].next_open = 0;
  for (int p = first; p < end; p++) {
    const int i = at.order[p];
    const rbamg_row row = rbamg_row_of(&at.A, i);
    int after = at.last_reader[i];
    int least = at.group_of[i] = RBAMG_CURRENT_ROW;
    for (int k = 0; k < row.length; k++) {
      const int other = at.group_of[row.column[k]];
      after = rbamg_larger_int(after, other);
      least = other < least ? other : least;
    }
    const int chosen = first_open(groups, rbamg_larger_int(after + 1 - first_group, oldest));
    rbamg_row_group *group = groups + chosen;
    group->row[group->size++] = i;
    const bool full = group->size == RBAMG_LANES;
    group->next_open += full;
    opened += chosen == opened;
    groups[opened].size = 0;
    groups[opened].next_open = opened;
    oldest = rbamg_larger_int(oldest + (full & (chosen == oldest)), opened - MOST_GROUPS_BACK);
    const int number = at.group_of[i] = first_group + chosen;
    for (int k = 0; k < row.length; k++) {
      /* Two threads may mark one row of a third run. Either number says the same of it. */
      int *reader = at.last_reader + row.column[k];
      __atomic_store_n(reader, rbamg_larger_int(__atomic_load_n(reader, __ATOMIC_RELAXED), number),
                       __ATOMIC_RELAXED);
    }
    at.use[i] =
        (least <= RBAMG_LATER_ROW) * RBAMG_HAS_RESIDUAL | (least == RBAMG_GHOST_ROW) * RBAMG_LAGS;
  }
  return opened;
}
