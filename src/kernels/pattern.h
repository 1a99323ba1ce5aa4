/* Moves one row of a prolongator onto a smaller pattern, keeping what it does to near-null vectors.
 */
#ifndef RBAMG_KERNELS_PATTERN_H
#define RBAMG_KERNELS_PATTERN_H

#include "kernels/row.h"

enum { RBAMG_MOST_KEPT_VECTORS = 12 };

/* Coarse vectors that start `stride` entries apart, each with all columns of the prolongator. */
typedef struct {
  int count;
  size_t stride;
  const double *value;
} rbamg_kept_vectors;

/* The row's weights in these columns; 0 where it has none. */
RBAMG_KERNEL void rbamg_weights_on_pattern(rbamg_row row, int count, const int *column,
                                           double *RBAMG_RESTRICT weight) {
  for (int k = 0; k < count; k++) {
    weight[k] = 0;
    for (int e = 0; e < row.length; e++) {
      weight[k] = row.column[e] == column[k] ? row.value[e] : weight[k];
    }
  }
}

/* Solves a small semidefinite system in place. An equation that nearly follows from the earlier
 * ones is left out, since meeting it would take huge weights. */
RBAMG_KERNEL void rbamg_solve_gram(int size, double gram[][RBAMG_MOST_KEPT_VECTORS], double *x) {
  double smallest_pivot[RBAMG_MOST_KEPT_VECTORS];
  for (int a = 0; a < size; a++) {
    smallest_pivot[a] = 1e-6 * gram[a][a];
  }
  for (int a = 0; a < size; a++) {
    for (int b = a + 1; b < size && gram[a][a] > smallest_pivot[a]; b++) {
      const double factor = gram[b][a] / gram[a][a];
      for (int c = a; c < size; c++) {
        gram[b][c] -= factor * gram[a][c];
      }
      x[b] -= factor * x[a];
    }
  }
  for (int done = 0; done < size; done++) {
    const int a = size - 1 - done;
    for (int c = a + 1; c < size; c++) {
      x[a] -= gram[a][c] * x[c];
    }
    x[a] = gram[a][a] > smallest_pivot[a] ? x[a] / gram[a][a] : 0;
  }
}

/* Changes the weights, least where they are smallest, until they act on the vectors as the full row
 * does. */
RBAMG_KERNEL void rbamg_restore_action(rbamg_row full, rbamg_kept_vectors vectors, int count,
                                       const int *column, double *weight) {
  const rbamg_row kept = {count, column, weight};
  double gram[RBAMG_MOST_KEPT_VECTORS][RBAMG_MOST_KEPT_VECTORS];
  double share[RBAMG_MOST_KEPT_VECTORS];
  for (int a = 0; a < vectors.count; a++) {
    const double *first = vectors.value + a * vectors.stride;
    share[a] = rbamg_row_dot(full, first) - rbamg_row_dot(kept, first);
    for (int b = 0; b < vectors.count; b++) {
      const double *second = vectors.value + b * vectors.stride;
      gram[a][b] = 0;
      for (int k = 0; k < count; k++) {
        gram[a][b] += fabs(weight[k]) * first[column[k]] * second[column[k]];
      }
    }
  }
  rbamg_solve_gram(vectors.count, gram, share);
  for (int k = 0; k < count; k++) {
    double change = 0;
    for (int a = 0; a < vectors.count; a++) {
      change += share[a] * vectors.value[a * vectors.stride + column[k]];
    }
    weight[k] += change * fabs(weight[k]);
  }
}

#endif
