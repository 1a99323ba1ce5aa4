#include "muelu/direct/dense_solver.h"

#include "core/memory.h"
#include "core/vectors.h"

#include <lapacke.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

struct rbamg_dense_solver {
  size_t n;
  int rank;
  bool inverted;  /* the matrix is a pseudo-inverse, not LU factors */
  double *matrix; /* by columns, followed by the other arrays of doubles */
  double *row_scale, *column_scale;
  double *work;       /* 4n */
  lapack_int *pivots; /* 2n */
};

static void scatter(rbamg_dense_solver *solver, const int *offsets, const int *columns,
                    const double *values) {
  const size_t n = solver->n;
  memset(solver->matrix, 0, n * n * sizeof(double));
  for (size_t i = 0; i < n; i++) {
    for (int k = offsets[i]; k < offsets[i + 1]; k++) {
      solver->matrix[i + n * (size_t)columns[k]] += values[k];
    }
  }
}

/* Rows first: the factors then do not depend on how the rows were scaled. */
static void choose_general_scales(rbamg_dense_solver *solver) {
  const size_t n = solver->n;
  for (size_t i = 0; i < n; i++) {
    double largest = 0;
    for (size_t j = 0; j < n; j++) {
      largest = fmax(largest, fabs(solver->matrix[i + n * j]));
    }
    solver->row_scale[i] = rbamg_exact_scale_for(largest);
  }
  for (size_t j = 0; j < n; j++) {
    double largest = 0;
    for (size_t i = 0; i < n; i++) {
      largest = fmax(largest, fabs(solver->matrix[i + n * j]) * solver->row_scale[i]);
    }
    solver->column_scale[j] = rbamg_exact_scale_for(largest);
  }
}

/* The same scale on both sides, if the matrix is symmetric up to single precision. */
static bool choose_symmetric_scales(rbamg_dense_solver *solver) {
  const size_t n = solver->n;
  const double *a = solver->matrix;
  double *scale = solver->row_scale;
  for (size_t j = 0; j < n; j++) {
    scale[j] = solver->column_scale[j] =
        rbamg_exact_scale_for(sqrt(rbamg_largest_magnitude(n, a + n * j)));
    for (size_t i = 0; i < j; i++) {
      if (fabs(a[i + n * j] - a[j + n * i]) * scale[i] * scale[j] > 1e-6) {
        return false;
      }
    }
  }
  return true;
}

/* Returns the 1-norm of the result. */
static double equilibrate(rbamg_dense_solver *solver) {
  const size_t n = solver->n;
  double norm = 0;
  for (size_t j = 0; j < n; j++) {
    double *column = solver->matrix + n * j;
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
      column[i] = column[i] * solver->row_scale[i] * solver->column_scale[j];
      sum += fabs(column[i]);
    }
    norm = fmax(norm, sum);
  }
  return norm;
}

static bool factor_if_regular(rbamg_dense_solver *solver, double noise) {
  const lapack_int n = (lapack_int)solver->n;
  choose_general_scales(solver);
  const double norm = equilibrate(solver);
  double reciprocal_condition = 0;
  if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, solver->matrix, n, solver->pivots) == 0) {
    LAPACKE_dgecon_work(LAPACK_COL_MAJOR, '1', n, solver->matrix, n, norm, &reciprocal_condition,
                        solver->work, solver->pivots + n);
  }
  return reciprocal_condition > noise;
}

/* By a complete orthogonal factorization, which costs a fraction of an SVD. */
static bool pseudo_invert(rbamg_dense_solver *solver, double noise) {
  const size_t n = solver->n;
  const size_t work_size = 70 * (n + 1);
  double *inverse = rbamg_allocate(n * n + work_size, sizeof *inverse);
  if (!inverse) {
    return false;
  }
  const bool symmetric = choose_symmetric_scales(solver);
  if (!symmetric) {
    choose_general_scales(solver);
  }
  equilibrate(solver);
  memset(inverse, 0, n * n * sizeof *inverse);
  for (size_t i = 0; i < n; i++) {
    inverse[i + n * i] = 1;
    solver->pivots[i] = 0;
  }
  const lapack_int size = (lapack_int)n;
  lapack_int rank = 0;
  LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, size, size, size, solver->matrix, size, inverse, size,
                      solver->pivots, noise, &rank, inverse + n * n, (lapack_int)work_size);
  for (size_t j = 0; j < n; j++) {
    for (size_t i = 0; i < n; i++) {
      const double entry = inverse[i + n * j];
      solver->matrix[i + n * j] = symmetric ? (entry + inverse[j + n * i]) / 2 : entry;
    }
  }
  rbamg_release(inverse);
  solver->rank = (int)rank;
  solver->inverted = true;
  return true;
}

rbamg_dense_solver *rbamg_dense_solver_create(int rows, const int *offsets, const int *columns,
                                              const double *values, double noise) {
  const size_t n = (size_t)rows;
  rbamg_dense_solver *solver = rbamg_allocate(1, sizeof *solver);
  if (!solver) {
    return NULL;
  }
  *solver = (rbamg_dense_solver){.n = n,
                                 .rank = rows,
                                 .matrix = rbamg_allocate(n * n + 6 * n, sizeof(double)),
                                 .pivots = rbamg_allocate(2 * n, sizeof(lapack_int))};
  bool ready = solver->matrix && solver->pivots;
  if (ready && n > 0) {
    solver->row_scale = solver->matrix + n * n;
    solver->column_scale = solver->row_scale + n;
    solver->work = solver->column_scale + n;
    scatter(solver, offsets, columns, values);
    if (!factor_if_regular(solver, noise)) {
      scatter(solver, offsets, columns, values);
      ready = pseudo_invert(solver, noise);
    }
  }
  if (!ready) {
    rbamg_dense_solver_destroy(solver);
    return NULL;
  }
  return solver;
}

int rbamg_dense_solver_rank(const rbamg_dense_solver *solver) {
  return solver->rank;
}

void rbamg_dense_solver_apply(rbamg_dense_solver *solver, const double *b, double *x) {
  const size_t n = solver->n;
  for (size_t i = 0; i < n; i++) {
    x[i] = solver->work[i] = b[i] * solver->row_scale[i];
  }
  if (solver->inverted) {
    rbamg_combine(n, (int)n, solver->matrix, n, solver->work, 0, x);
  } else if (n > 0) {
    const lapack_int size = (lapack_int)n;
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', size, 1, solver->matrix, size, solver->pivots, x,
                        size);
  }
  for (size_t i = 0; i < n; i++) {
    x[i] *= solver->column_scale[i];
  }
}

void rbamg_dense_solver_destroy(rbamg_dense_solver *solver) {
  if (solver) {
    rbamg_release(solver->matrix);
    rbamg_release(solver->pivots);
    rbamg_release(solver);
  }
}
