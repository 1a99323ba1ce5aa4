#include "core/vectors.h"

#include "core/threads.h"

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
static double dot(size_t rows, const double *x, const double *y) {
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

static void add_scaled(size_t rows, double alpha, const double *x, double beta, const double *y,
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

static double project_pair(size_t rows, int count, const double *basis, size_t stride,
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
    square += dot(length, x + start, x + start);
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

static void combine(size_t rows, int count, const double *basis, size_t stride,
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
      add_scaled(length, 1, block, weights[j], basis + (size_t)j * stride + start, block);
    }
  }
}

/* The rest shares these loops among threads. */

enum { COLUMNS_AT_ONCE = 64 };

typedef struct {
  const double *x, *y;
  double *z;
  double alpha, beta;
  const double *basis, *weights;
  size_t stride;
  int count, own_count, made;
  double *sums; /* of each part */
  double (*products)[2][COLUMNS_AT_ONCE];
} operands;

static size_t length_of(rbamg_part part) {
  return (size_t)(part.end - part.first);
}

/* NULL stands for a vector that is not read. */
static const double *within(const double *x, rbamg_part part) {
  return x ? x + part.first : NULL;
}

static double sum_of_parts(size_t rows, const double *sums) {
  double sum = 0;
  for (int part = 0; part < rbamg_parts((int)rows); part++) {
    sum += sums[part];
  }
  return sum;
}

static void dot_part(void *context, rbamg_part part) {
  const operands *of = context;
  of->sums[part.index] = dot(length_of(part), of->x + part.first, of->y + part.first);
}

double rbamg_dot(size_t rows, const double *x, const double *y) {
  double sums[RBAMG_MOST_PARTS] = {0};
  rbamg_for_parts((int)rows, dot_part, &(operands){.x = x, .y = y, .sums = sums});
  return sum_of_parts(rows, sums);
}

static void add_scaled_part(void *context, rbamg_part part) {
  const operands *of = context;
  add_scaled(length_of(part), of->alpha, within(of->x, part), of->beta, within(of->y, part),
             of->z + part.first);
}

double rbamg_exact_scale_for(double size) {
  return isnormal(size) ? ldexp(1, -ilogb(size)) : 1;
}

void rbamg_add_scaled(size_t rows, double alpha, const double *x, double beta, const double *y,
                      double *z) {
  rbamg_for_parts((int)rows, add_scaled_part,
                  &(operands){.x = x, .y = y, .z = z, .alpha = alpha, .beta = beta});
}

static void project_part(void *context, rbamg_part part) {
  const operands *of = context;
  of->sums[part.index] = project_pair(length_of(part), of->count, of->basis + part.first,
                                      of->stride, of->x + part.first, of->y + part.first,
                                      of->products[part.index][0], of->products[part.index][1]);
}

double rbamg_project_pair(size_t rows, int count, const double *basis, size_t stride,
                          const double *x, const double *y, double *with_x, double *with_y) {
  double sums[RBAMG_MOST_PARTS] = {0};
  double products[RBAMG_MOST_PARTS][2][COLUMNS_AT_ONCE];
  operands of = {.x = x, .y = y, .stride = stride, .sums = sums, .products = products};
  for (int first = 0; first == 0 || first < count; first += COLUMNS_AT_ONCE) {
    of.basis = basis + (size_t)first * stride;
    of.count = count - first < COLUMNS_AT_ONCE ? count - first : COLUMNS_AT_ONCE;
    rbamg_for_parts((int)rows, project_part, &of);
    for (int j = 0; j < of.count; j++) {
      with_x[first + j] = with_y[first + j] = 0;
      for (int part = 0; part < rbamg_parts((int)rows); part++) {
        with_x[first + j] += products[part][0][j];
        with_y[first + j] += products[part][1][j];
      }
    }
  }
  return sum_of_parts(rows, sums);
}

static void combine_part(void *context, rbamg_part part) {
  const operands *of = context;
  combine(length_of(part), of->count, of->basis + part.first, of->stride, of->weights, of->beta,
          of->z + part.first);
}

void rbamg_combine(size_t rows, int count, const double *basis, size_t stride,
                   const double *weights, double beta, double *y) {
  rbamg_for_parts((int)rows, combine_part,
                  &(operands){.z = y,
                              .beta = beta,
                              .basis = basis,
                              .weights = weights,
                              .stride = stride,
                              .count = count});
}

static void recombine_part(void *context, rbamg_part part) {
  enum { ROWS = 128 };
  const operands *of = context;
  double made[RBAMG_MOST_RECOMBINED][ROWS] = {{0}};
  for (int start = part.first; start < part.end; start += ROWS) {
    const size_t length = part.end - start < ROWS ? part.end - start : ROWS;
    for (int j = 0; j < of->made; j++) {
      const double *weights = of->weights + (size_t)j * (of->own_count + of->count);
      combine(length, of->own_count, of->z + start, of->stride, weights, 0, made[j]);
      combine(length, of->count, of->basis + start, of->stride, weights + of->own_count, 1,
              made[j]);
    }
    for (int j = 0; j < of->made; j++) {
      memcpy(of->z + j * of->stride + start, made[j], length * sizeof *of->z);
    }
  }
}

void rbamg_recombine(size_t rows, int own_count, double *own, int count, const double *basis,
                     size_t stride, int made, const double *weights) {
  rbamg_for_parts((int)rows, recombine_part,
                  &(operands){.z = own,
                              .basis = basis,
                              .weights = weights,
                              .stride = stride,
                              .count = count,
                              .own_count = own_count,
                              .made = made});
}
