/* The coarse operator without fill, beside the whole product. */
#include "fixtures.h"

#include "core/aggregation.h"
#include "core/memory.h"
#include "core/product.h"

enum { FINE = 400, COARSE = 150 };

/* Each row has up to `weights` positive entries at random. Every tenth has none. */
static rbamg_sparse transfer(rbamg_pool *pool, int seed, int weights) {
  double *dense = RBAMG_NEW_ZEROED(pool, double, (size_t)FINE *COARSE);
  for (int i = 0; i < FINE; i++) {
    for (int k = 0; k < weights && (i < COARSE || i % 10 != 0); k++) {
      const int column = (int)(COARSE * fabs(seeded(seed, i * weights + k)));
      dense[i * COARSE + (i < COARSE ? i : column)] = 1.1 + seeded(seed + 1, i * weights + k);
    }
  }
  return sparse_from_dense(pool, FINE, COARSE, dense);
}

static rbamg_aggregation factors(rbamg_pool *pool, int weights, bool symmetric) {
  rbamg_sparse *made = RBAMG_NEW_ZEROED(pool, rbamg_sparse, 3);
  made[1] = grid_matrix(pool, (grid_problem){.side = 20, .wind = symmetric ? 0 : 5, .contrast = 2});
  made[2] = transfer(pool, 1, weights);
  const rbamg_sparse left = transfer(pool, symmetric ? 1 : 3, weights);
  assert_true(rbamg_sparse_transpose(pool, &left, &made[1].columns.layout, NULL, &made[0]));
  return (rbamg_aggregation){&made[0], &made[1], &made[2], NULL, symmetric};
}

static rbamg_sparse whole_product(rbamg_pool *pool, const rbamg_aggregation *of) {
  rbamg_sparse product;
  assert_true(rbamg_coarse_product(pool, of->R, of->A, of->P, 1, &product));
  return product;
}

static void the_near_null_vectors_keep_their_energy(void **state) {
  double ones[COARSE], varying[COARSE];
  for (int c = 0; c < COARSE; c++) {
    ones[c] = 1;
    varying[c] = exp(2 * seeded(5, c));
  }
  for (int run = 0; run < 4; run++) {
    rbamg_aggregation of = factors(*state, 4, run % 2);
    of.smooth = run < 2 ? NULL : varying;
    const double *right = run < 2 ? ones : varying, *left = of.symmetric ? right : ones;
    const rbamg_sparse whole = whole_product(*state, &of);
    rbamg_sparse merged;
    assert_true(rbamg_aggregated_product(*state, &of, &merged));
    assert_close(bilinear_form(left, &merged, right) / bilinear_form(left, &whole, right), 1,
                 1e-11);
    assert_true(rbamg_csr_entries(&merged.local) <= rbamg_csr_entries(&of.A->local));
    assert_true(rbamg_csr_entries(&whole.local) > 2 * rbamg_csr_entries(&of.A->local));
    const double *dense = dense_from_sparse(*state, &merged);
    for (int c = 0; c < COARSE; c++) {
      for (int d = 0; d < c; d++) {
        const double below = dense[c * COARSE + d], above = dense[d * COARSE + c];
        assert_true(below <= 0 && above <= 0);
        assert_true(!of.symmetric || fabs(below - above) <= 1e-13 * fabs(below));
      }
    }
  }
}

static void single_weights_give_the_whole_product(void **state) {
  const rbamg_aggregation of = factors(*state, 1, true);
  const rbamg_sparse whole = whole_product(*state, &of);
  rbamg_sparse merged;
  assert_true(rbamg_aggregated_product(*state, &of, &merged));
  const double *expected = dense_from_sparse(*state, &whole);
  const double *actual = dense_from_sparse(*state, &merged);
  for (int k = 0; k < COARSE * COARSE; k++) {
    assert_close(actual[k], expected[k], 1e-11);
  }
}

static void a_sample_tells_whether_the_product_fits(void **state) {
  const rbamg_aggregation of = factors(*state, 4, false);
  const rbamg_sparse whole = whole_product(*state, &of);
  const double entries = (double)rbamg_csr_entries(&whole.local);
  rbamg_sparse product = {0};
  bool fits = true;
  assert_true(
      rbamg_coarse_product_within(*state, of.R, of.A, of.P, 0.7 * entries, &product, &fits));
  assert_false(fits);
  assert_true(
      rbamg_coarse_product_within(*state, of.R, of.A, of.P, 1.3 * entries, &product, &fits));
  assert_true(fits);
  assert_memory_equal(dense_from_sparse(*state, &product), dense_from_sparse(*state, &whole),
                      sizeof(double) * COARSE * COARSE);
}

static void a_small_product_stays_whole(void **state) {
  const rbamg_aggregation of = factors(*state, 4, true);
  const rbamg_sparse whole = whole_product(*state, &of);
  rbamg_sparse product;
  assert_true(rbamg_product_without_fill(*state, &of, 1, &product));
  assert_int_equal(rbamg_csr_entries(&product.local), rbamg_csr_entries(&whole.local));
}

static void a_failed_allocation_is_reported(void **state) {
  rbamg_pool *pool = *state;
  const rbamg_aggregation of = factors(pool, 4, false);
  for (int sampling = 0; sampling < 2; sampling++) {
    long successes = 0;
    for (bool done = false; !done; successes++) {
      rbamg_sparse product = {0};
      bool fits = true;
      rbamg_fail_allocation_after(successes);
      done = sampling ? rbamg_coarse_product_within(pool, of.R, of.A, of.P, 1, &product, &fits)
                      : rbamg_aggregated_product(pool, &of, &product);
      rbamg_fail_allocation_after(-1);
      assert_int_equal(pool->context->fault, done ? RBAMG_NO_FAULT : RBAMG_FAULT_MEMORY);
      pool->context->fault = RBAMG_NO_FAULT;
    }
    assert_true(successes > 4);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(the_near_null_vectors_keep_their_energy),
                                     POOL_TEST(single_weights_give_the_whole_product),
                                     POOL_TEST(a_sample_tells_whether_the_product_fits),
                                     POOL_TEST(a_small_product_stays_whole),
                                     POOL_TEST(a_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
