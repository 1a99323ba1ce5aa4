#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "cli/problems.h"

#include <math.h>

#define assert_near(value, expected) assert_true(fabs((value) - (expected)) < 1e-13)

static double entry(const char *name, int64_t size, int64_t row, int64_t column) {
  rbamg_global_rows a;
  assert_true(rbamg_problem_generate(rbamg_problem_find(name), size, row, 1, &a));
  double value = 0;
  for (int64_t k = 0; k < a.offsets[1]; k++) {
    value += a.columns[k] == column ? a.values[k] : 0;
  }
  rbamg_global_rows_free(&a);
  return value;
}

static void any_range_equals_those_rows_of_the_whole(void **state) {
  (void)state;
  enum { SIZE = 11, FIRST = 37, COUNT = 60 };
  assert_int_equal(rbamg_problem_count(), 11);
  for (int index = 0; index < rbamg_problem_count(); index++) {
    const rbamg_problem *problem = rbamg_problem_at(index);
    rbamg_global_rows whole, part;
    double whole_b[SIZE * SIZE * SIZE], part_b[COUNT];
    assert_true(
        rbamg_problem_generate(problem, SIZE, 0, rbamg_problem_rows(problem, SIZE), &whole));
    assert_true(rbamg_problem_generate(problem, SIZE, FIRST, COUNT, &part));
    const int64_t start = whole.offsets[FIRST], entries = part.offsets[COUNT];
    assert_int_equal(whole.offsets[FIRST + COUNT] - start, entries);
    assert_memory_equal(whole.columns + start, part.columns, entries * sizeof(int64_t));
    assert_memory_equal(whole.values + start, part.values, entries * sizeof(double));
    rbamg_seeded_rhs(&whole, whole_b);
    rbamg_seeded_rhs(&part, part_b);
    assert_memory_equal(whole_b + FIRST, part_b, sizeof part_b);
    rbamg_global_rows_free(&whole);
    rbamg_global_rows_free(&part);
  }
}

static void laplacians_have_their_stencils_past_32_bits(void **state) {
  (void)state;
  const int64_t size = 100000, row = size * size - 1;
  assert_near(entry("poisson2d", size, row, row), 4);
  assert_near(entry("poisson2d", size, row, row - size), -1);
  assert_near(entry("poisson2d", size, size - 1, size), 0);
  assert_near(entry("poisson3d", size, row, row), 6);
  assert_near(entry("poisson3d", size, row, row + size * size), -1);
  assert_int_equal(rbamg_problem_rows(rbamg_problem_find("poisson3d"), 3000000), -1);
}

/* With size 3, h = 1/4 and y runs fastest. At (1/4, 1/2) the recirculating wind is (0, 1/2). */
static void convection_takes_the_upwind_neighbour(void **state) {
  (void)state;
  assert_near(entry("recirc-2", 3, 1, 0), -0.01 - 0.125);
  assert_near(entry("recirc-2", 3, 1, 2), -0.01);
  assert_near(entry("recirc-2", 3, 1, 1), 0.04 + 0.125);
  assert_near(entry("advection", 3, 4, 1), -cos(0.7) / 4);
  assert_near(entry("advection", 3, 4, 5), -sin(0.7) / 4);
  assert_near(entry("advection", 3, 4, 7), 0);
  /* At (1/4, 1/4, 1/4), w = (-3/64, 21/128, -3/64). */
  assert_near(entry("recirc3d", 3, 0, 1), -1e-4 - 3.0 / 256);
  assert_near(entry("recirc3d", 3, 0, 9), -1e-4 - 3.0 / 256);
  assert_near(entry("recirc3d", 3, 0, 0), 6e-4 + 33.0 / 512);
}

/* The stencil is exact on quadratics: u = (d . x)^2 gives -2 d'Kd. */
static void anisotropy_is_rotated_by_an_eighth_of_pi(void **state) {
  (void)state;
  const double angle = acos(-1) / 8;
  double along = 0, across = 0;
  for (int dy = -1; dy <= 1; dy++) {
    for (int dx = -1; dx <= 1; dx++) {
      const double value = entry("anisotropic", 3, 4, 4 + 3 * dx + dy);
      along += value * pow(dx * cos(angle) + dy * sin(angle), 2);
      across += value * pow(dy * cos(angle) - dx * sin(angle), 2);
    }
  }
  assert_near(along, -2);
  assert_near(across, -2e-3);
}

static void jumps_couple_blocks_by_harmonic_means(void **state) {
  (void)state;
  const double left = -entry("jumps", 16, 6, 7), right = -entry("jumps", 16, 8, 9);
  assert_true(left != right && left == -entry("jumps", 16, 0, 1));
  assert_near(-entry("jumps", 16, 7, 8) * (1 / left + 1 / right), 2);
  assert_true(entry("jumps", 16, 7, 8) == entry("jumps", 16, 8, 7));
}

static void random_factors_fill_their_ranges(void **state) {
  (void)state;
  double least = 1, most = 1, mean = 0, square = 0;
  for (int64_t row = 0; row < 4096; row++) {
    const double scale = entry("scaled-poisson", 64, row, row) / 4;
    least = fmin(least, scale);
    most = fmax(most, scale);
    assert_near(entry("scaled-recirc", 64, row, row) / scale, entry("recirc-4", 64, row, row));
    mean += rbamg_seeded_solution(row) / 4096;
    square += pow(rbamg_seeded_solution(row), 2) / 4096;
  }
  assert_true(least >= 0.01 && least < 0.011 && most > 90 && most <= 100);
  assert_true(fabs(mean) < 0.03 && fabs(square - 1.0 / 3) < 0.02);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(any_range_equals_those_rows_of_the_whole),
                                     cmocka_unit_test(laplacians_have_their_stencils_past_32_bits),
                                     cmocka_unit_test(convection_takes_the_upwind_neighbour),
                                     cmocka_unit_test(anisotropy_is_rotated_by_an_eighth_of_pi),
                                     cmocka_unit_test(jumps_couple_blocks_by_harmonic_means),
                                     cmocka_unit_test(random_factors_fill_their_ranges)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
