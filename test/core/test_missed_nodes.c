/* The promotion that keeps the rotations of a stiff body, on a plane truss. */
#include "structure.h"

#include "core/missed_nodes.h"

enum { SIDE = 12, ROWS = 2 * SIDE * SIDE, CORNER = 5 * SIDE + 5 };

/* The body is the square of four nodes that starts at the corner. */
static bool is_in_body(int node) {
  const int offset = node - CORNER;
  return offset == 0 || offset == 1 || offset == SIDE || offset == SIDE + 1;
}

static void add_bar(double (*dense)[ROWS], int node, const int step[2], double contrast) {
  const int ends[2] = {node, node + step[0] + SIDE * step[1]};
  const double stiffness = is_in_body(ends[0]) && is_in_body(ends[1]) ? contrast : 1;
  for (int r = 0; r < 4; r++) {
    for (int c = 0; c < 4; c++) {
      dense[2 * ends[r / 2] + r % 2][2 * ends[c / 2] + c % 2] +=
          (r / 2 == c / 2 ? stiffness : -stiffness) * step[r % 2] * step[c % 2];
    }
  }
}

/* Free, and with every second node of every second line coarse. */
static void make_truss(rbamg_pool *pool, double contrast, structure *made) {
  const int steps[4][2] = {{1, 0}, {0, 1}, {1, 1}, {-1, 1}};
  double(*dense)[ROWS] = (void *)RBAMG_NEW_ZEROED(pool, double, (size_t)ROWS *ROWS);
  signed char is_coarse[ROWS];
  made->modes = (rbamg_near_null){3, ROWS, RBAMG_NEW(pool, double, (size_t)3 * ROWS)};
  for (int i = 0; i < ROWS; i++) {
    const int x = i / 2 % SIDE, y = i / 2 / SIDE;
    for (int k = 0; i % 2 == 0 && k < 4; k++) {
      if (x + steps[k][0] >= 0 && x + steps[k][0] < SIDE && y + steps[k][1] < SIDE) {
        add_bar(dense, i / 2, steps[k], contrast);
      }
    }
    is_coarse[i] = (signed char)(x % 2 && y % 2);
    made->modes.values[i] = i % 2 == 0;
    made->modes.values[ROWS + i] = i % 2;
    made->modes.values[2 * ROWS + i] = i % 2 ? x : -y;
  }
  complete_structure(pool, dense[0], is_coarse, made);
}

static bool promote(rbamg_pool *pool, const structure *made, bool at_all_nodes,
                    rbamg_splitting *promoted) {
  const rbamg_fitted_system system = system_of(made);
  const rbamg_flow_settings flow = default_flow();
  return rbamg_promote_missed_nodes(pool, &system, &flow, at_all_nodes, &made->splitting, promoted);
}

static int coarse_nodes_in_body(const rbamg_splitting *splitting) {
  int count = 0;
  for (int i = 0; i < ROWS; i += 2) {
    assert_int_equal(splitting->kind[i], splitting->kind[i + 1]);
    count += is_in_body(i / 2) && splitting->kind[i] == RBAMG_COARSE;
  }
  return count;
}

static void a_stiff_body_gets_a_second_coarse_node(void **state) {
  structure made;
  make_truss(*state, 1e5, &made);
  assert_int_equal(coarse_nodes_in_body(&made.splitting), 1);
  for (int all = 0; all < 2; all++) {
    rbamg_splitting promoted;
    assert_true(promote(*state, &made, all, &promoted));
    assert_in_range(coarse_nodes_in_body(&promoted), 2, 3);
    assert_in_range(promoted.coarse - made.splitting.coarse, 2, all ? 20 : 4);
  }
}

static void an_even_truss_keeps_its_splitting(void **state) {
  structure made;
  make_truss(*state, 1, &made);
  rbamg_splitting promoted;
  assert_true(promote(*state, &made, false, &promoted));
  assert_ptr_equal(promoted.kind, made.splitting.kind);
}

static bool promote_somewhere(rbamg_pool *pool, const void *made) {
  rbamg_splitting promoted;
  return promote(pool, made, false, &promoted);
}

static void any_failed_allocation_is_reported(void **state) {
  structure made;
  make_truss(*state, 1e5, &made);
  assert_true(fail_each_allocation(*state, promote_somewhere, &made) > 40);
}

int main(void) {
  const struct CMUnitTest tests[] = {POOL_TEST(a_stiff_body_gets_a_second_coarse_node),
                                     POOL_TEST(an_even_truss_keeps_its_splitting),
                                     POOL_TEST(any_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
