/* Points that are coupled to the whole matrix cost linear time and memory. */
#include "fixtures.h"

#include "core/greedy_splitting.h"
#include "core/memory.h"
#include "kernels/flow.h"

#include <string.h>

enum { POINTS = 20000 };

static int tentative_weights_of_hub(rbamg_pool *pool, int most_entries, double *weight) {
  int *column = RBAMG_NEW(pool, int, POINTS), *coarse_index = RBAMG_NEW(pool, int, POINTS);
  double *value = RBAMG_NEW(pool, double, POINTS);
  for (int j = 0; j < POINTS; j++) {
    column[j] = j;
    coarse_index[j] = j - 1;
    value[j] = j == 0 ? 2 * POINTS : j % 1000 == 0 ? -1.5 : -1;
  }
  double target, reach, negligible;
  const rbamg_row row = {.column = column, .value = value, .length = POINTS};
  const int count = rbamg_tentative_row(
      row, 0, 1 / value[0], false, 0, NULL, coarse_index, (rbamg_truncation){most_entries, 0.28},
      (rbamg_row_facts){&target, &reach, &negligible}, RBAMG_NEW(pool, int, POINTS), weight);
  assert_close(reach, target, 1e-10);
  return count;
}

static void a_fine_hub_hands_on_its_largest_weights_only(void **state) {
  double *weight = RBAMG_NEW(*state, double, POINTS);
  assert_int_equal(tentative_weights_of_hub(*state, 100, weight), 100);
  const int count = tentative_weights_of_hub(*state, 4, weight);
  assert_int_equal(count, RBAMG_MOST_TENTATIVE_WEIGHTS);
  int large = 0;
  for (int k = 0; k < count; k++) {
    large += weight[k] > 1.2 / (2 * POINTS);
  }
  assert_int_equal(large, (POINTS - 1) / 1000);
}

/* The others depend on points 0 and 1, but the last fiftieth on 1 only. As they become fine, the
 * measure of point 0 doubles. */
static void a_growing_measure_opens_few_queues(void **state) {
  enum { SHARED = POINTS - POINTS / 50 };
  rbamg_pool *pool = *state;
  uint32_t *start = RBAMG_NEW_ZEROED(pool, uint32_t, POINTS + 1);
  uint32_t *back_start = RBAMG_NEW_ZEROED(pool, uint32_t, POINTS + 1);
  int *column = RBAMG_NEW(pool, int, (size_t)2 * POINTS);
  int *back_column = RBAMG_NEW(pool, int, (size_t)2 * POINTS);
  uint32_t next = 0, back_next = 0;
  for (int i = 0; i < POINTS; i++) {
    for (int hub = 0; hub < 2; hub++) {
      if (i >= 2 && (hub == 1 || i < SHARED)) {
        column[next++] = hub;
      }
    }
    for (int j = 2; i < 2 && j < (i == 0 ? SHARED : POINTS); j++) {
      back_column[back_next++] = j;
    }
    start[i + 1] = next;
    back_start[i + 1] = back_next;
  }
  const rbamg_graph strong = {.rows = POINTS, .start = start, .column = column};
  const rbamg_graph influence = {.rows = POINTS, .start = back_start, .column = back_column};
  signed char *kind = RBAMG_NEW(pool, signed char, POINTS);
  memset(kind, RBAMG_UNDECIDED, POINTS);
  const long before = rbamg_live_allocations();
  rbamg_split_greedily(pool, &strong, &influence, POINTS, kind);
  assert_true(rbamg_live_allocations() - before < 500);
  for (int i = 0; i < POINTS; i++) {
    assert_int_equal(kind[i], i < 2 ? RBAMG_COARSE : RBAMG_FINE);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(a_fine_hub_hands_on_its_largest_weights_only),
                                     POOL_TEST(a_growing_measure_opens_few_queues)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
