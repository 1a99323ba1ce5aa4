/* Relaxation with a block-diagonal M, one node at a time. A node is `size` consecutive rows, and a
 * block is stored row by row. */
#ifndef RBAMG_KERNELS_BLOCK_H
#define RBAMG_KERNELS_BLOCK_H

#include "kernels/prefetch.h"

/* A pivot below this share of its column's largest entry is the rounding error of zero. */
#define RBAMG_SMALLEST_PIVOT 1e-14

/* The diagonal block of the node that starts at row `first`. */
RBAMG_KERNEL void rbamg_diagonal_block(const rbamg_csr *A, int first, int size, double *block) {
  for (int r = 0; r < size; r++) {
    const rbamg_row row = rbamg_row_of(A, first + r);
    for (int c = 0; c < size; c++) {
      block[r * size + c] = 0;
    }
    for (int k = 0; k < row.length; k++) {
      const int c = row.column[k] - first;
      if (c >= 0 && c < size) {
        block[r * size + c] = row.value[k];
      }
    }
  }
}

RBAMG_KERNEL void rbamg_multiply_blocks(int size, const double *left, const double *right,
                                        double *RBAMG_RESTRICT product) {
  for (int r = 0; r < size; r++) {
    for (int c = 0; c < size; c++) {
      double sum = 0;
      for (int k = 0; k < size; k++) {
        sum += left[r * size + k] * right[k * size + c];
      }
      product[r * size + c] = sum;
    }
  }
}

/* Scales the block's rows to a largest entry of 1, starts the inverse as that scaling, and notes
 * the largest entry of each column. False if a row is zero. */
RBAMG_KERNEL bool rbamg_equilibrate_block(int size, double *block, double *inverse,
                                          double *column_size) {
  for (int c = 0; c < size; c++) {
    column_size[c] = 0;
  }
  for (int r = 0; r < size; r++) {
    double largest = 0;
    for (int c = 0; c < size; c++) {
      largest = rbamg_larger(largest, fabs(block[r * size + c]));
    }
    if (largest == 0) {
      return false;
    }
    for (int c = 0; c < size; c++) {
      block[r * size + c] /= largest;
      inverse[r * size + c] = r == c ? 1 / largest : 0;
      column_size[c] = rbamg_larger(column_size[c], fabs(block[r * size + c]));
    }
  }
  return true;
}

/* Exchanges rows c and p, and divides the new row c by the pivot. */
RBAMG_KERNEL void rbamg_take_pivot_row(int size, double *block, int c, int p, double pivot) {
  for (int k = 0; k < size; k++) {
    const double taken = block[p * size + k];
    block[p * size + k] = block[c * size + k];
    block[c * size + k] = taken / pivot;
  }
}

/* Gauss-Jordan elimination, which destroys the block. False if it is singular. `work` needs room
 * for a row. */
RBAMG_KERNEL bool rbamg_invert_block(int size, double *RBAMG_RESTRICT block,
                                     double *RBAMG_RESTRICT inverse, double *RBAMG_RESTRICT work) {
  if (!rbamg_equilibrate_block(size, block, inverse, work)) {
    return false;
  }
  for (int c = 0; c < size; c++) {
    int p = c;
    for (int r = c + 1; r < size; r++) {
      p = fabs(block[r * size + c]) > fabs(block[p * size + c]) ? r : p;
    }
    const double pivot = block[p * size + c];
    if (!(fabs(pivot) > RBAMG_SMALLEST_PIVOT * work[c])) {
      return false;
    }
    rbamg_take_pivot_row(size, block, c, p, pivot);
    rbamg_take_pivot_row(size, inverse, c, p, pivot);
    for (int r = 0; r < size; r++) {
      const double factor = r == c ? 0 : block[r * size + c];
      for (int k = 0; k < size; k++) {
        block[r * size + k] -= factor * block[c * size + k];
        inverse[r * size + k] -= factor * inverse[c * size + k];
      }
    }
  }
  return true;
}

/* The products with x of two or three successive rows. Their sums advance side by side, since each
 * term of one sum waits for the last. */
RBAMG_KERNEL void rbamg_dot_side_by_side(const rbamg_csr *A, int first, int count, const double *x,
                                         int upcoming, double *RBAMG_RESTRICT product) {
  rbamg_row row[3];
  double sum[3] = {0, 0, 0};
  int shortest = rbamg_row_of(A, first).length;
  for (int r = 0; r < count; r++) {
    row[r] = rbamg_row_of(A, first + r);
    shortest = row[r].length < shortest ? row[r].length : shortest;
  }
  const rbamg_row next = rbamg_row_of(A, upcoming);
  for (int k = 0; k < shortest; k++) {
    RBAMG_PREFETCH(next.value, sizeof(double) * count * k);
    RBAMG_PREFETCH(next.column, sizeof(int) * count * k);
    for (int r = 0; r < count; r++) {
      sum[r] += row[r].value[k] * x[row[r].column[k]];
    }
  }
  for (int r = 0; r < count; r++) {
    for (int k = shortest; k < row[r].length; k++) {
      sum[r] += row[r].value[k] * x[row[r].column[k]];
    }
    product[r] = sum[r];
  }
}

/* Sets the node's `relaxed` values to x + weight M (b - Ax). `b` and
 * `relaxed` start at the node, and the latter may lie in x. `residual` is work for the node. The
 * rows of the node at `upcoming` are fetched meanwhile. */
RBAMG_KERNEL void rbamg_relax_node(const rbamg_csr *A, int first, int upcoming, int size,
                                   const double *M, double weight, const double *b, const double *x,
                                   double *RBAMG_RESTRICT residual, double *relaxed) {
  int done = 0;
  for (; done + 3 <= size; done += 3) {
    rbamg_dot_side_by_side(A, first + done, 3, x, upcoming + done, residual + done);
  }
  if (done + 2 == size) {
    rbamg_dot_side_by_side(A, first + done, 2, x, upcoming + done, residual + done);
  } else if (done < size) {
    residual[done] = rbamg_row_dot(rbamg_row_of(A, first + done), x);
  }
  for (int r = 0; r < size; r++) {
    residual[r] = b[r] - residual[r];
  }
  for (int r = 0; r < size; r++) {
    double change = 0;
    for (int c = 0; c < size; c++) {
      change += M[r * size + c] * residual[c];
    }
    relaxed[r] = x[first + r] + weight * change;
  }
}

#endif
