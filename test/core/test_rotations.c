/* Linked weights, on a straight beam whose nodes have a deflection and a slope. */
#include "structure.h"

#include "core/rotations.h"

enum { NODES = 21, ROWS = 2 * NODES };

static void add_square(double (*dense)[ROWS], int first, const double strain[4], double modulus) {
  for (int k = 0; k < 16; k++) {
    dense[first + k / 4][first + k % 4] += modulus * strain[k / 4] * strain[k % 4];
  }
}

/* Free, thin, and with every second node coarse. */
static void make_beam(rbamg_pool *pool, double step, structure *made) {
  double(*dense)[ROWS] = (void *)RBAMG_NEW_ZEROED(pool, double, (size_t)ROWS *ROWS);
  signed char is_coarse[ROWS];
  made->modes = (rbamg_near_null){2, ROWS, RBAMG_NEW(pool, double, (size_t)2 * ROWS)};
  for (int i = 0; i < ROWS; i++) {
    const int node = i / 2;
    if (i % 2 == 0 && node + 1 < NODES) {
      add_square(dense, i, (double[]){-1 / step, -0.5, 1 / step, -0.5}, 1);
      add_square(dense, i, (double[]){0, -1, 0, 1}, 0.01);
    }
    is_coarse[i] = (signed char)(node % 2 == 0);
    made->modes.values[i] = i % 2 == 0;
    made->modes.values[ROWS + i] = i % 2 ? 1 : step * node;
  }
  complete_structure(pool, dense[0], is_coarse, made);
}

static bool link_beam(rbamg_pool *pool, const structure *made, rbamg_sparse *P) {
  const rbamg_fitted_system system = system_of(made);
  rbamg_near_null coarse;
  const rbamg_flow_settings flow = default_flow();
  rbamg_sparse flowed;
  bool found = false;
  return rbamg_test_for_rotations(pool, &system, &found) && found &&
         rbamg_flow(pool, &made->like, &made->splitting, &flow, &made->splitting.coarse_layout,
                    &flowed) &&
         rbamg_link_rotations(pool, &system, &made->splitting, &flowed, P, &coarse);
}

/* The deflection x^power and its slope. */
static double deflected(int i, double step, int power) {
  const int node = i / 2;
  const double x = step * (node + 1);
  return i % 2 ? power * pow(x, power - 1) : pow(x, power);
}

static void rigid_motions_and_pure_bending_are_reproduced(void **state) {
  for (int run = 0; run < 9; run++) {
    const int power = run % 3, decades = run / 3 * 3 - 3;
    const double step = pow(10, decades);
    structure made;
    rbamg_sparse P;
    make_beam(*state, step, &made);
    assert_true(link_beam(*state, &made, &P));
    double coarse[ROWS], fine[ROWS];
    for (int c = 0; c < made.splitting.coarse; c++) {
      coarse[c] = deflected(made.splitting.order[c], step, power);
    }
    multiply(&P, coarse, fine);
    for (int i = 0; i < ROWS; i++) {
      assert_close(fine[i], deflected(i, step, power), 1e-10 * pow(step, power - i % 2));
    }
  }
}

static void scaled_translations_are_no_rotations(void **state) {
  structure made;
  make_beam(*state, 1, &made);
  for (int i = 0; i < ROWS; i++) {
    made.modes.values[i] = i % 2 ? 0 : 2 + seeded(1, i);
    made.modes.values[ROWS + i] = i % 2 ? 2 + seeded(1, i) : 0;
  }
  const rbamg_fitted_system system = system_of(&made);
  bool found = true;
  assert_true(rbamg_test_for_rotations(*state, &system, &found));
  assert_false(found);
}

static bool link_somewhere(rbamg_pool *pool, const void *made) {
  rbamg_sparse P;
  return link_beam(pool, made, &P);
}

static void any_failed_allocation_is_reported(void **state) {
  structure made;
  make_beam(*state, 1, &made);
  assert_true(fail_each_allocation(*state, link_somewhere, &made) > 40);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(rigid_motions_and_pure_bending_are_reproduced),
                                     POOL_TEST(scaled_translations_are_no_rotations),
                                     POOL_TEST(any_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
