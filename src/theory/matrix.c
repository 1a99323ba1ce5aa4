#include "theory/matrix.h"

#include "theory/storage.h"

#include <math.h>
#include <string.h>

rbamg_dense_matrix rbamg_dense_zeros(rbamg_dense_arena *arena, int rows, int columns,
                                     bool is_complex) {
  if (rows < 0 || columns < 0) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT, "a matrix cannot be %d by %d", rows, columns);
    return empty_matrix;
  }
  rbamg_dense_matrix a = {rows, columns, is_complex, NULL};
  a.values = rbamg_dense_allocate(arena, matrix_doubles(a), sizeof(double));
  return a.values ? a : empty_matrix;
}

rbamg_dense_matrix rbamg_dense_identity(rbamg_dense_arena *arena, int size) {
  const rbamg_dense_matrix a = rbamg_dense_zeros(arena, size, size, false);
  for (int i = 0; i < a.rows; i++) {
    rbamg_dense_add_entry(a, i, i, 1, 0);
  }
  return a;
}

rbamg_dense_matrix rbamg_dense_copy(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  return rbamg_dense_block(arena, a, 0, a.rows, 0, a.columns);
}

rbamg_dense_matrix rbamg_dense_as_complex(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  if (a.is_complex) {
    return a;
  }
  const rbamg_dense_matrix result = rbamg_dense_zeros(arena, a.rows, a.columns, true);
  for (size_t i = 0; result.values && i < matrix_doubles(a); i++) {
    result.values[2 * i] = a.values[i];
  }
  return result;
}

rbamg_dense_matrix rbamg_dense_view(int rows, int columns, double *values) {
  rbamg_dense_matrix a = {rows, columns, false, NULL};
  a.values = values;
  return a;
}

static bool holds(rbamg_dense_matrix a, int row, int column) {
  return row >= 0 && row < a.rows && column >= 0 && column < a.columns;
}

double rbamg_dense_real(rbamg_dense_matrix a, int row, int column) {
  return holds(a, row, column) ? entry_address(a, row, column)[0] : NAN;
}

double rbamg_dense_imaginary(rbamg_dense_matrix a, int row, int column) {
  if (!holds(a, row, column)) {
    return NAN;
  }
  return a.is_complex ? entry_address(a, row, column)[1] : 0;
}

void rbamg_dense_add_entry(rbamg_dense_matrix a, int row, int column, double real,
                           double imaginary) {
  if (!holds(a, row, column)) {
    return;
  }
  double *entry = entry_address(a, row, column);
  entry[0] += real;
  if (a.is_complex) {
    entry[1] += imaginary;
  }
}

rbamg_dense_matrix rbamg_dense_keep(rbamg_dense_arena *arena, size_t mark, rbamg_dense_matrix a) {
  const void *kept[] = {a.values};
  rbamg_dense_rewind_except(arena, mark, 1, kept);
  return rbamg_dense_failed(arena) ? empty_matrix : a;
}

rbamg_dense_matrix rbamg_dense_combine(rbamg_dense_arena *arena, double alpha, rbamg_dense_matrix a,
                                       double beta, rbamg_dense_matrix b) {
  if (!rbamg_dense_require_shape(arena, b, a.rows, a.columns, "the second term of a sum")) {
    return empty_matrix;
  }
  const size_t mark = rbamg_dense_mark(arena);
  match_fields(arena, &a, &b);
  const rbamg_dense_matrix sum = rbamg_dense_zeros(arena, a.rows, a.columns, a.is_complex);
  const size_t count = sum.values ? matrix_doubles(sum) : 0;
  for (size_t i = 0; i < count; i++) {
    sum.values[i] = alpha * a.values[i] + beta * b.values[i];
  }
  return rbamg_dense_keep(arena, mark, sum);
}

rbamg_dense_matrix rbamg_dense_add(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                   rbamg_dense_matrix b) {
  return rbamg_dense_combine(arena, 1, a, 1, b);
}

rbamg_dense_matrix rbamg_dense_subtract(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                        rbamg_dense_matrix b) {
  return rbamg_dense_combine(arena, 1, a, -1, b);
}

rbamg_dense_matrix rbamg_dense_scale(rbamg_dense_arena *arena, double alpha, rbamg_dense_matrix a) {
  return rbamg_dense_combine(arena, alpha, a, 0, a);
}

rbamg_dense_matrix rbamg_dense_identity_minus(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  const size_t mark = rbamg_dense_mark(arena);
  return rbamg_dense_keep(arena, mark,
                          rbamg_dense_subtract(arena, rbamg_dense_identity(arena, a.rows), a));
}

rbamg_dense_matrix rbamg_dense_adjoint(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  const rbamg_dense_matrix result = rbamg_dense_zeros(arena, a.columns, a.rows, a.is_complex);
  for (int j = 0; j < result.columns; j++) {
    for (int i = 0; i < result.rows; i++) {
      rbamg_dense_add_entry(result, i, j, rbamg_dense_real(a, j, i),
                            -rbamg_dense_imaginary(a, j, i));
    }
  }
  return result;
}

rbamg_dense_matrix rbamg_dense_magnitudes(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  const rbamg_dense_matrix result = rbamg_dense_zeros(arena, a.rows, a.columns, false);
  for (size_t i = 0; result.values && i < matrix_doubles(result); i++) {
    result.values[i] = a.is_complex ? cabs(complex_values(a)[i]) : fabs(a.values[i]);
  }
  return result;
}

rbamg_dense_matrix rbamg_dense_block(rbamg_dense_arena *arena, rbamg_dense_matrix a, int first_row,
                                     int rows, int first_column, int columns) {
  if (first_row < 0 || first_column < 0 || rows > a.rows - first_row ||
      columns > a.columns - first_column) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT,
                     "a block of %d by %d at (%d, %d) leaves a matrix of %d by %d", rows, columns,
                     first_row, first_column, a.rows, a.columns);
    return empty_matrix;
  }
  const rbamg_dense_matrix block = rbamg_dense_zeros(arena, rows, columns, a.is_complex);
  for (int j = 0; block.rows > 0 && j < block.columns; j++) {
    memcpy(entry_address(block, 0, j), entry_address(a, first_row, first_column + j),
           entry_doubles(a) * (size_t)rows * sizeof(double));
  }
  return block;
}

rbamg_dense_matrix rbamg_dense_columns(rbamg_dense_arena *arena, rbamg_dense_matrix a, int first,
                                       int count) {
  return rbamg_dense_block(arena, a, 0, a.rows, first, count);
}

rbamg_dense_matrix rbamg_dense_join(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                    rbamg_dense_matrix b) {
  if (!rbamg_dense_require_shape(arena, b, a.rows, b.columns, "the second of two joined blocks")) {
    return empty_matrix;
  }
  const size_t mark = rbamg_dense_mark(arena);
  match_fields(arena, &a, &b);
  const rbamg_dense_matrix both =
      rbamg_dense_zeros(arena, a.rows, a.columns + b.columns, a.is_complex);
  if (both.values && a.values) {
    memcpy(both.values, a.values, matrix_doubles(a) * sizeof(double));
  }
  if (both.values && b.values) {
    memcpy(both.values + matrix_doubles(a), b.values, matrix_doubles(b) * sizeof(double));
  }
  return rbamg_dense_keep(arena, mark, both);
}

double rbamg_dense_norm(const rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  if (rbamg_dense_failed(arena)) {
    return NAN;
  }
  if (matrix_doubles(a) == 0) {
    return 0;
  }
  const int doubles_in_column = (int)entry_doubles(a) * a.rows;
  return LAPACKE_dlange_work(LAPACK_COL_MAJOR, 'F', doubles_in_column, a.columns, a.values,
                             doubles_in_column, NULL);
}

bool rbamg_dense_require_shape(rbamg_dense_arena *arena, rbamg_dense_matrix a, int rows,
                               int columns, const char *name) {
  if (a.rows != rows || a.columns != columns) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT, "%s is %d by %d and must be %d by %d", name,
                     a.rows, a.columns, rows, columns);
    return false;
  }
  return !rbamg_dense_failed(arena);
}

bool rbamg_dense_require_finite(rbamg_dense_arena *arena, rbamg_dense_matrix a, const char *name) {
  for (size_t i = 0; !rbamg_dense_failed(arena) && i < matrix_doubles(a); i++) {
    if (!isfinite(a.values[i])) {
      rbamg_dense_fail(arena, RBAMG_DENSE_NOT_FINITE, "%s holds NaN or has overflowed", name);
    }
  }
  return !rbamg_dense_failed(arena);
}
