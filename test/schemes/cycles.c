/* The sparse schemes, without truncation, against the dense theory. */
#include "harness.h"

typedef struct {
  const char *options;
  rbamg_dense_scheme scheme;
  bool collapsed;
} variant;

static const variant variants[] = {
    {"rbamg: scheme=markovian", RBAMG_DENSE_MARKOVIAN, false},
    {"rbamg: scheme=semi-markovian", RBAMG_DENSE_SEMI_MARKOVIAN, false},
    {"rbamg: scheme=non-markovian;rbamg: memory form=history", RBAMG_DENSE_NON_MARKOVIAN, false},
    {"rbamg: scheme=non-markovian;rbamg: memory form=collapsed", RBAMG_DENSE_NON_MARKOVIAN, true},
    {"rbamg: scheme=exact", RBAMG_DENSE_EXACT, false}};
enum { VARIANTS = sizeof variants / sizeof *variants };

static const char two_levels[] = "max levels=2;coarse: max size=1;rbamg: flow pattern=full";
static const char jacobi[] = "rbamg: relaxation=jacobi;rbamg: damping=0.6";

static rbamg_dense_method dense_method(rbamg_solver *solver, int level, dense M, dense P,
                                       rbamg_dense_scheme scheme, int depth) {
  const rbamg_dense_relaxation relaxation =
      rbamg_dense_relaxation_create(arena, operator_of(solver, level, RBAMG_OPERATOR_A), M);
  const rbamg_dense_basis basis = rbamg_dense_basis_local(arena, P, splitting_of(solver, level));
  const dense R = rbamg_dense_restriction_on_preconditioned(
      arena, &relaxation, operator_of(solver, level, RBAMG_OPERATOR_R));
  const rbamg_dense_model model = rbamg_dense_model_create(arena, &relaxation, &basis, R, depth);
  return rbamg_dense_method_create(arena, &model, scheme);
}

static void compare_two_levels(dense A, dense M, const char *relaxation, int depth, int gathering) {
  const dense P =
      operator_of(solver_for(A, "max levels=2;coarse: max size=1;rbamg: splitting=independent set"),
                  0, RBAMG_OPERATOR_P);
  for (int v = 0; v < VARIANTS; v++) {
    rbamg_solver *solver = solver_for(A, two_levels);
    set_options(solver, "%s;%s;rbamg: memory depth=%d;rbamg: min rows per rank=%d", relaxation,
                variants[v].options, depth, gathering);
    set_options(solver, "rbamg: splitting=independent set");
    const rbamg_dense_method method = dense_method(solver, 0, M, P, variants[v].scheme, depth);
    assert_same(operator_of(solver, 1, RBAMG_OPERATOR_A), method.coarse_operator, 1e-11);
    assert_same(cycle_of(solver), rbamg_dense_preconditioner(arena, &method), 1e-11);
  }
}

static void two_levels_equal_the_dense_schemes(void **state) {
  (void)state;
  for (int depth = 1; depth <= 3; depth++) {
    const dense A = grid_matrix(6, depth - 1);
    compare_two_levels(A, rbamg_dense_jacobi(arena, A, 0.6), jacobi, depth, depth == 2 ? 1000 : 0);
  }
}

static void l1_jacobi_serves_as_m(void **state) {
  (void)state;
  const dense A = grid_matrix(5, 1);
  const dense M = rbamg_dense_zeros(arena, A.rows, A.rows, false);
  for (int i = 0; i < A.rows; i++) {
    double sum = 0;
    for (int j = 0; j < A.rows; j++) {
      sum += fabs(rbamg_dense_real(A, i, j));
    }
    rbamg_dense_add_entry(M, i, i, 1 / sum, 0);
  }
  compare_two_levels(A, M, "rbamg: relaxation=l1-jacobi", 2, 0);
}

static void ifpack2_relaxations_serve_as_m(void **state) {
  (void)state;
  /* Each serves a single level as its "coarse" solver, which reveals M, and then as "smoother". */
#define RELAXATIONS(role)                                                                          \
  {                                                                                                \
    role ": type=RILUK", role ": type=SCHWARZ;" role ": overlap=1",                                \
        (role ": type=CHEBYSHEV;" role ": params/chebyshev: degree=2;" role                        \
              ": params/chebyshev: max eigenvalue=2.0"),                                           \
        (role ": type=BLOCK RELAXATION;" role ": params/partitioner: type=linear;" role            \
              ": params/partitioner: local parts=2")                                               \
  }
  const char *const coarse_solvers[] = RELAXATIONS("coarse");
  const char *const smoothers[] = RELAXATIONS("smoother");
  const dense A = grid_matrix(5, 0.5);
  for (int k = 0; k < 4; k++) {
    rbamg_solver *alone = solver_for(A, coarse_solvers[k]);
    set_options(alone, "max levels=1");
    compare_two_levels(A, cycle_of(alone), smoothers[k], 2, 0);
  }
}

static void gauss_seidel_keeps_the_identities(void **state) {
  (void)state;
  const dense A = grid_matrix(6, 1);
  dense cycles[VARIANTS];
  for (int v = 2; v < VARIANTS; v++) {
    rbamg_solver *solver = solver_for(A, two_levels);
    set_options(solver, "%s;rbamg: memory depth=2;rbamg: splitting=independent set",
                variants[v].options);
    cycles[v] = cycle_of(solver);
  }
  assert_same(cycles[2], cycles[3], 1e-11);
  assert_same(cycles[4], rbamg_dense_inverse(arena, A, "A"), 1e-11);
}

enum { DEPTH = 2, LEVELS = 3 };

/* The cycle on a level, with the next one's cycle in the place of the coarse solve. */
static dense dense_cycle(rbamg_solver *solver, const variant *chosen, int level, int repeated,
                         dense coarser) {
  const dense A = operator_of(solver, level, RBAMG_OPERATOR_A);
  const dense M = rbamg_dense_jacobi(arena, A, 0.6);
  const dense a_hat = rbamg_dense_multiply(arena, M, A);
  const rbamg_dense_basis injection =
      rbamg_dense_basis_injection(arena, A.rows, splitting_of(solver, level));
  const dense P = rbamg_dense_flow(arena, a_hat, &injection, RBAMG_DENSE_FLOW_FROZEN, 1, 2).p;
  rbamg_dense_method method = dense_method(solver, level, M, P, chosen->scheme, DEPTH);
  if (repeated) {
    coarser =
        rbamg_dense_combine(arena, 2, coarser, -1,
                            rbamg_dense_multiply3(arena, coarser, method.coarse_operator, coarser));
  }
  method.coarse_factors = rbamg_dense_factor(arena, rbamg_dense_inverse(arena, coarser, "B"), "B");
  return (chosen->collapsed ? rbamg_dense_collapsed_cycle : rbamg_dense_cycle)(
      arena, &method, rbamg_dense_identity(arena, A.rows),
      rbamg_dense_zeros(arena, A.rows, A.rows, false));
}

static void v_and_w_cycles_equal_the_dense_recursion(void **state) {
  (void)state;
  const dense A = grid_matrix(9, 1);
  for (int k = 0; k < 2 * VARIANTS; k++) {
    const int repeated = k % 2;
    rbamg_solver *solver = solver_for(A, jacobi);
    set_options(solver, "%s;rbamg: memory depth=%d;max levels=%d;coarse: max size=1;cycle type=%s",
                variants[k / 2].options, DEPTH, LEVELS, repeated ? "W" : "V");
    set_options(solver, "rbamg: flow=ideal;rbamg: flow start=injection;rbamg: flow steps=2;"
                        "rbamg: flow step size=0.6;rbamg: flow pattern=full;"
                        "rbamg: flow safeguard=false;rbamg: min rows per rank=8;"
                        "rbamg: strength threshold=0.6");
    dense cycle =
        rbamg_dense_inverse(arena, operator_of(solver, LEVELS - 1, RBAMG_OPERATOR_A), "A");
    for (int level = LEVELS - 2; level >= 0; level--) {
      cycle = dense_cycle(solver, &variants[k / 2], level, repeated, cycle);
    }
    assert_same(cycle_of(solver), cycle, 1e-11);
  }
}

static void post_sweeps_follow_the_scheme(void **state) {
  (void)state;
  const dense A = grid_matrix(5, 1);
  const rbamg_dense_relaxation relaxation =
      rbamg_dense_relaxation_create(arena, A, rbamg_dense_jacobi(arena, A, 0.6));
  const char *const same_m[] = {jacobi,
                                ("smoother: type=RELAXATION;smoother: params/relaxation: "
                                 "type=Jacobi;smoother: params/relaxation: damping factor=0.6")};
  for (int k = 0; k < 2; k++) {
    rbamg_solver *solver = solver_for(A, two_levels);
    set_options(solver, "%s;rbamg: scheme=semi-markovian", same_m[k]);
    const dense expected = rbamg_dense_relax(arena, &relaxation, 2,
                                             rbamg_dense_identity(arena, A.rows), cycle_of(solver));
    set_options(solver, "rbamg: post sweeps=2");
    assert_same(cycle_of(solver), expected, 1e-12);
  }
}

static void memory_follows_a_reused_prolongator(void **state) {
  (void)state;
  const dense A = grid_matrix(8, 1);
  const char *const reuses[] = {"none", "S", "RP"};
  for (int k = 0; k < 3 * VARIANTS; k++) {
    rbamg_solver *solver = solver_for(A, "coarse: max size=10");
    set_options(solver, "%s;%s;reuse: type=%s", jacobi, variants[k / 3].options, reuses[k % 3]);
    const dense before = cycle_of(solver);
    replace_values(solver, rbamg_dense_scale(arena, 4, A));
    assert_same(cycle_of(solver), rbamg_dense_scale(arena, 0.25, before), 1e-12);
  }
}

int run_cycle_tests(void) {
  const struct CMUnitTest tests[] = {SCHEME_TEST(two_levels_equal_the_dense_schemes),
                                     SCHEME_TEST(l1_jacobi_serves_as_m),
                                     SCHEME_TEST(ifpack2_relaxations_serve_as_m),
                                     SCHEME_TEST(gauss_seidel_keeps_the_identities),
                                     SCHEME_TEST(v_and_w_cycles_equal_the_dense_recursion),
                                     SCHEME_TEST(post_sweeps_follow_the_scheme),
                                     SCHEME_TEST(memory_follows_a_reused_prolongator)};
  return cmocka_run_group_tests_name("cycles", tests, NULL, NULL);
}
