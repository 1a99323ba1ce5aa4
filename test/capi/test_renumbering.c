/* The solver reorders a scattered matrix, and the caller must not be able to tell. */
#include "core/memory.h"
#include "failed_setups.h"
#include "fixtures.h"
#include "kernels/row.h"

#include <stdio.h>

enum { WIDTH = 240, ROWS_A_RANK = WIDTH * WIDTH };

/* A seeded shuffle. A mere stride would not do: it leaves a regular stencil. */
static int scattered_index(int row) {
  static int order[ROWS_A_RANK];
  static bool shuffled;
  for (int i = 0; !shuffled && i < ROWS_A_RANK; i++) {
    const int j = (int)(rbamg_scramble((uint64_t)i) % (uint64_t)(i + 1));
    order[i] = order[j];
    order[j] = i;
  }
  shuffled = true;
  return order[row];
}

static int64_t scattered_id(int64_t id) {
  return id - id % ROWS_A_RANK + scattered_index((int)(id % ROWS_A_RANK));
}

static fixture *ordered_fixture(double wind) {
  return make_fixture((grid){.width = WIDTH, .height = WIDTH * ranks, .wind = wind});
}

/* Each rank's rows are shuffled, and the last one's diagonal comes in two halves. */
static fixture *scattered_fixture(double wind) {
  fixture *ordered = ordered_fixture(wind);
  fixture *f = ordered_fixture(wind);
  for (int i = 0; i < f->rows; i++) {
    f->offsets[scattered_index(i) + 1] = ordered->offsets[i + 1] - ordered->offsets[i];
  }
  for (int i = 0; i < f->rows; i++) {
    f->offsets[i + 1] += f->offsets[i];
  }
  for (int i = 0; i < f->rows; i++) {
    int64_t to = f->offsets[scattered_index(i)];
    for (int64_t k = ordered->offsets[i]; k < ordered->offsets[i + 1]; k++, to++) {
      f->columns[to] = scattered_id(ordered->columns[k]);
      f->values[to] = ordered->values[k];
    }
    f->b[scattered_index(i)] = ordered->b[i];
  }
  const int64_t extra = f->offsets[f->rows]++;
  f->columns[extra] = f->first_row + f->rows - 1;
  f->values[extra] = f->values[f->offsets[f->rows - 1]] /= 2;
  drop_fixture(ordered);
  return f;
}

/* Whether the cycle is, bit for bit, the one on the caller's order with the given option. */
static bool keeps_order(fixture *f, const char *name, const char *value) {
  rbamg_solver *plain = NULL;
  double *expected = f->x + f->rows;
  assert_ok(rbamg_solver_create(MPI_COMM_WORLD, &plain));
  assert_ok(rbamg_solver_set_option(plain, "rbamg: renumber", "false"));
  assert_ok(rbamg_solver_set_option(plain, name, value));
  assert_ok(rbamg_solver_set_matrix(plain, &f->matrix));
  assert_ok(rbamg_solver_apply(plain, 1, f->b, expected));
  assert_ok(rbamg_solver_destroy(&plain));
  assert_ok(rbamg_solver_apply(f->solver, 1, f->b, f->x));
  return memcmp(f->x, expected, (size_t)f->rows * sizeof *expected) == 0;
}

static bool is_renumbered(fixture *f) {
  return !keeps_order(f, "rbamg: renumber", "false");
}

static void change_values(fixture *f) {
  for (int64_t k = 0; k < f->offsets[f->rows]; k++) {
    f->values[k] *= f->values[k] > 0 ? 1.25 : 1 + 0.2 * rough(k);
  }
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
}

TEST(only_a_scattered_matrix_is_renumbered) {
  fixture *f = ordered_fixture(0);
  const int iterations = solve(f);
  assert_false(is_renumbered(f));
  drop_fixture(f);
  f = scattered_fixture(0);
  assert_in_range(solve(f), 1, iterations + 2);
  assert_string_equal(statistics_of(f).krylov, "cg");
  assert_string_equal(statistics_of(f).notes, "");
  assert_true(is_renumbered(f));
  drop_fixture(f);
}

TEST(guesses_and_several_vectors_follow_the_rows) {
  fixture *f = scattered_fixture(2);
  solve(f);
  for (int i = 0; i < f->rows; i++) {
    f->b[f->rows + i] = -2 * f->b[i];
    f->x[f->rows + i] = -2 * f->x[i];
  }
  assert_ok(rbamg_solver_solve(f->solver, 2, f->b, f->x));
  assert_int_equal(statistics_of(f).iterations, 0);
  assert_ok(rbamg_solver_apply(f->solver, 2, f->b, f->x));
  assert_true(residual_of(f, f->b, f->x) < 0.2);
  for (int i = 0; i < f->rows; i++) {
    assert_true(f->x[f->rows + i] == -2 * f->x[i]);
  }
  drop_fixture(f);
}

TEST(new_values_reach_their_entries) {
  fixture *f = scattered_fixture(1);
  set(f, "reuse: type", "RP");
  /* A row too long to be ranked by counting. */
  for (int j = 0; j < 300; j++) {
    f->columns[f->offsets[f->rows]] = scattered_id(7 * (int64_t)j);
    f->values[f->offsets[f->rows]++] = -1e-6 * j;
  }
  solve(f);
  change_values(f);
  solve_again(f);
  set(f, "rbamg: renumber", "false");
  solve_again(f);
  change_values(f);
  solve_again(f);
  drop_fixture(f);
}

TEST(whatever_depends_on_the_order_gets_it_back) {
  const char *settings[][2] = {{"rbamg: renumber", "false"},
                               {"rbamg: splitting", "independent set"},
                               {"smoother: type", "RILUK"},
                               {"level 1/rbamg: sweeps", "2"},
                               {"multigrid algorithm", "unsmoothed"}};
  for (size_t k = 0; k < sizeof settings / sizeof *settings; k++) {
    fixture *f = scattered_fixture(0);
    solve(f);
    set(f, settings[k][0], settings[k][1]);
    assert_true(keeps_order(f, settings[k][0], settings[k][1]));
    drop_fixture(f);
  }
}

TEST(a_prescribed_splitting_meets_its_rows) {
  fixture *f = scattered_fixture(0);
  static int given[ROWS_A_RANK], used[ROWS_A_RANK];
  solve(f);
  for (int i = 0; i < f->rows; i++) {
    given[scattered_index(i)] = (i + i / WIDTH) % 2;
  }
  assert_ok(rbamg_solver_set_splitting(f->solver, given));
  assert_in_range(solve_again(f), 1, 12);
  assert_ok(rbamg_solver_export_splitting(f->solver, 0, used));
  assert_memory_equal(given, used, sizeof given);
  drop_fixture(f);
}

/* Each row becomes a node of two, whose second is twice the first. */
static rbamg_matrix doubled(const fixture *f, int64_t *offsets, int64_t *columns, double *values) {
  offsets[0] = 0;
  for (int i = 0; i < 2 * f->rows; i++) {
    int64_t next = offsets[i];
    for (int64_t k = f->offsets[i / 2]; k < f->offsets[i / 2 + 1]; k++, next++) {
      columns[next] = 2 * f->columns[k] + i % 2;
      values[next] = f->values[k] * (1 + i % 2);
    }
    offsets[i + 1] = next;
  }
  return (rbamg_matrix){2 * (int64_t)f->rows, NULL, offsets, columns, values, 0, RBAMG_REAL};
}

static void assert_coarse_points_come_in_pairs(fixture *f) {
  static int is_coarse[2 * ROWS_A_RANK];
  assert_ok(rbamg_solver_export_splitting(f->solver, 0, is_coarse));
  for (int i = 0; i < 2 * ROWS_A_RANK; i += 2) {
    assert_int_equal(is_coarse[i], is_coarse[i + 1]);
  }
}

TEST(nodes_move_whole_even_after_their_rows_have_moved_alone) {
  enum { ROWS = 2 * ROWS_A_RANK };
  static int64_t offsets[ROWS + 1], columns[6 * ROWS];
  static double values[6 * ROWS], b[ROWS], moved[ROWS], unmoved[ROWS];
  fixture *f = scattered_fixture(0);
  const rbamg_matrix system = doubled(f, offsets, columns, values);
  for (int i = 0; i < ROWS; i++) {
    b[i] = f->b[i / 2] * (1 + i % 2);
    moved[i] = unmoved[i] = 0;
  }
  assert_ok(rbamg_solver_set_matrix(f->solver, &system));
  assert_ok(rbamg_solver_setup(f->solver));
  set(f, "number of equations", "2");
  assert_ok(rbamg_solver_solve(f->solver, 1, b, moved));
  assert_in_range(statistics_of(f).iterations, 1, 9);
  assert_coarse_points_come_in_pairs(f);
  set(f, "rbamg: renumber", "false");
  assert_ok(rbamg_solver_solve(f->solver, 1, b, unmoved));
  double difference = 0;
  for (int i = 0; i < ROWS; i++) {
    difference = fmax(difference, fabs(moved[i] - unmoved[i]));
  }
  assert_true(difference > 0 && difference < 1e-4);
  drop_fixture(f);
}

TEST(a_near_null_vector_follows_its_rows) {
  fixture *f = scattered_fixture(0);
  const int plain = solve(f);
  static double vector[ROWS_A_RANK];
  for (int i = 0; i < f->rows; i++) {
    vector[i] = copysign(1, rough(f->first_row + i));
    for (int64_t k = f->offsets[i]; k < f->offsets[i + 1]; k++) {
      f->values[k] *= vector[i] * copysign(1, rough(f->columns[k]));
    }
  }
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  assert_ok(rbamg_solver_set_near_null(f->solver, 1, vector));
  assert_in_range(solve_again(f), 1, plain + 2);
  drop_fixture(f);
}

/* The k-th coarse point of a level is row k of the next one. */
static void assert_identity_at_coarse_points(fixture *f, int level) {
  static int is_coarse[ROWS_A_RANK];
  rbamg_matrix P;
  assert_ok(rbamg_solver_export_splitting(f->solver, level, is_coarse));
  assert_ok(rbamg_solver_export(f->solver, level, RBAMG_OPERATOR_P, &P));
  int count = 0;
  for (int i = 0; i < P.rows; i++) {
    count += is_coarse[i];
  }
  int next = 0;
  MPI_Scan(&count, &next, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  next -= count;
  for (int i = 0; i < P.rows; i++) {
    if (is_coarse[i]) {
      assert_int_equal(P.offsets[i + 1] - P.offsets[i], 1);
      assert_int_equal(P.columns[P.offsets[i]], next++);
    }
  }
}

TEST(exports_keep_the_callers_numbering) {
  fixture *f = scattered_fixture(1);
  solve(f);
  int rows = 0;
  double *image = times(f, 0, RBAMG_OPERATOR_A, whole_vector(f->rows, f->b), &rows);
  assert_true(residual_of(f, image + f->first_row, f->b) < 1e-14);
  free(image);
  for (int level = 0; level + 1 < statistics_of(f).levels; level++) {
    assert_identity_at_coarse_points(f, level);
    assert_product_is_next_level(f, level);
  }
  assert_true(is_renumbered(f));
  drop_fixture(f);
}

TEST(a_bad_row_is_named_by_the_callers_id) {
  fixture *f = scattered_fixture(0);
  static int64_t ids[ROWS_A_RANK];
  for (int i = 0; i < f->rows; i++) {
    ids[i] = 10 * (int64_t)(f->first_row + i);
  }
  for (int64_t k = 0; k < f->offsets[f->rows]; k++) {
    f->columns[k] *= 10;
  }
  f->matrix.row_ids = ids;
  f->values[f->offsets[77]] *= rank != ranks - 1;
  char words[100];
  snprintf(words, sizeof words, "row %d has a zero", 10 * ((ranks - 1) * ROWS_A_RANK + 77));
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  assert_fails(rbamg_solver_setup(f->solver), RBAMG_ERROR_SETUP, words);
  f->values[f->offsets[77]] = 4;
  assert_ok(rbamg_solver_update_values(f->solver, f->values));
  assert_ok(rbamg_solver_solve(f->solver, 1, f->b, f->x));
  drop_fixture(f);
}

TEST(a_failed_allocation_leaves_the_matrix_whole) {
  const long live = rbamg_live_allocations();
  fixture *f = scattered_fixture(0);
  assert_ok(rbamg_solver_set_matrix(f->solver, &f->matrix));
  /* With no search for nodes, the first allocation serves the sample, which can do without. */
  set(f, "number of equations", "1");
  assert_setups_lack_memory(f, 1, 16);
  solve_again(f);
  drop_fixture(f);
  assert_int_equal(rbamg_live_allocations(), live);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(only_a_scattered_matrix_is_renumbered),
      cmocka_unit_test(guesses_and_several_vectors_follow_the_rows),
      cmocka_unit_test(new_values_reach_their_entries),
      cmocka_unit_test(whatever_depends_on_the_order_gets_it_back),
      cmocka_unit_test(a_prescribed_splitting_meets_its_rows),
      cmocka_unit_test(nodes_move_whole_even_after_their_rows_have_moved_alone),
      cmocka_unit_test(a_near_null_vector_follows_its_rows),
      cmocka_unit_test(exports_keep_the_callers_numbering),
      cmocka_unit_test(a_bad_row_is_named_by_the_callers_id),
      cmocka_unit_test(a_failed_allocation_leaves_the_matrix_whole),
  };
  return run_under_mpi(tests, sizeof tests / sizeof *tests);
}
