/* What all row kernels share. A kernel does the work of one row: it neither allocates nor
 * communicates, and is valid as C11, as C++ and as device code. */
#ifndef RBAMG_KERNELS_ROW_H
#define RBAMG_KERNELS_ROW_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__CUDACC__) || defined(__HIPCC__)
#define RBAMG_KERNEL static inline __host__ __device__
#else
#define RBAMG_KERNEL static inline
#endif

#ifdef __cplusplus
#define RBAMG_RESTRICT __restrict
#else
#define RBAMG_RESTRICT restrict
#endif

/* Ties, common on regular grids, must not be broken by the rounding that a row scaling brings. */
#define RBAMG_TIE_MARGIN (1 - 1e-10)

/* One rank's rows. Columns number the rank's own indices first, then its ghosts; within a row
 * they are distinct and in any order. The types are Tpetra's, so its arrays are used in place. */
typedef struct {
  int rows;
  size_t *start;
  int *column;
  double *value;
} rbamg_csr;

typedef struct {
  int length;
  const int *column;
  const double *value;
} rbamg_row;

/* A rank's own rows, followed by copies of the rows of its ghosts. */
typedef struct {
  rbamg_csr own;
  rbamg_csr ghost;
} rbamg_overlap;

RBAMG_KERNEL rbamg_row rbamg_row_of(const rbamg_csr *matrix, int i) {
  const size_t first = matrix->start[i];
  const rbamg_row row = {(int)(matrix->start[i + 1] - first), matrix->column + first,
                         matrix->value + first};
  return row;
}

RBAMG_KERNEL rbamg_row rbamg_overlap_row(const rbamg_overlap *matrix, int i) {
  return i < matrix->own.rows ? rbamg_row_of(&matrix->own, i)
                              : rbamg_row_of(&matrix->ghost, i - matrix->own.rows);
}

RBAMG_KERNEL double rbamg_row_dot(rbamg_row row, const double *x) {
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    sum += row.value[k] * x[row.column[k]];
  }
  return sum;
}

/* The value in column j of a sorted row, or NULL. It is looked for at `likely_place` first. */
RBAMG_KERNEL const double *rbamg_find_entry(rbamg_row row, int j, int likely_place) {
  if (likely_place < row.length && row.column[likely_place] == j) {
    return row.value + likely_place;
  }
  size_t k = 0;
  for (size_t left = (size_t)row.length; left > 1; left -= left / 2) {
    k += (row.column[k + left / 2] <= j) * (left / 2);
  }
  return row.length > 0 && row.column[k] == j ? row.value + k : NULL;
}

/* Unlike fmax and fmin, these compile to one instruction. */
RBAMG_KERNEL double rbamg_larger(double a, double b) {
  return a > b ? a : b;
}

RBAMG_KERNEL double rbamg_smaller(double a, double b) {
  return a < b ? a : b;
}

RBAMG_KERNEL int rbamg_larger_int(int a, int b) {
  return a > b ? a : b;
}

/* Against a constant, GCC makes a branch of rbamg_larger, which entries of mixed signs defeat. */
RBAMG_KERNEL double rbamg_positive_part(double a) {
  return 0.5 * a + fabs(0.5 * a);
}

/* Scrambles a global index, for choices that look random and repeat on any number of ranks. */
RBAMG_KERNEL uint64_t rbamg_scramble(uint64_t index) {
  uint64_t bits = (index + 1) * UINT64_C(0x9E3779B97F4A7C15);
  bits = (bits ^ (bits >> 32)) * UINT64_C(0xD6E8FEB86659FD93);
  return bits ^ (bits >> 32);
}

/* In [0, 1). */
RBAMG_KERNEL double rbamg_random_of(int64_t index) {
  return (double)(int64_t)(rbamg_scramble((uint64_t)index) >> 11) / 9007199254740992.0;
}

/* One row, picked at random, from this run of `stride` rows. */
RBAMG_KERNEL int rbamg_sampled_row(int run, int stride) {
  return run * stride + (stride > 1 ? (int)(stride * rbamg_random_of(run)) : 0);
}

RBAMG_KERNEL void rbamg_sort_at_gap(ptrdiff_t length, ptrdiff_t gap, int *RBAMG_RESTRICT column,
                                    double *RBAMG_RESTRICT value) {
  for (ptrdiff_t k = gap; k < length; k++) {
    const int moved_column = column[k];
    const double moved_value = value[k];
    ptrdiff_t place = k;
    for (; place >= gap && column[place - gap] > moved_column; place -= gap) {
      column[place] = column[place - gap];
      value[place] = value[place - gap];
    }
    column[place] = moved_column;
    value[place] = moved_value;
  }
}

/* Shell sort by column; for the usual short row it is a plain insertion sort. */
RBAMG_KERNEL void rbamg_sort_row(int length, int *RBAMG_RESTRICT column,
                                 double *RBAMG_RESTRICT value) {
  if (length >= 32) {
    int gap = 4;
    while (gap < length / 16) {
      gap = 3 * gap + 1;
    }
    for (; gap > 1; gap /= 3) {
      rbamg_sort_at_gap(length, gap, column, value);
    }
  }
  rbamg_sort_at_gap(length, 1, column, value);
}

#endif
