/* Factors a sparse matrix as a band, by LAPACK. */
#ifndef RBAMG_MUELU_DIRECT_BAND_FACTORS_H
#define RBAMG_MUELU_DIRECT_BAND_FACTORS_H

#include "core/sparse.h"

/* An order of the rows and columns, in which no entry is further than `width` from the diagonal. */
typedef struct {
  int rows, width;
  int *place;
} rbamg_band;

typedef enum { RBAMG_BAND_CHOLESKY, RBAMG_BAND_LU } rbamg_band_method;

typedef struct {
  rbamg_band band;
  rbamg_band_method method;
  double *entries, *row_scale, *work;
  void *pivots;
} rbamg_band_factors;

/* The given order or that of breadth-first fronts, whichever is narrower. */
bool rbamg_find_band(rbamg_pool *pool, const rbamg_int_csr *A, rbamg_band *band /* [out] */);

/* Infinite if the band is too large for LAPACK's integers. */
double rbamg_band_operations(rbamg_band band, rbamg_band_method method);

/* Cholesky takes the symmetric part of A. False, and without a fault, if that is not positive
 * definite or LU meets a zero pivot. */
bool rbamg_factor_band(rbamg_pool *pool, const rbamg_int_csr *A, rbamg_band band,
                       rbamg_band_method method, rbamg_band_factors *factors /* [out] */);

void rbamg_band_solve(const rbamg_band_factors *factors, double *vector /* [in,out] */);

#endif
