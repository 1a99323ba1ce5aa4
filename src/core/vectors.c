#include "core/vectors.h"

#include <math.h>
#include <string.h>

/* A BLOCK of rows of the vectors stays in the first-level cache while the basis streams past. */
enum { BLOCK = 1024 };

/* Compilers will not split a sum over the lanes of a register unless told to. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

static pair load(const double *x) {
  pair both;
  memcpy(&both, x, sizeof both);
  return both;
}

static double total(pair both) {
  return both[0] + both[1];
}

static size_t block_length(size_t start, size_t rows) {
  return rows - start < BLOCK ? rows - start : BLOCK;
}

/* Four quarters at a time, because one stream alone does not fill the memory bus. */
double rbamg_dot(size_t rows, const double *x, const double *y) {
  const size_t quarter = rows / 8 * 2;
  pair a = {0}, b = {0}, c = {0}, d = {0};
  for (size_t i = 0; i < quarter; i += 2) {
    a += load(x + i) * load(y + i);
    b += load(x + quarter + i) * load(y + quarter + i);
    c += load(x + 2 * quarter + i) * load(y + 2 * quarter + i);
    d += load(x + 3 * quarter + i) * load(y + 3 * quarter + i);
  }
  double sum = total((a + b) + (c + d));
  for (size_t i = 4 * quarter; i < rows; i++) {
    sum += x[i] * y[i];
  }
  return sum;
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

/* Adds the products of up to four columns. */
static void project_four(size_t rows, int count, const double *basis, size_t stride,
                         const double *x, const double *y, double *with_x, double *with_y) {
  const double *column[4];
  pair sum_x[4] = {{0}};
  pair sum_y[4] = {{0}};
  for (int j = 0; j < 4; j++) {
    column[j] = basis + (j < count ? (size_t)j * stride : 0);
  }
  for (size_t i = 0; i + 2 <= rows; i += 2) {
    for (int j = 0; j < 4; j++) {
      sum_x[j] += load(column[j] + i) * load(x + i);
      sum_y[j] += load(column[j] + i) * load(y + i);
    }
  }
  for (int j = 0; j < 4 && j < count; j++) {
    with_x[j] += total(sum_x[j]) + (rows % 2 ? column[j][rows - 1] * x[rows - 1] : 0);
    with_y[j] += total(sum_y[j]) + (rows % 2 ? column[j][rows - 1] * y[rows - 1] : 0);
  }
}

double rbamg_project_pair(size_t rows, int count, const double *basis, size_t stride,
                          const double *x, const double *y, double *with_x, double *with_y) {
  double square = 0;
  for (int j = 0; j < count; j++) {
    with_x[j] = with_y[j] = 0;
  }
  for (size_t start = 0; start < rows; start += BLOCK) {
    const size_t length = block_length(start, rows);
    for (int j = 0; j < count; j += 4) {
      project_four(length, count - j, basis + (size_t)j * stride + start, stride, x + start,
                   y + start, with_x + j, with_y + j);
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
