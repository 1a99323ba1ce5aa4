#include "samples.h"

#include <math.h>
#include <string.h>

enum { SAMPLES = 200 };

static int current_seed = -1;

static uint64_t next_bits(sample *s) {
  s->state = s->state * 6364136223846793005U + 1442695040888963407U;
  return s->state >> 11;
}

static int random_between(sample *s, int low, int high) {
  return low + (int)((next_bits(s) >> 20) % (uint64_t)(high - low + 1));
}

rbamg_dense_matrix random_matrix(sample *s, int rows, int columns) {
  const rbamg_dense_matrix a = rbamg_dense_zeros(s->arena, rows, columns, s->is_complex);
  for (int i = 0; i < a.rows * a.columns * (a.is_complex ? 2 : 1); i++) {
    a.values[i] = ldexp((double)next_bits(s), -52) - 1;
  }
  return a;
}

rbamg_dense_matrix random_unitary(sample *s, int size) {
  return rbamg_dense_orthonormal(s->arena, random_matrix(s, size, size), size, "a random matrix");
}

rbamg_dense_matrix near_identity(sample *s, int size, double spread) {
  const rbamg_dense_matrix noise = random_matrix(s, size, size);
  const double factor = spread / rbamg_dense_norm2(s->arena, noise);
  return rbamg_dense_combine(s->arena, 1, rbamg_dense_identity(s->arena, size), factor, noise);
}

/* Each factor is well conditioned, so that 1e-11 tests the formulas and not the luck of a draw. */
sample make_sample(rbamg_dense_arena *arena, int seed) {
  sample s = {.arena = arena, .state = (uint64_t)seed * 0x9E3779B97F4A7C15U};
  s.is_complex = seed % 2 != 0;
  s.n = random_between(&s, 3, LARGEST_SAMPLE);
  s.coarse = random_between(&s, 1, s.n - 1);
  s.k = random_between(&s, 1, 5);
  for (int i = 0, wanted = s.coarse; i < s.n; i++) {
    s.is_coarse[i] = random_between(&s, 1, s.n - i) <= wanted;
    wanted -= s.is_coarse[i];
  }
  const rbamg_dense_matrix turn = random_unitary(&s, s.n);
  const rbamg_dense_matrix a = rbamg_dense_multiply(arena, turn, near_identity(&s, s.n, 0.6));
  const rbamg_dense_matrix m =
      rbamg_dense_multiply(arena, near_identity(&s, s.n, 0.3),
                           rbamg_dense_scale(arena, 0.7, rbamg_dense_adjoint(arena, turn)));
  const rbamg_dense_relaxation relaxation = rbamg_dense_relaxation_create(arena, a, m);
  const rbamg_dense_matrix frame = random_unitary(&s, s.n);
  const rbamg_dense_matrix vectors =
      rbamg_dense_multiply(arena, frame, near_identity(&s, s.n, 0.5));
  const rbamg_dense_basis basis =
      rbamg_dense_basis_general(arena, rbamg_dense_columns(arena, vectors, 0, s.coarse),
                                rbamg_dense_columns(arena, vectors, s.coarse, s.n - s.coarse));
  const rbamg_dense_matrix r =
      rbamg_dense_multiply(arena, basis.p_dual, near_identity(&s, s.n, 0.4));
  s.model = rbamg_dense_model_create(arena, &relaxation, &basis, r, s.k);
  s.solution = random_matrix(&s, s.n, 2);
  s.b = rbamg_dense_multiply(arena, a, s.solution);
  s.start = random_matrix(&s, s.n, 2);
  return s;
}

void for_all_samples(void (*property)(rbamg_dense_arena *, sample *)) {
  for (current_seed = 0; current_seed < SAMPLES; current_seed++) {
    rbamg_dense_arena arena = {0};
    sample s = make_sample(&arena, current_seed);
    property(&arena, &s);
    assert_string_equal(arena.cause, "");
    rbamg_dense_release(&arena);
  }
  current_seed = -1;
}

rbamg_dense_model with_basis(sample *s, rbamg_dense_basis basis, rbamg_dense_matrix r) {
  return rbamg_dense_model_create(s->arena, &s->model.relaxation, &basis, r, s->k);
}

rbamg_dense_matrix error_of(sample *s, rbamg_dense_matrix x) {
  return rbamg_dense_subtract(s->arena, s->solution, x);
}

rbamg_dense_matrix error_after_cycle(sample *s, const rbamg_dense_model *model,
                                     rbamg_dense_scheme scheme) {
  const rbamg_dense_method method = rbamg_dense_method_create(s->arena, model, scheme);
  return error_of(s, rbamg_dense_cycle(s->arena, &method, s->b, s->start));
}

rbamg_dense_matrix laplacian_1d(rbamg_dense_arena *arena, int n) {
  const rbamg_dense_matrix a = rbamg_dense_zeros(arena, n, n, false);
  for (int i = 0; i < n; i++) {
    rbamg_dense_add_entry(a, i, i - 1, -1, 0);
    rbamg_dense_add_entry(a, i, i, 2, 0);
    rbamg_dense_add_entry(a, i, i + 1, -1, 0);
  }
  return a;
}

rbamg_dense_relaxation damped_jacobi(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                     double damping) {
  return rbamg_dense_relaxation_create(arena, a, rbamg_dense_jacobi(arena, a, damping));
}

double span_distance(rbamg_dense_arena *arena, rbamg_dense_matrix a, rbamg_dense_matrix b) {
  return rbamg_dense_subspace_distance(arena, rbamg_dense_orthonormal(arena, a, a.columns, "a"),
                                       rbamg_dense_orthonormal(arena, b, b.columns, "b"));
}

double difference(rbamg_dense_arena *arena, rbamg_dense_matrix a, rbamg_dense_matrix b) {
  return rbamg_dense_norm(arena, rbamg_dense_subtract(arena, a, b)) /
         fmax(1, rbamg_dense_norm(arena, b));
}

void check_at_most(const rbamg_dense_arena *arena, double value, double bound, const char *text,
                   const char *file, int line) {
  if (!(value <= bound)) {
    print_error("seed %d: %s is %g, above %g. %s\n", current_seed, text, value, bound,
                arena->cause);
    _fail(file, line);
  }
}

void assert_refused(rbamg_dense_arena *arena, rbamg_dense_status status, const char *text) {
  if (arena->status != status || !strstr(arena->cause, text)) {
    fail_msg("expected status %d with \"%s\", got %d with \"%s\"", status, text, arena->status,
             arena->cause);
  }
  rbamg_dense_recover(arena);
}
