/* What the command cannot reach: a cycle on several vectors at once, and a setup that reuses. */
#include "fixtures.h"

enum { VECTORS = 2 };

/* Collective. One cycle on each vector after a change of the matrix, to be freed. */
static double *cycle_after_reuse(const char *execution, const char *scheme, const char *reuse,
                                 int *count) {
  fixture *f = make_fixture((grid){.width = 30, .height = 30, .wind = 1});
  fixture *next = make_fixture((grid){.width = 30, .height = 30, .wind = 1.2, .shift = 0.01});
  set(f, "rbamg: execution", execution);
  set(f, "rbamg: scheme", scheme);
  set(f, "rbamg: memory depth", "2");
  set(f, "rbamg: splitting", "independent set");
  set(f, "rbamg: relaxation", "jacobi");
  set(f, "reuse: type", reuse);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_ok(rbamg_solver_setup(f->solver));
  assert_ok(rbamg_solver_update_values(f->solver, next->values));
  *count = VECTORS * f->rows;
  double *z = calloc(2 * (size_t)*count, sizeof *z);
  double *r = z + *count;
  for (int i = 0; z && i < *count; i++) {
    r[i] = rough(VECTORS * f->first_row + i);
  }
  assert_ok(rbamg_solver_apply(f->solver, VECTORS, r, z));
  drop_fixture(next);
  drop_fixture(f);
  return z;
}

TEST(cycles_after_reuse_are_the_hosts) {
  const char *schemes[] = {"semi-markovian", "non-markovian"};
  const char *kinds[] = {"none", "tP", "RP", "RAP", "full"};
  for (int k = 0; k < 10; k++) {
    int count = 0;
    double *host = cycle_after_reuse("host", schemes[k % 2], kinds[k / 2], &count);
    double *kokkos = cycle_after_reuse("kokkos", schemes[k % 2], kinds[k / 2], &count);
    for (int i = 0; i < count; i++) {
      assert_true(host[i] != 0 && fabs(kokkos[i] - host[i]) < 1e-10 * (1 + fabs(host[i])));
    }
    free(kokkos);
    free(host);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(cycles_after_reuse_are_the_hosts)};
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
