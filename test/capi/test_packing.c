/* The fused cycle packs levels during the setup, and keeps some through a reuse. */
#include "fixtures.h"

static const grid convection = {.width = 70, .height = 70, .wind = 3};

static fixture *fixture_with(const char *name, const char *value) {
  fixture *f = make_fixture(convection);
  set(f, name, value);
  return f;
}

static void hand_over(fixture *pair[2]) {
  for (int k = 0; k < 2; k++) {
    assert_ok(rbamg_solver_set_matrix(pair[k]->solver, &pair[k]->matrix));
  }
}

static void assert_same_cycle(fixture *pair[2], double tolerance) {
  for (int k = 0; k < 2; k++) {
    assert_ok(rbamg_solver_apply(pair[k]->solver, 1, pair[k]->b, pair[k]->x));
  }
  for (int i = 0; i < pair[0]->rows; i++) {
    assert_true(fabs(pair[0]->x[i] - pair[1]->x[i]) <= tolerance);
  }
}

static void drop_pair(fixture *pair[2]) {
  drop_fixture(pair[0]);
  drop_fixture(pair[1]);
}

TEST(released_levels_give_the_cycle_and_the_figures_of_kept_ones) {
  fixture *pair[2] = {fixture_with("reuse: type", "none"), fixture_with("reuse: type", "RP")};
  hand_over(pair);
  assert_same_cycle(pair, 0);
  const int levels = statistics_of(pair[1]).levels;
  assert_in_range(levels, 4, 10);
  assert_int_equal(statistics_of(pair[0]).levels, levels);
  for (int l = 0; l < levels; l++) {
    rbamg_level_statistics released, kept;
    assert_ok(rbamg_solver_get_level(pair[0]->solver, l, &released));
    assert_ok(rbamg_solver_get_level(pair[1]->solver, l, &kept));
    assert_true(released.rows == kept.rows && released.nonzeros == kept.nonzeros &&
                released.ranks == kept.ranks);
  }
  drop_pair(pair);
}

TEST(every_reuse_gives_the_cycle_of_iterate) {
  const char *kinds[] = {"S", "tP", "RP", "RAP", "full"};
  const grid of_whole_nodes = {.width = 72, .height = 70, .wind = 3};
  for (int run = 0; run < 10; run++) {
    fixture *pair[2];
    for (int k = 0; k < 2; k++) {
      pair[k] = make_fixture(run % 2 ? of_whole_nodes : convection);
      set(pair[k], "reuse: type", kinds[run / 2]);
      set(pair[k], "number of equations", run % 2 ? "2" : "1");
    }
    set(pair[1], "rbamg: fused cycle", "false");
    hand_over(pair);
    for (int step = 0; step < 3; step++) {
      assert_same_cycle(pair, 1e-4);
      for (int k = 0; k < 2; k++) {
        for (int64_t e = 0; e < pair[k]->offsets[pair[k]->rows]; e++) {
          pair[k]->values[e] *= pair[k]->values[e] > 0 ? 1.7 : 1.6;
        }
        assert_ok(rbamg_solver_update_values(pair[k]->solver, pair[k]->values));
      }
    }
    drop_pair(pair);
  }
}

/* Starts from the first values. Opposed entries bring the guards of the pivots. */
static void change_values(fixture *f, const double *first, double factor, int opposed_one_in) {
  for (int i = 0; i < f->rows; i++) {
    for (int64_t e = f->offsets[i]; e < f->offsets[i + 1]; e++) {
      const bool opposed = opposed_one_in > 0 && i % opposed_one_in == 0 && first[e] < -2;
      f->values[e] = factor * first[e] * (opposed ? -0.7 : 1);
    }
  }
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
}

TEST(a_reused_plan_follows_the_guards_and_the_size_of_the_entries) {
  const struct {
    double factor;
    int opposed_one_in;
  } steps[] = {{1, 0}, {1, 9}, {3, 14}, {1, 0}, {1e-60, 0}, {1e60, 9}, {1, 0}};
  for (int run = 0; run < 4; run++) {
    const char *kind = run % 2 ? "RAP" : "RP";
    fixture *pair[2] = {fixture_with("reuse: type", kind), fixture_with("reuse: type", kind)};
    fixture *first = make_fixture(convection);
    set(pair[1], "rbamg: fused cycle", "false");
    for (int k = 0; k < 2; k++) {
      set(pair[k], "rbamg: sweeps", run < 2 ? "1" : "2");
    }
    hand_over(pair);
    /* The coarse levels that RAP keeps do not fit a matrix of another size. */
    for (size_t step = 0; step < (run % 2 ? 4 : sizeof steps / sizeof *steps); step++) {
      for (int k = 0; k < 2; k++) {
        change_values(pair[k], first->values, steps[step].factor, steps[step].opposed_one_in);
      }
      assert_same_cycle(pair, 1e-4 / steps[step].factor);
    }
    drop_fixture(first);
    drop_pair(pair);
  }
}

TEST(a_last_level_without_a_solver_undoes_the_packing) {
  fixture *pair[2] = {fixture_with("coarse: type", "none"), fixture_with("coarse: type", "none")};
  set(pair[1], "rbamg: fused cycle", "false");
  hand_over(pair);
  assert_same_cycle(pair, 0);
  drop_pair(pair);
}

TEST(an_entry_beyond_single_precision_undoes_the_packing) {
  fixture *pair[2] = {fixture_with("rbamg: fused cycle", "true"),
                      fixture_with("rbamg: fused cycle", "false")};
  for (int k = 0; k < 2; k++) {
    for (int64_t e = 0; e < pair[k]->offsets[pair[k]->rows]; e++) {
      pair[k]->values[e] *= pair[k]->columns[e] == 100 ? 1e50 : 1;
    }
  }
  hand_over(pair);
  assert_same_cycle(pair, 0);
  drop_pair(pair);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(released_levels_give_the_cycle_and_the_figures_of_kept_ones),
      cmocka_unit_test(every_reuse_gives_the_cycle_of_iterate),
      cmocka_unit_test(a_reused_plan_follows_the_guards_and_the_size_of_the_entries),
      cmocka_unit_test(a_last_level_without_a_solver_undoes_the_packing),
      cmocka_unit_test(an_entry_beyond_single_precision_undoes_the_packing),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
