/* Matrices with the wide stencils of a coarse level, for the direct solvers. */
#ifndef RBAMG_TEST_MUELU_BOXES_H
#define RBAMG_TEST_MUELU_BOXES_H

#include "fixtures.h"

#include <stdlib.h>

typedef struct {
  int length, side; /* of a box of points, each coupled to all within two steps */
  double row_sum, skew;
  int row_spread; /* rows are scaled by powers of two up to this exponent */
  int stride;     /* scatters the numbering; no divisor of the count */
} box;

static inline bool are_near(box shape, int p, int q) {
  const int s = shape.side;
  return abs(p % s - q % s) <= 2 && abs(p / s % s - q / s % s) <= 2 &&
         abs(p / s / s - q / s / s) <= 2;
}

static inline double scale_of_row(box shape, int i) {
  return ldexp(1, (int)(shape.row_spread * seeded(3, i)));
}

static inline rbamg_int_csr box_matrix(rbamg_pool *pool, box shape) {
  const int rows = shape.length * shape.side * shape.side;
  const rbamg_int_csr A = {rows, RBAMG_NEW_ZEROED(pool, int, rows + 1),
                           RBAMG_NEW(pool, int, (size_t)125 * rows),
                           RBAMG_NEW(pool, double, (size_t)125 * rows)};
  for (int i = 0, next = 0; i < rows; i++) {
    const int diagonal = next++;
    A.column[diagonal] = i;
    A.value[diagonal] = shape.row_sum * scale_of_row(shape, i);
    for (int j = 0; j < rows; j++) {
      if (j != i && are_near(shape, i * shape.stride % rows, j * shape.stride % rows)) {
        A.column[next] = j;
        A.value[next] = scale_of_row(shape, i) * (seeded(1, i + j) - 2 + (j > i) * shape.skew);
        A.value[diagonal] -= A.value[next++];
      }
    }
    A.start[i + 1] = next;
  }
  return A;
}

/* A times seeded(2, .). */
static inline double *image_of_solution(rbamg_pool *pool, const rbamg_int_csr *A) {
  double *b = RBAMG_NEW_ZEROED(pool, double, A->rows);
  for (int i = 0; i < A->rows; i++) {
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
      b[i] += A->value[k] * seeded(2, A->column[k]);
    }
  }
  return b;
}

static inline void assert_is_solution(int rows, const double *x) {
  for (int i = 0; i < rows; i++) {
    assert_close(x[i], seeded(2, i), 1e-9);
  }
}

#endif
