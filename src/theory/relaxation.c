#include "theory/relaxation.h"

#include "theory/factor.h"
#include "theory/product.h"
#include "theory/storage.h"

rbamg_dense_relaxation rbamg_dense_relaxation_create(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                                     rbamg_dense_matrix m) {
  rbamg_dense_require_shape(arena, a, a.rows, a.rows, "A");
  rbamg_dense_require_shape(arena, m, a.rows, a.rows, "M");
  rbamg_dense_require_finite(arena, a, "A");
  rbamg_dense_require_finite(arena, m, "M");
  rbamg_dense_relaxation relaxation = {.a = a, .m = m};
  relaxation.a_hat = rbamg_dense_multiply(arena, m, a);
  rbamg_dense_require_finite(arena, relaxation.a_hat, "M A");
  relaxation.t = rbamg_dense_identity_minus(arena, relaxation.a_hat);
  return relaxation;
}

rbamg_dense_matrix rbamg_dense_jacobi(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                      double damping) {
  rbamg_dense_require_shape(arena, a, a.rows, a.rows, "A");
  const rbamg_dense_matrix m = rbamg_dense_zeros(arena, a.rows, a.rows, a.is_complex);
  for (int i = 0; i < m.rows; i++) {
    const double complex diagonal = rbamg_dense_real(a, i, i) + I * rbamg_dense_imaginary(a, i, i);
    if (diagonal == 0) {
      rbamg_dense_fail(arena, RBAMG_DENSE_SINGULAR,
                       "the diagonal entry of row %d (counted from 1) is zero, so Jacobi "
                       "relaxation does not exist",
                       i + 1);
      return empty_matrix;
    }
    const double complex weight = damping / diagonal;
    rbamg_dense_add_entry(m, i, i, creal(weight), cimag(weight));
  }
  return m;
}

rbamg_dense_matrix rbamg_dense_preconditioned_residual(rbamg_dense_arena *arena,
                                                       const rbamg_dense_relaxation *relaxation,
                                                       rbamg_dense_matrix b, rbamg_dense_matrix x) {
  rbamg_dense_require_shape(arena, x, relaxation->a.rows, x.columns, "x");
  rbamg_dense_require_shape(arena, b, x.rows, x.columns, "b");
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix residual =
      rbamg_dense_subtract(arena, b, rbamg_dense_multiply(arena, relaxation->a, x));
  return rbamg_dense_keep(arena, mark, rbamg_dense_multiply(arena, relaxation->m, residual));
}

rbamg_dense_matrix rbamg_dense_relax(rbamg_dense_arena *arena,
                                     const rbamg_dense_relaxation *relaxation, int sweeps,
                                     rbamg_dense_matrix b, rbamg_dense_matrix x) {
  const size_t mark = rbamg_dense_mark(arena);
  for (int l = 0; l < sweeps; l++) {
    const rbamg_dense_matrix step = rbamg_dense_preconditioned_residual(arena, relaxation, b, x);
    x = rbamg_dense_keep(arena, mark, rbamg_dense_add(arena, x, step));
  }
  return x;
}

rbamg_dense_matrix rbamg_dense_restriction_on_residual(rbamg_dense_arena *arena,
                                                       const rbamg_dense_relaxation *relaxation,
                                                       rbamg_dense_matrix r) {
  return rbamg_dense_multiply(arena, r, relaxation->m);
}

rbamg_dense_matrix rbamg_dense_restriction_on_preconditioned(
    rbamg_dense_arena *arena, const rbamg_dense_relaxation *relaxation, rbamg_dense_matrix r_hat) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix m_inverse = rbamg_dense_inverse(arena, relaxation->m, "M");
  return rbamg_dense_keep(arena, mark, rbamg_dense_multiply(arena, r_hat, m_inverse));
}
