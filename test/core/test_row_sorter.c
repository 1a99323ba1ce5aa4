/* Sorting a row's columns. */
#include "fixtures.h"

#include "core/row_sorter.h"

enum { LONGEST = 300, WIDTH = 20000 };

static void assert_sorted(const rbamg_row_sorter *sorter, int length) {
  int sorted[LONGEST];
  bool used[LONGEST] = {false};
  const int count = rbamg_sort_columns(sorter, length, sorted);
  assert_in_range(count, length > 0, length);
  for (int k = 0; k < length; k++) {
    assert_in_range(sorter->places[k], 0, count - 1);
    assert_int_equal(sorted[sorter->places[k]], sorter->columns[k]);
    used[sorter->places[k]] = true;
  }
  for (int place = 0; place < count; place++) {
    assert_true(used[place] && (place == 0 || sorted[place - 1] < sorted[place]));
  }
}

/* One sorter takes all rows, so each must leave it clean. Narrow ranges repeat columns. */
static void rows_of_any_length_and_range(void **state) {
  const rbamg_row_sorter sorter = rbamg_row_sorter_for(*state, LONGEST, WIDTH);
  const int ranges[] = {1, 50, 5000, WIDTH};
  for (int row = 0; row < 4 * (LONGEST + 1); row++) {
    const int length = row / 4;
    for (int k = 0; k < length; k++) {
      sorter.columns[k] = WIDTH - 1 - (int)(fabs(seeded(row, k)) * ranges[row % 4]);
    }
    assert_sorted(&sorter, length);
  }
}

static void the_first_and_the_last_column(void **state) {
  for (int width = 4095; width <= 4097; width++) {
    const rbamg_row_sorter sorter = rbamg_row_sorter_for(*state, 3, width);
    memcpy(sorter.columns, (int[]){width - 1, 0, width - 1}, 3 * sizeof(int));
    assert_sorted(&sorter, 3);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(rows_of_any_length_and_range),
                                     POOL_TEST(the_first_and_the_last_column)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
