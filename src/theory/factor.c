#include "theory/factor.h"

#include "theory/storage.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Below this reciprocal condition number, a solve has hardly one correct digit. */
static const double singular_condition = 16 * DBL_EPSILON;

static double *row_scales(rbamg_dense_matrix factors) {
  return factors.values + matrix_doubles(factors);
}

static double *column_scales(rbamg_dense_matrix factors) {
  return row_scales(factors) + factors.rows;
}

static lapack_int *pivots(rbamg_dense_matrix factors) {
  return (lapack_int *)(column_scales(factors) + factors.rows);
}

/* Either list of scales may be NULL. */
static void scale_in_place(rbamg_dense_matrix a, const double *of_rows, const double *of_columns) {
  for (int j = 0; j < a.columns; j++) {
    for (int i = 0; i < a.rows; i++) {
      for (size_t part = 0; part < entry_doubles(a); part++) {
        double *value = entry_address(a, i, j) + part;
        *value = *value * (of_rows ? of_rows[i] : 1) * (of_columns ? of_columns[j] : 1);
      }
    }
  }
}

/* Returns the reciprocal condition number, 0 for a zero row, column or pivot. */
static double factor_in_place(rbamg_dense_arena *arena, rbamg_dense_matrix f) {
  const int n = f.rows;
  double unused[3];
  lapack_int info =
      f.is_complex ? LAPACKE_zgeequb(LAPACK_COL_MAJOR, n, n, complex_values(f), n, row_scales(f),
                                     column_scales(f), unused, unused + 1, unused + 2)
                   : LAPACKE_dgeequb(LAPACK_COL_MAJOR, n, n, f.values, n, row_scales(f),
                                     column_scales(f), unused, unused + 1, unused + 2);
  if (info != 0) {
    return 0;
  }
  scale_in_place(f, row_scales(f), column_scales(f));
  const double norm = f.is_complex
                          ? LAPACKE_zlange(LAPACK_COL_MAJOR, '1', n, n, complex_values(f), n)
                          : LAPACKE_dlange(LAPACK_COL_MAJOR, '1', n, n, f.values, n);
  info = f.is_complex ? LAPACKE_zgetrf(LAPACK_COL_MAJOR, n, n, complex_values(f), n, pivots(f))
                      : LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, f.values, n, pivots(f));
  if (info != 0) {
    return 0;
  }
  double condition = 0;
  info = f.is_complex
             ? LAPACKE_zgecon(LAPACK_COL_MAJOR, '1', n, complex_values(f), n, norm, &condition)
             : LAPACKE_dgecon(LAPACK_COL_MAJOR, '1', n, f.values, n, norm, &condition);
  lapack_succeeded(arena, info, "the condition estimate");
  return condition;
}

rbamg_dense_lu rbamg_dense_factor(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                  const char *name) {
  const rbamg_dense_lu none = {empty_matrix};
  if (!rbamg_dense_require_shape(arena, a, a.rows, a.rows, name) ||
      !rbamg_dense_require_finite(arena, a, name) || a.rows == 0) {
    return none;
  }
  rbamg_dense_matrix factors = a;
  factors.values =
      rbamg_dense_allocate(arena, matrix_doubles(a) + 3 * (size_t)a.rows, sizeof(double));
  if (!factors.values) {
    return none;
  }
  memcpy(factors.values, a.values, matrix_doubles(a) * sizeof(double));
  if (!(factor_in_place(arena, factors) > singular_condition)) {
    rbamg_dense_fail(arena, RBAMG_DENSE_SINGULAR, "%s is singular to working precision", name);
    return none;
  }
  return (rbamg_dense_lu){factors};
}

rbamg_dense_matrix rbamg_dense_lu_solve(rbamg_dense_arena *arena, rbamg_dense_lu lu,
                                        rbamg_dense_matrix b) {
  rbamg_dense_matrix f = lu.factors;
  const int n = f.rows;
  if (!rbamg_dense_require_shape(arena, b, n, b.columns, "the right-hand side")) {
    return empty_matrix;
  }
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_matrix x = rbamg_dense_copy(arena, b);
  match_fields(arena, &f, &x);
  if (!rbamg_dense_failed(arena) && n > 0 && x.columns > 0) {
    scale_in_place(x, row_scales(lu.factors), NULL);
    if (x.is_complex) {
      LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, x.columns, complex_values(f), n,
                          pivots(lu.factors), complex_values(x), n);
    } else {
      LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, x.columns, f.values, n, pivots(lu.factors),
                          x.values, n);
    }
    scale_in_place(x, column_scales(lu.factors), NULL);
  }
  return rbamg_dense_keep(arena, mark, x);
}

rbamg_dense_matrix rbamg_dense_solve(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                     rbamg_dense_matrix b, const char *name) {
  const size_t mark = rbamg_dense_mark(arena);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_lu_solve(arena, rbamg_dense_factor(arena, a, name), b));
}

rbamg_dense_matrix rbamg_dense_inverse(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                       const char *name) {
  const size_t mark = rbamg_dense_mark(arena);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_solve(arena, a, rbamg_dense_identity(arena, a.rows), name));
}

/* A column depends on those before it when its diagonal entry in the triangle is noise. */
static bool has_dependent_column(const rbamg_dense_arena *arena, rbamg_dense_matrix qr,
                                 int columns) {
  for (int j = 0; j < columns; j++) {
    const rbamg_dense_matrix upper_part = {j + 1, 1, qr.is_complex, entry_address(qr, 0, j)};
    const double diagonal = hypot(rbamg_dense_real(qr, j, j), rbamg_dense_imaginary(qr, j, j));
    if (!(diagonal > singular_condition * rbamg_dense_norm(arena, upper_part))) {
      return true;
    }
  }
  return false;
}

rbamg_dense_matrix rbamg_dense_orthonormal(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                           int count, const char *name) {
  const int n = a.rows;
  if (count < a.columns || count > n) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT,
                     "%s is %d by %d and has no basis of %d orthonormal columns", name, n,
                     a.columns, count);
  }
  if (!rbamg_dense_require_finite(arena, a, name)) {
    return empty_matrix;
  }
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix q =
      rbamg_dense_join(arena, a, rbamg_dense_zeros(arena, n, count - a.columns, a.is_complex));
  const rbamg_dense_matrix tau = rbamg_dense_zeros(arena, count, 1, a.is_complex);
  if (rbamg_dense_failed(arena) || count == 0) {
    return rbamg_dense_keep(arena, mark, q);
  }
  lapack_int info = q.is_complex
                        ? LAPACKE_zgeqrf(LAPACK_COL_MAJOR, n, a.columns, complex_values(q), n,
                                         complex_values(tau))
                        : LAPACKE_dgeqrf(LAPACK_COL_MAJOR, n, a.columns, q.values, n, tau.values);
  if (info == 0 && has_dependent_column(arena, q, a.columns)) {
    rbamg_dense_fail(arena, RBAMG_DENSE_SINGULAR, "the columns of %s are linearly dependent", name);
  } else if (info == 0) {
    info = q.is_complex
               ? LAPACKE_zungqr(LAPACK_COL_MAJOR, n, count, a.columns, complex_values(q), n,
                                complex_values(tau))
               : LAPACKE_dorgqr(LAPACK_COL_MAJOR, n, count, a.columns, q.values, n, tau.values);
  }
  lapack_succeeded(arena, info, "the QR factorization");
  return rbamg_dense_keep(arena, mark, q);
}
