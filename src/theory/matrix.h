/* Dense real and complex matrices. They are passed by value and belong to an arena. No operation
 * changes its operands, a result may share storage with one, and mixing fields gives complex. */
#ifndef RBAMG_THEORY_MATRIX_H
#define RBAMG_THEORY_MATRIX_H

#include "theory/arena.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Stored by columns. A complex entry is two doubles, real part first. A size may be 0. */
typedef struct rbamg_dense_matrix {
  int rows;
  int columns;
  bool is_complex;
  double *values;
} rbamg_dense_matrix;

rbamg_dense_matrix rbamg_dense_zeros(rbamg_dense_arena *arena, int rows, int columns,
                                     bool is_complex);
rbamg_dense_matrix rbamg_dense_identity(rbamg_dense_arena *arena, int size);
rbamg_dense_matrix rbamg_dense_copy(rbamg_dense_arena *arena, rbamg_dense_matrix a);
rbamg_dense_matrix rbamg_dense_as_complex(rbamg_dense_arena *arena, rbamg_dense_matrix a);

/* A real matrix over the caller's own array. */
rbamg_dense_matrix rbamg_dense_view(int rows, int columns, double *values);

/* Entries outside the matrix read as NaN and are not written, so a failed result is safe. */
double rbamg_dense_real(rbamg_dense_matrix a, int row, int column);
double rbamg_dense_imaginary(rbamg_dense_matrix a, int row, int column);
void rbamg_dense_add_entry(rbamg_dense_matrix a, int row, int column, double real,
                           double imaginary);

/* Frees what was allocated since the mark, but for a, which it returns. */
rbamg_dense_matrix rbamg_dense_keep(rbamg_dense_arena *arena, size_t mark, rbamg_dense_matrix a);

/* alpha a + beta b. */
rbamg_dense_matrix rbamg_dense_combine(rbamg_dense_arena *arena, double alpha, rbamg_dense_matrix a,
                                       double beta, rbamg_dense_matrix b);
rbamg_dense_matrix rbamg_dense_add(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                   rbamg_dense_matrix b);
rbamg_dense_matrix rbamg_dense_subtract(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                        rbamg_dense_matrix b);
rbamg_dense_matrix rbamg_dense_scale(rbamg_dense_arena *arena, double alpha, rbamg_dense_matrix a);
rbamg_dense_matrix rbamg_dense_identity_minus(rbamg_dense_arena *arena, rbamg_dense_matrix a);

/* The conjugate transpose. */
rbamg_dense_matrix rbamg_dense_adjoint(rbamg_dense_arena *arena, rbamg_dense_matrix a);

/* The modulus of each entry. */
rbamg_dense_matrix rbamg_dense_magnitudes(rbamg_dense_arena *arena, rbamg_dense_matrix a);

rbamg_dense_matrix rbamg_dense_block(rbamg_dense_arena *arena, rbamg_dense_matrix a, int first_row,
                                     int rows, int first_column, int columns);
rbamg_dense_matrix rbamg_dense_columns(rbamg_dense_arena *arena, rbamg_dense_matrix a, int first,
                                       int count);

/* [a b]. */
rbamg_dense_matrix rbamg_dense_join(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                    rbamg_dense_matrix b);

/* The Frobenius norm; NaN after an error. */
double rbamg_dense_norm(const rbamg_dense_arena *arena, rbamg_dense_matrix a);

/* Each returns whether the arena is still free of error, and else names the matrix as the cause. */
bool rbamg_dense_require_shape(rbamg_dense_arena *arena, rbamg_dense_matrix a, int rows,
                               int columns, const char *name);
bool rbamg_dense_require_finite(rbamg_dense_arena *arena, rbamg_dense_matrix a, const char *name);

#ifdef __cplusplus
}
#endif
#endif
