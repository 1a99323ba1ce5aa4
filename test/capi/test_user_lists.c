/* Lists that MueLu's users wrote, with the one line changed. Skipped without RBAMG_DATA_DIR. */
#include "fixtures.h"

#include <stdio.h>

static void assert_solves(const char *name, const char *algorithm, const char *note) {
  char path[4096];
  snprintf(path, sizeof path, "%s/muelu-xml/%s.xml", getenv("RBAMG_DATA_DIR"), name);
  fixture *f = make_fixture((grid){.width = 90, .height = 90});
  assert_ok(rbamg_solver_set_xml_file(f->solver, path));
  set(f, "verbosity", "none");
  if (algorithm) {
    set(f, "multigrid algorithm", algorithm);
  }
  const char *equations = NULL;
  assert_ok(rbamg_solver_get_option(f->solver, "number of equations", &equations));
  const int block = (int)strtol(equations, NULL, 10);
  for (int node = 0; node < f->rows / block; node++) {
    const div_t place = div(f->first_row + node * block, 90);
    f->x[node] = place.rem;
    f->x[f->rows / block + node] = place.quot;
  }
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_ok(rbamg_solver_set_coordinates(f->solver, algorithm ? 2 : 0, f->x));
  assert_in_range(solve_again(f), 2, 60);
  assert_true(statistics_of(f).levels > 1);
  assert_has(statistics_of(f).notes, note);
  drop_fixture(f);
}

TEST(flat_lists_solve_under_rbamg) {
  assert_solves("nalu_milestone", "rbamg", "\"aggregation: drop tol\" has no effect");
  assert_solves("nalu_milestone_aspect_ratio_gs", "rbamg", "\"aggregation: drop scheme\"");
  assert_solves("nalu_matches_ml_default", "rbamg", "\"aggregation: type\"");
  assert_solves("trilinos_n1_easy_pg", "rbamg", "\"sa: damping factor\"");
  assert_solves("trilinos_reuse_sa_RP", "rbamg", "\"emin: num iterations\"");
  assert_solves("fortrilinos_davidson", "rbamg", "the rest has no effect");
}

TEST(stock_lists_solve_as_they_are) {
  assert_solves("nalu_milestone_aspect_ratio_gs", "sa", "");
  assert_solves("trilinos_s3b1", NULL, "");
}

int main(void) {
  const char *folder = getenv("RBAMG_DATA_DIR");
  if (!folder || !*folder) {
    return 77;
  }
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(flat_lists_solve_under_rbamg),
      cmocka_unit_test(stock_lists_solve_as_they_are),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
