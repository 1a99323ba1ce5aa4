/* The matrix operations and bases beneath the theory, and how they fail. */
#include "samples.h"

#include <complex.h>
#include <limits.h>
#include <math.h>

static double complex at(rbamg_dense_matrix a, int i, int j) {
  return rbamg_dense_real(a, i, j) + I * rbamg_dense_imaginary(a, i, j);
}

static rbamg_dense_matrix product_by_definition(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                                rbamg_dense_matrix b) {
  const rbamg_dense_matrix c = rbamg_dense_zeros(arena, a.rows, b.columns, true);
  for (int i = 0; i < c.rows; i++) {
    for (int j = 0; j < c.columns; j++) {
      for (int l = 0; l < a.columns; l++) {
        const double complex term = at(a, i, l) * at(b, l, j);
        rbamg_dense_add_entry(c, i, j, creal(term), cimag(term));
      }
    }
  }
  return c;
}

static rbamg_dense_matrix thinned(rbamg_dense_matrix a) {
  for (int i = 0; i < a.rows * a.columns * (a.is_complex ? 2 : 1); i++) {
    a.values[i] *= i % 53 == 0;
  }
  return a;
}

static void products_are_right_for_every_field_and_density(void **state) {
  (void)state;
  rbamg_dense_arena arena = {0};
  sample s = make_sample(&arena, 0);
  for (int choice = 0; choice < 16; choice++) {
    s.is_complex = choice & 1;
    rbamg_dense_matrix a = random_matrix(&s, 23, 31);
    s.is_complex = choice & 2;
    rbamg_dense_matrix b = random_matrix(&s, 31, 27);
    a = choice & 4 ? thinned(a) : a;
    b = choice & 8 ? thinned(b) : b;
    assert_same(&arena, rbamg_dense_multiply(&arena, a, b), product_by_definition(&arena, a, b));
  }
  rbamg_dense_release(&arena);
}

static void solves(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_matrix a = s->model.relaxation.a;
  assert_same(arena, rbamg_dense_solve(arena, a, s->b, "A"), s->solution);

  const rbamg_dense_matrix units = rbamg_dense_zeros(arena, s->n, s->n, false);
  for (int i = 0; i < s->n; i++) {
    rbamg_dense_add_entry(units, i, i, pow(10, 100 * (i % 3 - 1)), 0);
  }
  assert_same(arena,
              rbamg_dense_solve(arena, rbamg_dense_multiply(arena, units, a),
                                rbamg_dense_multiply(arena, units, s->b), "A"),
              s->solution);

  s->is_complex = !s->is_complex;
  const rbamg_dense_matrix x = random_matrix(s, s->n, 3);
  assert_same(arena, rbamg_dense_solve(arena, a, rbamg_dense_multiply(arena, a, x), "A"), x);
}

static void solves_hold_for_mixed_fields_and_units(void **state) {
  (void)state;
  for_all_samples(solves);
}

static void assert_dual(rbamg_dense_arena *arena, rbamg_dense_basis basis) {
  const rbamg_dense_matrix duals =
      rbamg_dense_adjoint(arena, rbamg_dense_join(arena, rbamg_dense_adjoint(arena, basis.p_dual),
                                                  rbamg_dense_adjoint(arena, basis.q_dual)));
  assert_same(arena, rbamg_dense_multiply(arena, duals, rbamg_dense_join(arena, basis.p, basis.q)),
              rbamg_dense_identity(arena, basis.p.rows));
}

static void bases_are_dual(rbamg_dense_arena *arena, sample *s) {
  const rbamg_dense_basis *general = &s->model.basis;
  const rbamg_dense_matrix a_hat = s->model.relaxation.a_hat;
  assert_dual(arena, *general);
  assert_dual(arena, rbamg_dense_basis_adjoint(arena, general));

  const rbamg_dense_basis orthogonal = rbamg_dense_basis_orthogonal(arena, general->p);
  assert_dual(arena, orthogonal);
  assert_same(arena, orthogonal.q_dual, rbamg_dense_adjoint(arena, orthogonal.q));

  const rbamg_dense_basis kernel = rbamg_dense_basis_in_kernel(arena, general, s->model.r, a_hat);
  assert_dual(arena, kernel);
  assert_zero(arena, rbamg_dense_multiply3(arena, s->model.r, a_hat, kernel.q));

  const rbamg_dense_basis unit = rbamg_dense_basis_injection(arena, s->n, s->is_coarse);
  const rbamg_dense_matrix w = random_matrix(s, s->n - s->coarse, s->coarse);
  const rbamg_dense_matrix p =
      rbamg_dense_add(arena, unit.p, rbamg_dense_multiply(arena, unit.q, w));
  const rbamg_dense_basis local = rbamg_dense_basis_local(arena, p, s->is_coarse);
  assert_dual(arena, unit);
  assert_dual(arena, local);
  assert_same(arena, local.p_dual, unit.p_dual);
  assert_same(arena, local.q, unit.q);
  assert_dual(arena, rbamg_dense_basis_local(
                         arena, rbamg_dense_multiply(arena, p, near_identity(s, s->coarse, 0.5)),
                         s->is_coarse));
}

static void every_basis_has_its_duals(void **state) {
  (void)state;
  for_all_samples(bases_are_dual);
}

static void spectra_match_closed_forms(void **state) {
  (void)state;
  rbamg_dense_arena arena = {0};
  const double pi = acos(-1);
  const rbamg_dense_matrix a = laplacian_1d(&arena, 9);
  const rbamg_dense_matrix moduli = rbamg_dense_moduli(&arena, rbamg_dense_as_complex(&arena, a));
  for (int i = 0; i < 9; i++) {
    assert_at_most(&arena, fabs(rbamg_dense_real(moduli, i, 0) - 2 - 2 * cos((i + 1) * pi / 10)),
                   1e-13);
  }
  double rotation[] = {3, 4, -4, 3};
  assert_at_most(&arena,
                 fabs(rbamg_dense_spectral_radius(&arena, rbamg_dense_view(2, 2, rotation)) - 5),
                 1e-14);
  const double sine =
      span_distance(&arena, rbamg_dense_view(2, 1, rotation),
                    rbamg_dense_columns(&arena, rbamg_dense_identity(&arena, 2), 0, 1));
  assert_at_most(&arena, fabs(sine - 0.8), 1e-14);
  rbamg_dense_release(&arena);
}

static void bad_input_is_refused_with_its_cause(void **state) {
  (void)state;
  rbamg_dense_arena arena = {0};
  double dependent[] = {0.1, 0.3, 0.7, 2.1};
  double infinite[] = {1, INFINITY, 0, 1};
  double hollow[] = {1, 1, 1, 0};
  const rbamg_dense_matrix singular = rbamg_dense_view(2, 2, dependent);

  assert_null(rbamg_dense_inverse(&arena, singular, "B").values);
  assert_true(isnan(rbamg_dense_norm(&arena, singular)));
  assert_null(rbamg_dense_multiply(&arena, singular, singular).values);
  assert_refused(&arena, RBAMG_DENSE_SINGULAR, "B is singular");
  rbamg_dense_orthonormal(&arena, singular, 2, "B");
  assert_refused(&arena, RBAMG_DENSE_SINGULAR, "columns of B");
  rbamg_dense_jacobi(&arena, rbamg_dense_view(2, 2, hollow), 1);
  assert_refused(&arena, RBAMG_DENSE_SINGULAR, "row 2");
  assert_true(isnan(rbamg_dense_spectral_radius(&arena, rbamg_dense_view(2, 2, infinite))));
  assert_refused(&arena, RBAMG_DENSE_NOT_FINITE, "NaN");
  rbamg_dense_multiply(&arena, singular, rbamg_dense_identity(&arena, 3));
  assert_refused(&arena, RBAMG_DENSE_BAD_ARGUMENT, "is 3 by 3 and must be 2 by 3");
  rbamg_dense_columns(&arena, singular, 1, 2);
  assert_refused(&arena, RBAMG_DENSE_BAD_ARGUMENT, "leaves a matrix");
  rbamg_dense_zeros(&arena, INT_MAX, INT_MAX, true);
  assert_refused(&arena, RBAMG_DENSE_OUT_OF_MEMORY, "out of memory");

  /* 0.1 + 0.2 - 0.3 is rounding error, not a regular 1 by 1 matrix. */
  double terms[] = {0.1, 0.2, -0.3};
  double ones[] = {1, 1, 1};
  rbamg_dense_inverse(&arena,
                      rbamg_dense_galerkin(&arena, rbamg_dense_view(1, 3, terms),
                                           rbamg_dense_identity(&arena, 3),
                                           rbamg_dense_view(3, 1, ones)),
                      "B");
  assert_refused(&arena, RBAMG_DENSE_SINGULAR, "B is singular");
  rbamg_dense_release(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(products_are_right_for_every_field_and_density),
      cmocka_unit_test(solves_hold_for_mixed_fields_and_units),
      cmocka_unit_test(every_basis_has_its_duals),
      cmocka_unit_test(spectra_match_closed_forms),
      cmocka_unit_test(bad_input_is_refused_with_its_cause),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
