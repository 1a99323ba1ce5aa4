/* Which numberings count as scattered, and the one that replaces them. */
#include "fixtures.h"

#include "core/locality.h"

#include <stdlib.h>

enum { SIDE = 256, ROWS = SIDE * SIDE };

typedef int (*numbering)(int x, int y);

static int by_lines(int x, int y) {
  return y * SIDE + x;
}

static int red_then_black(int x, int y) {
  return (x + y) % 2 * (ROWS / 2) + by_lines(x, y) / 2;
}

static int along_a_curve(int x, int y) {
  int index = 0;
  for (int bit = 0; 1 << bit < SIDE; bit++) {
    index |= (x >> bit & 1) << 2 * bit | (y >> bit & 1) << (2 * bit + 1);
  }
  return index;
}

static int shuffled(int x, int y) {
  const uint32_t index = (uint32_t)by_lines(x, y) * 40503U % ROWS;
  return (int)((index ^ index >> 7) * 24571U % ROWS);
}

typedef enum { FIVE_POINTS, UPWIND, WITH_HUB } shape;

/* A pattern alone. The hub is row 0, coupled to all. */
static rbamg_csr grid_pattern(rbamg_pool *pool, numbering index, shape kind) {
  static int point_of[ROWS];
  for (int point = 0; point < ROWS; point++) {
    point_of[index(point % SIDE, point / SIDE)] = point;
  }
  rbamg_csr A;
  assert_true(rbamg_csr_allocate(pool, ROWS, 7 * (size_t)ROWS, &A));
  const int steps[5][2] = {{0, 0}, {-1, 0}, {0, -1}, {1, 0}, {0, 1}};
  size_t next = 0;
  for (int i = 0; i < ROWS; i++) {
    const bool is_hub = kind == WITH_HUB && i == 0;
    for (int j = 0; is_hub && j < ROWS; j++) {
      A.column[next++] = j;
    }
    for (int k = 0; !is_hub && k < (kind == UPWIND ? 3 : 5); k++) {
      const int x = point_of[i] % SIDE + steps[k][0];
      const int y = point_of[i] / SIDE + steps[k][1];
      const bool inside = x >= 0 && y >= 0 && x < SIDE && y < SIDE;
      A.column[next++] = inside ? index(x, y) : ROWS + k; /* a ghost */
    }
    A.start[i + 1] = next;
  }
  return A;
}

static void only_a_numbering_without_locality_is_scattered(void **state) {
  const numbering numberings[] = {by_lines, red_then_black, along_a_curve, shuffled};
  for (int k = 0; k < 4; k++) {
    const rbamg_csr A = grid_pattern(*state, numberings[k], FIVE_POINTS);
    assert_int_equal(rbamg_is_scattered(&A), numberings[k] == shuffled);
  }
  assert_false(rbamg_is_scattered(&(rbamg_csr){0}));
}

static void fronts_bring_neighbours_together(void **state) {
  for (shape kind = FIVE_POINTS; kind <= WITH_HUB; kind++) {
    const rbamg_csr A = grid_pattern(*state, shuffled, kind);
    int *position = RBAMG_NEW(*state, int, ROWS);
    bool *taken = RBAMG_NEW_ZEROED(*state, bool, ROWS);
    assert_true(rbamg_number_rows(&A, (rbamg_row_order){1, .by_fronts = true}, position));
    int distant = 0;
    for (int i = 0; i < ROWS; i++) {
      assert_in_range(position[i], 0, ROWS - 1);
      assert_false(taken[position[i]]);
      taken[position[i]] = true;
      for (size_t k = A.start[i]; i > 0 && k < A.start[i + 1]; k++) {
        distant += A.column[k] < ROWS && abs(position[A.column[k]] - position[i]) > 4 * SIDE;
      }
    }
    /* A search against the wind starts again several times, and leaves seams. */
    assert_in_range(distant, 0, kind == UPWIND ? ROWS / 10 : 4);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(only_a_numbering_without_locality_is_scattered),
                                     POOL_TEST(fronts_bring_neighbours_together)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
