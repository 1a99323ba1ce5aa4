/* The directions that GMRES keeps over a restart. */
#include "fixtures.h"

#include "core/memory.h"
#include "core/vectors.h"
#include "muelu/krylov/harmonic_ritz.h"

enum { N = 12, TALL = N + 1, MOST = 4 };

typedef struct {
  double G[N][TALL], E[N][TALL];
  double from_searched[MOST][N], from_basis[MOST][TALL], origins[(MOST + 1) * MOST];
  int count;
} pass;

/* A first pass, with a perfect preconditioner. */
static pass perfect_pass(void) {
  pass p = {0};
  for (int j = 0; j < N; j++) {
    p.G[j][j] = p.E[j][j] = 1;
  }
  return p;
}

static bool choose(pass *p, int most) {
  const rbamg_searched_space space = {N, 0, p->G[0], p->E[0]};
  rbamg_ritz_directions chosen = {-1, p->from_searched[0], p->from_basis[0], p->origins};
  const bool allocated = rbamg_choose_ritz_directions(&space, most, &chosen);
  p->count = chosen.count;
  return allocated;
}

/* How much of a basis vector the chosen images span. */
static double share_of(const pass *p, int i) {
  double sum = 0;
  for (int j = 0; j < p->count; j++) {
    sum += p->from_basis[j][i] * p->from_basis[j][i];
  }
  return sum;
}

static void the_worst_values_are_kept_and_pairs_stay_whole(void **state) {
  (void)state;
  pass p = perfect_pass();
  assert_true(choose(&p, MOST));
  assert_int_equal(p.count, 0);
  p.G[2][2] = 0.01;
  p.G[5][5] = -0.5;
  p.G[7][7] = p.G[8][8] = p.G[7][8] = 0.1;
  p.G[8][7] = -0.1;
  const int counts[] = {0, 1, 1, 3, 4};
  for (int most = 0; most <= MOST; most++) {
    assert_true(choose(&p, most));
    assert_int_equal(p.count, counts[most]);
    assert_close(share_of(&p, 2), most >= 1, 1e-12);
    assert_close(share_of(&p, 7) + share_of(&p, 8), 2 * (most >= 3), 1e-12);
    assert_close(share_of(&p, 5), most >= 4, 1e-12);
  }
}

/* What the least-squares solution leaves of the first basis vector, normalized. */
static void find_residual(const pass *p, double *residual) {
  residual[0] = 1;
  for (int j = 0; j < N; j++) {
    residual[j + 1] = -rbamg_dot((size_t)j + 1, p->G[j], residual) / p->G[j][j + 1];
  }
  rbamg_add_scaled(TALL, 1 / sqrt(rbamg_dot(TALL, residual, residual)), residual, 0, NULL,
                   residual);
}

static void kept_directions_continue_the_arnoldi_relation(void **state) {
  (void)state;
  for (int seed = 0; seed < 20; seed++) {
    pass p = perfect_pass();
    for (int j = 0; j < N; j++) {
      for (int i = 0; i <= j + 1; i++) {
        p.G[j][i] = i > j ? 0.5 : 0.5 * seeded(seed, j * TALL + i) + 0.5 * (i == j);
      }
    }
    assert_true(choose(&p, MOST));
    assert_in_range(p.count, MOST - 1, MOST);
    double residual[TALL], error[TALL];
    find_residual(&p, residual);
    for (int j = 0; j < p.count; j++) {
      for (int i = 0; i < p.count; i++) {
        assert_close(rbamg_dot(TALL, p.from_basis[i], p.from_basis[j]), i == j, 1e-12);
      }
      memcpy(error, p.from_basis[j], sizeof error);
      rbamg_combine(TALL, N, p.G[0], TALL, p.from_searched[j], -1, error);
      assert_true(rbamg_largest_magnitude(TALL, error) < 1e-9);
      const double *origin = p.origins + (size_t)j * (p.count + 1);
      memcpy(error, residual, sizeof error);
      rbamg_combine(TALL, p.count, p.from_basis[0], TALL, origin, origin[p.count], error);
      rbamg_combine(TALL, N, p.E[0], TALL, p.from_searched[j], -1, error);
      assert_true(rbamg_largest_magnitude(TALL, error) < 1e-9);
    }
  }
}

static void a_degenerate_pass_keeps_nothing(void **state) {
  (void)state;
  const double values[] = {0, 1e-320, NAN, INFINITY};
  for (int k = 0; k < 4; k++) {
    pass p = perfect_pass();
    p.G[1][1] = 0.01;
    p.G[3][3] = values[k];
    assert_true(choose(&p, MOST));
    assert_int_equal(p.count, 0);
  }
}

static void a_failed_allocation_is_reported(void **state) {
  (void)state;
  for (int successes = 0; successes < 3; successes++) {
    pass p = perfect_pass();
    rbamg_fail_allocation_after(successes);
    assert_int_equal(choose(&p, MOST), successes == 2);
    rbamg_fail_allocation_after(-1);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(the_worst_values_are_kept_and_pairs_stay_whole),
                                     POOL_TEST(kept_directions_continue_the_arnoldi_relation),
                                     POOL_TEST(a_degenerate_pass_keeps_nothing),
                                     POOL_TEST(a_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
