/* The allocator. */
#include "fixtures.h"

#include "core/memory.h"

#include <string.h>

static void arrays_keep_their_contents_across_every_size(void **state) {
  const size_t sizes[] = {10, 100000, 3000000, 9000000, 600000, 5};
  int *array = RBAMG_NEW(*state, int, 0);
  size_t kept = 0;
  for (size_t step = 0; step < sizeof sizes / sizeof *sizes; step++) {
    array = rbamg_pool_resize(*state, array, sizes[step], sizeof *array);
    size_t wrong = 0;
    for (size_t k = 0; k < sizes[step]; k++) {
      wrong += k < kept && array[k] != (int)k;
      array[k] = (int)k;
    }
    assert_int_equal(wrong, 0);
    kept = sizes[step];
  }
  assert_null(rbamg_allocate(SIZE_MAX / 4, 8));
}

static size_t seeded_below(size_t bound, int seed, int step) {
  return (size_t)(fabs(seeded(seed, step)) * (double)bound);
}

typedef struct {
  unsigned char *bytes;
  size_t used;
  unsigned char mark;
} marked_array;

static bool is_intact(marked_array array) {
  return array.used == 0 || (array.bytes[0] == array.mark &&
                             memcmp(array.bytes, array.bytes + 1, array.used - 1) == 0);
}

/* Arrays of all sizes come, shrink, grow and go, within and across the scopes of recycling. */
static void recycled_arrays_never_overlap(void **state) {
  (void)state;
  enum { SLOTS = 24, STEPS = 600, STEPS_OF_SCOPE = 150 };
  marked_array arrays[SLOTS] = {0};
  rbamg_start_recycling();
  for (int step = 0; step < STEPS; step++) {
    marked_array *array = &arrays[seeded_below(SLOTS, 1, step)];
    const size_t size = seeded_below((size_t)12e6 >> seeded_below(8, 2, step), 3, step);
    if (array->bytes && step % 3 == 0) {
      array->bytes = rbamg_reallocate(array->bytes, size, 1);
      array->used = size < array->used ? size : array->used;
      assert_true(is_intact(*array));
    } else {
      assert_true(is_intact(*array));
      rbamg_release(array->bytes);
      array->bytes = rbamg_reserve(size << step % 4, size, 1);
    }
    assert_non_null(array->bytes);
    *array = (marked_array){array->bytes, size, (unsigned char)step};
    memset(array->bytes, array->mark, size);
    if (step % STEPS_OF_SCOPE == 0) {
      rbamg_stop_recycling();
      rbamg_start_recycling();
    }
  }
  rbamg_stop_recycling();
  for (int slot = 0; slot < SLOTS; slot++) {
    assert_true(is_intact(arrays[slot]));
    rbamg_release(arrays[slot].bytes);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(arrays_keep_their_contents_across_every_size),
                                     POOL_TEST(recycled_arrays_never_overlap)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
