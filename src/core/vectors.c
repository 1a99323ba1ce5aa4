#include "core/vectors.h"

#include <math.h>
#include <string.h>

/* Sums run in LANES independent parts, which the compiler may vectorize without reordering them.
 * A BLOCK of rows of the vectors stays in the first-level cache while the basis streams past. */
enum { LANES = 4, BLOCK = 1024 };

static double total(const double part[LANES]) {
  return (part[0] + part[1]) + (part[2] + part[3]);
}

static size_t block_length(size_t start, size_t rows) {
  return rows - start < BLOCK ? rows - start : BLOCK;
}

double rbamg_dot(size_t rows, const double *x, const double *y) {
  double even[LANES] = {0};
  double odd[LANES] = {0};
  size_t i = 0;
  for (; i + LANES + LANES <= rows; i += LANES + LANES) {
    for (size_t l = 0; l < LANES; l++) {
      even[l] += x[i + l] * y[i + l];
      odd[l] += x[i + LANES + l] * y[i + LANES + l];
    }
  }
  for (; i < rows; i++) {
    even[0] += x[i] * y[i];
  }
  return total(even) + total(odd);
}

double rbamg_largest_magnitude(size_t rows, const double *x) {
  double largest = 0;
  for (size_t i = 0; i < rows; i++) {
    if (!(fabs(x[i]) <= largest)) {
      if (!isfinite(x[i])) {
        return INFINITY;
      }
      largest = fabs(x[i]);
    }
  }
  return largest;
}

static void scale(size_t rows, double alpha, const double *x, double *z) {
  if (rows == 0 || (alpha == 1 && x == z)) {
    return;
  }
  if (alpha == 0) {
    memset(z, 0, rows * sizeof *z);
    return;
  }
  for (size_t i = 0; i < rows; i++) {
    z[i] = alpha * x[i];
  }
}

void rbamg_add_scaled(size_t rows, double alpha, const double *x, double beta, const double *y,
                      double *z) {
  if (beta == 0) {
    scale(rows, alpha, x, z);
  } else if (alpha == 0) {
    scale(rows, beta, y, z);
  } else {
    for (size_t i = 0; i < rows; i++) {
      z[i] = alpha * x[i] + beta * y[i];
    }
  }
}

/* Two columns at a time, because one stream alone does not fill the memory bus. */
static void project_two(size_t rows, const double *u, const double *v, const double *x,
                        const double *y, double sums[4]) {
  double ux[LANES] = {0};
  double uy[LANES] = {0};
  double vx[LANES] = {0};
  double vy[LANES] = {0};
  size_t i = 0;
  for (; i + LANES <= rows; i += LANES) {
    for (size_t l = 0; l < LANES; l++) {
      ux[l] += u[i + l] * x[i + l];
      uy[l] += u[i + l] * y[i + l];
      vx[l] += v[i + l] * x[i + l];
      vy[l] += v[i + l] * y[i + l];
    }
  }
  for (; i < rows; i++) {
    ux[0] += u[i] * x[i];
    uy[0] += u[i] * y[i];
    vx[0] += v[i] * x[i];
    vy[0] += v[i] * y[i];
  }
  sums[0] = total(ux);
  sums[1] = total(uy);
  sums[2] = total(vx);
  sums[3] = total(vy);
}

double rbamg_project_pair(size_t rows, int count, const double *basis, size_t stride,
                          const double *x, const double *y, double *with_x, double *with_y) {
  double square = 0;
  for (int j = 0; j < count; j++) {
    with_x[j] = with_y[j] = 0;
  }
  for (size_t start = 0; start < rows; start += BLOCK) {
    const size_t length = block_length(start, rows);
    for (int j = 0; j < count; j += 2) {
      const double *u = basis + (size_t)j * stride + start;
      const int paired = j + 1 < count;
      double sums[4];
      project_two(length, u, paired ? u + stride : u, x + start, y + start, sums);
      with_x[j] += sums[0];
      with_y[j] += sums[1];
      if (paired) {
        with_x[j + 1] += sums[2];
        with_y[j + 1] += sums[3];
      }
    }
    square += rbamg_dot(length, x + start, x + start);
  }
  return square;
}

static void add_four(size_t rows, const double *restrict v, size_t stride, const double *weights,
                     double *restrict y) {
  const double a = weights[0];
  const double b = weights[1];
  const double c = weights[2];
  const double d = weights[3];
  for (size_t i = 0; i < rows; i++) {
    y[i] += (a * v[i] + b * v[stride + i]) + (c * v[2 * stride + i] + d * v[3 * stride + i]);
  }
}

void rbamg_combine(size_t rows, int count, const double *basis, size_t stride,
                   const double *weights, double beta, double *y) {
  for (size_t start = 0; start < rows; start += BLOCK) {
    const size_t length = block_length(start, rows);
    double *block = y + start;
    scale(length, beta, block, block);
    int j = 0;
    for (; j + 4 <= count; j += 4) {
      add_four(length, basis + (size_t)j * stride + start, stride, weights + j, block);
    }
    for (; j < count; j++) {
      rbamg_add_scaled(length, 1, block, weights[j], basis + (size_t)j * stride + start, block);
    }
  }
}
