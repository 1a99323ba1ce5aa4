/* Ceilings on the collective calls of a setup, which set its pace on many ranks. */
#include "fixtures.h"

static int calls, plans;

int MPI_Allreduce(const void *from, void *to, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  calls++;
  return PMPI_Allreduce(from, to, count, type, operation, comm);
}

/* Tpetra makes one for each communication plan, with an entry for every rank. */
int MPI_Reduce(const void *from, void *to, int count, MPI_Datatype type, MPI_Op operation, int root,
               MPI_Comm comm) {
  plans++;
  return PMPI_Reduce(from, to, count, type, operation, root, comm);
}

static void assert_ceilings_for_a_level(double wind, int most_calls, int most_plans) {
  fixture *f = make_fixture((grid){.width = 90, .height = 90, .wind = wind});
  set(f, "rbamg: min rows per rank", "0");
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  calls = plans = 0;
  assert_ok(rbamg_solver_setup(f->solver));
  const int coarse_levels = statistics_of(f).levels - 1;
  assert_true(coarse_levels >= 3);
  assert_in_range(calls, 1, most_calls * coarse_levels);
  assert_in_range(plans, 0, most_plans * coarse_levels);
  assert_in_range(solve_again(f), 1, 10);
  drop_fixture(f);
}

TEST(diffusion_needs_few_collective_calls) {
  assert_ceilings_for_a_level(0, 64, 11);
}

TEST(convection_needs_few_collective_calls) {
  assert_ceilings_for_a_level(5, 76, 12);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(diffusion_needs_few_collective_calls),
      cmocka_unit_test(convection_needs_few_collective_calls),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
