/* Options by name and from XML. */
#include "fixtures.h"

static const grid poisson = {.width = 60, .height = 60};

static void assert_option(fixture *f, const char *name, const char *expected) {
  const char *value = NULL;
  assert_ok(rbamg_solver_get_option(f->solver, name, &value));
  assert_string_equal(value, expected);
}

TEST(every_listed_option_takes_its_default) {
  fixture *f = make_fixture(poisson);
  const int plain = solve(f);
  rbamg_option_info info;
  for (int i = 0; i < rbamg_option_count(); i++) {
    assert_ok(rbamg_option_get_info(i, &info));
    assert_true(*info.type && *info.range && *info.meaning);
    set(f, info.name, info.default_value);
  }
  assert_int_equal(solve_again(f), plain);
  assert_fails(rbamg_option_get_info(rbamg_option_count(), &info), RBAMG_ERROR_ARGUMENT, "option");
  drop_fixture(f);
}

TEST(misspellings_name_the_nearest_and_change_nothing) {
  const char *cases[][3] = {{"rbamg: sweep", "2", "did you mean \"rbamg: sweeps\""},
                            {"tolerance", "1e-3", "did you mean \"solver: tolerance\""},
                            {"cycle typ", "W", "did you mean \"cycle type\""},
                            {"solver: krylov", "gmers", "did you mean \"gmres\""},
                            {"multigrid algorithm", "rbmag", "did you mean \"rbamg\""},
                            {"smoother: type", "CHEBYCHEV", "did you mean \"CHEBYSHEV\""},
                            {"reuse: type", "rp", "did you mean \"RP\""},
                            {"level 1/rbamg: sweep", "2", "did you mean \"rbamg: sweeps\""},
                            {"max levels", "0", "1 to"},
                            {"sa: damping factor", "much", "a number"},
                            {"smoother: params", "1", "must be a list"},
                            {"", "", "is not a parameter"}};
  fixture *f = make_fixture(poisson);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    assert_fails(rbamg_solver_set_option(f->solver, cases[i][0], cases[i][1]), RBAMG_ERROR_OPTION,
                 cases[i][2]);
  }
  assert_in_range(solve(f), 2, 10);
  assert_string_equal(statistics_of(f).notes, "");
  drop_fixture(f);
}

TEST(later_settings_override_earlier_ones) {
  fixture *f = make_fixture(poisson);
  assert_option(f, "multigrid algorithm", "rbamg");
  assert_option(f, "cycle type", "V");
  set(f, "max levels", "2");
  assert_ok(rbamg_solver_set_xml_string(
      f->solver, "<ParameterList><Parameter name='max levels' type='int' value='3'/>"
                 "<Parameter name='rbamg: sweeps' type='int' value='3'/></ParameterList>"));
  set(f, "rbamg: sweeps", "2");
  assert_option(f, "rbamg: sweeps", "2");
  solve(f);
  assert_int_equal(statistics_of(f).levels, 3);
  drop_fixture(f);
}

TEST(faults_in_xml_name_their_line) {
  const char *cases[][2] = {
      {"<ParameterList>\n\n<Parameter name='max level' type='int' value='3'/></ParameterList>",
       "string:3: \"max level\" is not a parameter"},
      {"<ParameterList>\n<Parameter name='max levels' type='int' value='3.5'/></ParameterList>",
       "string:2: \"max levels\" cannot be \"3.5\""},
      {"<ParameterList>\n<Parameter name='max levels' type='integer' value='3'/></ParameterList>",
       "string:2: \"max levels\" cannot be read as type \"integer\""},
      {"<ParameterList>\n<ParameterList name='smoother: parms'/></ParameterList>",
       "string:2: \"smoother: parms\" is not a parameter"},
      {"<ParameterList>\n<Parameter name='a' type='int' value='3'>\n</ParameterList>",
       "string:3: invalid XML"}};
  fixture *f = make_fixture(poisson);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    assert_fails(rbamg_solver_set_xml_string(f->solver, cases[i][0]), RBAMG_ERROR_OPTION,
                 cases[i][1]);
  }
  assert_fails(rbamg_solver_set_xml_file(f->solver, "no/such.xml"), RBAMG_ERROR_OPTION,
               "cannot read no/such.xml");
  drop_fixture(f);
}

TEST(keys_without_effect_are_noted) {
  fixture *f = make_fixture(poisson);
  set(f, "aggregation: drop tol", "0.1");
  set(f, "level 1/sa: damping factor", "1");
  set(f, "smoother: type", "RELAXATION");
  set(f, "smoother: params/relaxation: type", "Symmetric Gauss-Seidel");
  set(f, "rbamg: relaxation", "jacobi");
  solve(f);
  const char *notes = statistics_of(f).notes;
  assert_has(notes, "\"aggregation: drop tol\" has no effect");
  assert_has(notes, "\"sa: damping factor\" has no effect");
  assert_has(notes, "\"rbamg: relaxation\" has no effect");
  assert_null(strstr(notes, "smoother"));
  set(f, "level 1/multigrid algorithm", "sa");
  assert_fails(rbamg_solver_setup(f->solver), RBAMG_ERROR_OPTION, "Hierarchy format");
  drop_fixture(f);
}

TEST(stock_algorithms_get_a_right_direct_solver) {
  fixture *f = make_fixture(poisson);
  set(f, "multigrid algorithm", "sa");
  assert_in_range(solve(f), 2, 8);
  set(f, "max levels", "1");
  assert_int_equal(solve_again(f), 1);
  drop_fixture(f);
}

static int ranks_of_coarsest(fixture *f) {
  rbamg_level_statistics level;
  assert_ok(rbamg_solver_get_level(f->solver, statistics_of(f).levels - 1, &level));
  return level.ranks;
}

TEST(muelu_repartitions_our_levels) {
  const char *settings[][2] = {{"repartition: partitioner", "zoltan2"},
                               {"reuse: type", "RP"},
                               {"repartition: params/algorithm", "block"},
                               {"repartition: rebalance P and R", "true"},
                               {"level 2/repartition: enable", "false"}};
  for (size_t s = 0; s < sizeof settings / sizeof *settings; s++) {
    fixture *f = make_fixture(poisson);
    set(f, "rbamg: min rows per rank", "0");
    set(f, "repartition: enable", "true");
    set(f, "repartition: start level", "1");
    set(f, "repartition: min rows per proc", "700");
    set(f, settings[s][0], settings[s][1]);
    assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
    if (s == 0) {
      solve_again(f);
      assert_int_equal(ranks_of_coarsest(f), ranks);
      assert_has(statistics_of(f).notes, ranks > 1 ? "without coordinates" : "");
    }
    for (int i = 0; i < f->rows; i++) {
      const div_t place = div(f->first_row + i, poisson.width);
      f->x[i] = place.rem;
      f->x[f->rows + i] = place.quot;
    }
    assert_ok(rbamg_solver_set_coordinates(f->solver, s == 2 ? 0 : 2, f->x));
    for (int round = 0; round < 2; round++) {
      assert_in_range(solve_again(f), 2, 10);
      assert_int_equal(ranks_of_coarsest(f), 1);
      assert_string_equal(statistics_of(f).notes, "");
      assert_ok(rbamg_solver_update_values(f->solver, f->values));
    }
    drop_fixture(f);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_listed_option_takes_its_default),
      cmocka_unit_test(misspellings_name_the_nearest_and_change_nothing),
      cmocka_unit_test(later_settings_override_earlier_ones),
      cmocka_unit_test(faults_in_xml_name_their_line),
      cmocka_unit_test(keys_without_effect_are_noted),
      cmocka_unit_test(stock_algorithms_get_a_right_direct_solver),
      cmocka_unit_test(muelu_repartitions_our_levels),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
