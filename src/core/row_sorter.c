#include "core/row_sorter.h"

rbamg_row_sorter rbamg_row_sorter_for(rbamg_pool *scratch, int longest, int width) {
  const size_t room = (size_t)longest + RBAMG_RANKED_AT_ONCE;
  return (rbamg_row_sorter){RBAMG_NEW_ZEROED(scratch, int, room), RBAMG_NEW(scratch, int, room),
                            RBAMG_RESERVE(scratch, int, width, 0),
                            rbamg_column_set_for(scratch, width)};
}

/* Returns false if a column repeats, which leaves the places short of their full sum. */
static bool place_by_rank(int length, const int *columns, int *places, int *sorted) {
  for (int first = 0; first < length; first += RBAMG_RANKED_AT_ONCE) {
    rbamg_rank_columns(length, columns, first, places + first);
  }
  int sum = 0;
  for (int k = 0; k < length; k++) {
    sorted[places[k]] = columns[k];
    sum += places[k];
  }
  return 2 * sum == length * (length - 1);
}

/* The table needs no clearing: each column first names its last entry in this row. */
static int place_by_set(const rbamg_row_sorter sorter, int length, int *sorted) {
  const int *restrict columns = sorter.columns;
  int *restrict table = sorter.by_column;
  for (int k = 0; k < length; k++) {
    table[columns[k]] = k;
  }
  int count = 0;
  for (int k = 0; k < length; k++) {
    sorted[count] = columns[k];
    count += table[columns[k]] == k;
  }
  rbamg_order_columns(sorter.set, count, sorted, sorted);
  for (int place = 0; place < count; place++) {
    table[sorted[place]] = place;
  }
  for (int k = 0; k < length; k++) {
    sorter.places[k] = table[columns[k]];
  }
  return count;
}

int rbamg_sort_columns(const rbamg_row_sorter *sorter, int length, int *sorted) {
  const bool placed = length <= RBAMG_LONGEST_RANKED &&
                      place_by_rank(length, sorter->columns, sorter->places, sorted);
  return placed ? length : place_by_set(*sorter, length, sorted);
}
