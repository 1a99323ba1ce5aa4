#include "theory/product.h"

#include "theory/storage.h"

#include <cblas.h>
#include <float.h>

/* A factor with under one nonzero in this many entries is multiplied entry by entry. Matrices
 * from discretizations and their transfer operators are, and gemm would not notice. */
enum { SPARSE_RATIO = 20 };

static bool is_zero(rbamg_dense_matrix a, const double *entry) {
  return entry[0] == 0 && (!a.is_complex || entry[1] == 0);
}

static double density(rbamg_dense_matrix a) {
  size_t nonzeros = 0;
  for (size_t i = 0; i < matrix_doubles(a); i += entry_doubles(a)) {
    nonzeros += !is_zero(a, a.values + i);
  }
  return (double)nonzeros / ((double)a.rows * a.columns);
}

static void add_multiple(bool is_complex, int count, const double *factor, const double *x,
                         int x_stride, double *y, int y_stride) {
  if (is_complex) {
    cblas_zaxpy(count, factor, x, x_stride, y, y_stride);
  } else {
    cblas_daxpy(count, *factor, x, x_stride, y, y_stride);
  }
}

static void multiply_sparse_left(rbamg_dense_matrix a, rbamg_dense_matrix b, rbamg_dense_matrix c) {
  for (int l = 0; l < a.columns; l++) {
    for (int i = 0; i < a.rows; i++) {
      if (!is_zero(a, entry_address(a, i, l))) {
        add_multiple(c.is_complex, c.columns, entry_address(a, i, l), entry_address(b, l, 0),
                     b.rows, entry_address(c, i, 0), c.rows);
      }
    }
  }
}

static void multiply_sparse_right(rbamg_dense_matrix a, rbamg_dense_matrix b,
                                  rbamg_dense_matrix c) {
  for (int j = 0; j < b.columns; j++) {
    for (int l = 0; l < b.rows; l++) {
      if (!is_zero(b, entry_address(b, l, j))) {
        add_multiple(c.is_complex, c.rows, entry_address(b, l, j), entry_address(a, 0, l), 1,
                     entry_address(c, 0, j), 1);
      }
    }
  }
}

static void multiply_full(rbamg_dense_matrix a, rbamg_dense_matrix b, rbamg_dense_matrix c) {
  if (c.is_complex) {
    const double one[] = {1, 0};
    const double zero[] = {0, 0};
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, c.rows, c.columns, a.columns, one,
                a.values, a.rows, b.values, b.rows, zero, c.values, c.rows);
  } else {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, c.rows, c.columns, a.columns, 1,
                a.values, a.rows, b.values, b.rows, 0, c.values, c.rows);
  }
}

rbamg_dense_matrix rbamg_dense_multiply(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                        rbamg_dense_matrix b) {
  if (!rbamg_dense_require_shape(arena, b, a.columns, b.columns, "the right factor")) {
    return empty_matrix;
  }
  const size_t mark = rbamg_dense_mark(arena);
  match_fields(arena, &a, &b);
  const rbamg_dense_matrix c = rbamg_dense_zeros(arena, a.rows, b.columns, a.is_complex);
  if (c.rows > 0 && c.columns > 0 && a.columns > 0) {
    /* With few columns, counting the left factor's zeros costs as much as the product. */
    const double left = c.columns > SPARSE_RATIO ? density(a) : 1;
    const double right = density(b);
    if (right <= left && right * SPARSE_RATIO < 1) {
      multiply_sparse_right(a, b, c);
    } else if (left * SPARSE_RATIO < 1) {
      multiply_sparse_left(a, b, c);
    } else {
      multiply_full(a, b, c);
    }
  }
  return rbamg_dense_keep(arena, mark, c);
}

rbamg_dense_matrix rbamg_dense_multiply3(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                         rbamg_dense_matrix b, rbamg_dense_matrix c) {
  const size_t mark = rbamg_dense_mark(arena);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_multiply(arena, a, rbamg_dense_multiply(arena, b, c)));
}

static bool require_count(rbamg_dense_arena *arena, int count) {
  if (count < 0) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT,
                     "a number of sweeps or a memory index is out of range");
  }
  return !rbamg_dense_failed(arena);
}

rbamg_dense_matrix rbamg_dense_apply_power(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                           int exponent, rbamg_dense_matrix x) {
  if (!require_count(arena, exponent)) {
    return empty_matrix;
  }
  const size_t mark = rbamg_dense_mark(arena);
  for (int l = 0; l < exponent; l++) {
    x = rbamg_dense_keep(arena, mark, rbamg_dense_multiply(arena, a, x));
  }
  return x;
}

rbamg_dense_matrix rbamg_dense_power(rbamg_dense_arena *arena, rbamg_dense_matrix a, int exponent) {
  const size_t mark = rbamg_dense_mark(arena);
  return rbamg_dense_keep(
      arena, mark,
      rbamg_dense_apply_power(arena, a, exponent, rbamg_dense_identity(arena, a.rows)));
}

rbamg_dense_matrix rbamg_dense_apply_series(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                            int terms, rbamg_dense_matrix x) {
  if (!require_count(arena, terms)) {
    return empty_matrix;
  }
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_matrix sum = rbamg_dense_scale(arena, terms > 0 ? 1 : 0, x);
  for (int l = 1; l < terms; l++) {
    sum = rbamg_dense_keep(arena, mark,
                           rbamg_dense_add(arena, x, rbamg_dense_multiply(arena, a, sum)));
  }
  return sum;
}

rbamg_dense_matrix rbamg_dense_galerkin(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                        rbamg_dense_matrix b, rbamg_dense_matrix c) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix product = rbamg_dense_multiply3(arena, a, b, c);
  const rbamg_dense_matrix size = rbamg_dense_magnitudes(arena, product);
  const rbamg_dense_matrix terms =
      rbamg_dense_multiply3(arena, rbamg_dense_magnitudes(arena, a),
                            rbamg_dense_magnitudes(arena, b), rbamg_dense_magnitudes(arena, c));
  for (size_t i = 0; terms.values && i < matrix_doubles(terms); i++) {
    if (size.values[i] < 2 * DBL_EPSILON * terms.values[i]) {
      for (size_t part = 0; part < entry_doubles(product); part++) {
        product.values[i * entry_doubles(product) + part] = 0;
      }
    }
  }
  return rbamg_dense_keep(arena, mark, product);
}
