/* The search for fields, and their matching into nodes. */
#include "core/partial_nodes.h"
#include "core/translations.h"
#include "fixtures.h"

#include <stdlib.h>

/* The first two fields lack a line each, as at a plane of symmetry. */
enum { SIDE = 16, NODES = SIDE * SIDE, FIELDS = 3, ROWS = FIELDS * NODES - 2 * SIDE };

typedef struct {
  rbamg_sparse A;
  int node[ROWS], field[ROWS];
} grid_system;

static const rbamg_node_clues no_clues = {.apparent_size = 1};

static bool is_kept(int node, int field) {
  return field == 0 ? node >= SIDE : field != 1 || node % SIDE > 0;
}

/* Two fields are joined by a mixed derivative, and the third drives them by its gradient. */
static double entry_of(const grid_system *of, int i, int j, double drive) {
  const int dx = of->node[j] % SIDE - of->node[i] % SIDE;
  const int dy = of->node[j] / SIDE - of->node[i] / SIDE;
  const int r = of->field[i], c = of->field[j];
  if (abs(dx) > 1 || abs(dy) > 1) {
    return 0;
  }
  if (r == c) {
    return i == j ? 8 : -1;
  }
  return r < 2 && c < 2 ? dx * dy : drive * (r == 0 || c == 0 ? dx : dy);
}

static const grid_system *system_of(rbamg_pool *pool, bool by_field, double drive) {
  grid_system *made = RBAMG_NEW(pool, grid_system, 1);
  for (int k = 0, i = 0; k < FIELDS * NODES; k++) {
    const int node = by_field ? k % NODES : k / FIELDS, field = by_field ? k / NODES : k % FIELDS;
    if (is_kept(node, field)) {
      made->node[i] = node;
      made->field[i++] = field;
    }
  }
  double *dense = RBAMG_NEW(pool, double, (size_t)ROWS *ROWS);
  for (int k = 0; k < ROWS * ROWS; k++) {
    dense[k] = entry_of(made, k / ROWS, k % ROWS, drive);
  }
  made->A = sparse_from_dense(pool, ROWS, ROWS, dense);
  return made;
}

static rbamg_fields fields_of(rbamg_pool *pool, const grid_system *of) {
  rbamg_fields fields;
  assert_true(rbamg_find_fields(pool, &of->A, no_clues, &fields));
  assert_int_equal(fields.count, FIELDS);
  return fields;
}

static void each_row_gets_its_field(void **state) {
  for (int by_field = 0; by_field < 2; by_field++) {
    const grid_system *of = system_of(*state, by_field, 1);
    const rbamg_fields fields = fields_of(*state, of);
    for (int i = 0; i < ROWS; i++) {
      assert_int_equal(fields.field[i], of->field[i]);
    }
  }
}

static void only_fields_that_drive_each_other_are_matched_into_nodes(void **state) {
  for (int by_field = 0; by_field < 2; by_field++) {
    rbamg_padding padding;
    rbamg_fields fields = fields_of(*state, system_of(*state, by_field, 1e-4));
    assert_true(rbamg_find_nodes_of_fields(*state, &fields, true, &padding));
    assert_int_equal(padding.node_size, 1);
    assert_true(rbamg_fields_suit_translations(&fields));
    const grid_system *of = system_of(*state, by_field, 1);
    fields = fields_of(*state, of);
    assert_true(rbamg_find_nodes_of_fields(*state, &fields, true, &padding));
    assert_int_equal(padding.node_size, FIELDS);
    assert_int_equal(rbamg_fields_suit_translations(&fields), !by_field);
    for (int i = 0; i < ROWS; i++) {
      const int x = of->node[i] % SIDE, y = of->node[i] / SIDE;
      if (x > 1 && y > 1 && x < SIDE - 2 && y < SIDE - 2) {
        assert_int_equal(padding.places[i], of->node[i] * FIELDS + of->field[i]);
      }
    }
  }
}

static rbamg_near_null translations_of(rbamg_pool *pool, const grid_system *of) {
  const rbamg_near_null vectors = {FIELDS, ROWS,
                                   RBAMG_NEW_ZEROED(pool, double, (size_t)FIELDS *ROWS)};
  for (int i = 0; vectors.values && i < ROWS; i++) {
    rbamg_near_null_vector(&vectors, of->field[i])[i] = of->field[i] - 0.5;
  }
  return vectors;
}

static int separated_fields(rbamg_pool *pool, const grid_system *of,
                            const rbamg_near_null *vectors) {
  rbamg_propagator T;
  rbamg_sparse like;
  int fields = 0;
  assert_true(rbamg_propagator_create(pool, &of->A, &T) &&
              rbamg_separate_fields(pool, &T, vectors, &fields, &like));
  for (int i = 0; fields > 1 && i < ROWS; i++) {
    const rbamg_row row = rbamg_row_of(&like.local, i);
    assert_in_range(row.length, 4, 9);
    for (int k = 0; k < row.length; k++) {
      assert_int_equal(of->field[row.column[k]], of->field[i]);
    }
  }
  return fields;
}

static void only_translations_of_all_rows_separate_the_fields(void **state) {
  const grid_system *of = system_of(*state, true, 1e-4);
  const rbamg_near_null vectors = translations_of(*state, of);
  assert_int_equal(separated_fields(*state, of, &vectors), FIELDS);
  assert_int_equal(separated_fields(*state, system_of(*state, true, 1), &vectors), 1);
  const double faults[][2] = {{-0.4, 0}, {0, 0}, {-0.5, 0.5}}; /* uneven, a gap, an overlap */
  for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
    rbamg_near_null_vector(&vectors, 0)[0] = faults[k][0];
    rbamg_near_null_vector(&vectors, 1)[0] = faults[k][1];
    assert_int_equal(separated_fields(*state, of, &vectors), 1);
  }
}

static bool search_and_separate(rbamg_pool *pool, const void *input) {
  const grid_system *of = input;
  rbamg_fields fields;
  rbamg_padding padding;
  rbamg_sparse like;
  int count = 0;
  const rbamg_near_null vectors = translations_of(pool, of);
  return rbamg_find_fields(pool, &of->A, no_clues, &fields) &&
         rbamg_find_nodes_of_fields(pool, &fields, true, &padding) &&
         rbamg_separate_fields(pool, &fields.T, &vectors, &count, &like);
}

static void a_failed_allocation_is_reported(void **state) {
  for (int k = 0; k < 4; k++) {
    const grid_system *of = system_of(*state, k % 2, k < 2 ? 1 : 1e-4);
    assert_true(fail_each_allocation(*state, search_and_separate, of) > 10);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      POOL_TEST(each_row_gets_its_field),
      POOL_TEST(only_fields_that_drive_each_other_are_matched_into_nodes),
      POOL_TEST(only_translations_of_all_rows_separate_the_fields),
      POOL_TEST(a_failed_allocation_is_reported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
