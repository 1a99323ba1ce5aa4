#include "muelu/direct/band_factors.h"

#include "core/patch_shapes.h"
#include "core/vectors.h"

#include <lapacke.h>
#include <stdlib.h>

static int width_in_order(const rbamg_int_csr *A, const int *place) {
  int width = 0;
  for (int i = 0; i < A->rows; i++) {
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
      width = rbamg_larger_int(width, abs(place[i] - place[A->column[k]]));
    }
  }
  return width;
}

static bool place_by_fronts(rbamg_pool *scratch, const rbamg_int_csr *A, int *place) {
  const rbamg_overlap graph = {
      {A->rows, RBAMG_NEW(scratch, size_t, (size_t)A->rows + 1), A->column, A->value}, {0}};
  int *order = RBAMG_NEW(scratch, int, A->rows);
  if (!rbamg_sound(scratch)) {
    return false;
  }
  graph.own.start[0] = 0;
  for (int i = 0; i < A->rows; i++) {
    graph.own.start[i + 1] = (size_t)A->start[i + 1];
    order[i] = i;
  }
  rbamg_patch_shapes shapes;
  if (!rbamg_patch_shapes_create(scratch, &graph, &shapes)) {
    return false;
  }
  rbamg_order_by_fronts(&shapes, A->rows, order);
  for (int k = 0; k < A->rows; k++) {
    place[order[k]] = k;
  }
  return true;
}

bool rbamg_find_band(rbamg_pool *pool, const rbamg_int_csr *A, rbamg_band *band) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  *band = (rbamg_band){A->rows, 0, RBAMG_NEW(pool, int, A->rows)};
  int *by_fronts = RBAMG_NEW(&scratch, int, A->rows);
  if (!place_by_fronts(&scratch, A, by_fronts)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int i = 0; i < A->rows; i++) {
    band->place[i] = i;
  }
  band->width = width_in_order(A, band->place);
  const int of_fronts = width_in_order(A, by_fronts);
  if (of_fronts < band->width) {
    band->width = of_fronts;
    memcpy(band->place, by_fronts, (size_t)A->rows * sizeof *by_fronts);
  }
  return rbamg_pool_close_after(&scratch, true);
}

/* Of a stored column. Exchanges of rows can double the width above the diagonal. */
static size_t height_of(rbamg_band band, rbamg_band_method method) {
  return (method == RBAMG_BAND_LU ? 3 : 1) * (size_t)band.width + 1;
}

double rbamg_band_operations(rbamg_band band, rbamg_band_method method) {
  if ((double)height_of(band, method) * band.rows > INT32_MAX) {
    return HUGE_VAL;
  }
  const double width = band.width;
  /* LU takes two to four times as many, depending on its exchanges. */
  return (method == RBAMG_BAND_LU ? 2.5 : 1) * width * width * (band.rows - 2 * width / 3);
}

static bool factor_symmetric_part(const rbamg_int_csr *A, const rbamg_band_factors *factors) {
  const rbamg_band band = factors->band;
  const size_t height = height_of(band, RBAMG_BAND_CHOLESKY);
  for (int i = 0; i < A->rows; i++) {
    factors->row_scale[i] = 1;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
      const int p = band.place[i], q = band.place[A->column[k]];
      factors->entries[height * (p < q ? p : q) + abs(p - q)] += (p == q ? 1 : 0.5) * A->value[k];
    }
  }
  return LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', band.rows, band.width, factors->entries,
                             (lapack_int)height) == 0;
}

/* The choice of pivots does not depend on the scales of the columns, so only rows need one. */
static bool factor_scaled_rows(const rbamg_int_csr *A, const rbamg_band_factors *factors) {
  const rbamg_band band = factors->band;
  const size_t height = height_of(band, RBAMG_BAND_LU);
  for (int i = 0; i < A->rows; i++) {
    const int first = A->start[i], end = A->start[i + 1];
    factors->row_scale[i] =
        rbamg_exact_scale_for(rbamg_largest_magnitude((size_t)(end - first), A->value + first));
    for (int k = first; k < end; k++) {
      const int p = band.place[i], q = band.place[A->column[k]];
      factors->entries[height * q + (2 * band.width + p - q)] = factors->row_scale[i] * A->value[k];
    }
  }
  return LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, band.rows, band.rows, band.width, band.width,
                             factors->entries, (lapack_int)height, factors->pivots) == 0;
}

bool rbamg_factor_band(rbamg_pool *pool, const rbamg_int_csr *A, rbamg_band band,
                       rbamg_band_method method, rbamg_band_factors *factors) {
  const size_t entries = height_of(band, method) * band.rows;
  *factors = (rbamg_band_factors){band,
                                  method,
                                  RBAMG_NEW_ZEROED(pool, double, entries),
                                  RBAMG_NEW(pool, double, band.rows),
                                  RBAMG_NEW(pool, double, band.rows),
                                  RBAMG_NEW(pool, lapack_int, band.rows)};
  if (!rbamg_sound(pool)) {
    return false;
  }
  const bool done =
      method == RBAMG_BAND_LU ? factor_scaled_rows(A, factors) : factor_symmetric_part(A, factors);
  if (!done) {
    rbamg_pool_release(pool, factors->entries);
  }
  return done;
}

void rbamg_band_solve(const rbamg_band_factors *factors, double *vector) {
  const rbamg_band band = factors->band;
  const lapack_int height = (lapack_int)height_of(band, factors->method);
  for (int i = 0; i < band.rows; i++) {
    factors->work[band.place[i]] = factors->row_scale[i] * vector[i];
  }
  if (factors->method == RBAMG_BAND_LU) {
    LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', band.rows, band.width, band.width, 1,
                        factors->entries, height, factors->pivots, factors->work, band.rows);
  } else {
    LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'L', band.rows, band.width, 1, factors->entries, height,
                        factors->work, band.rows);
  }
  for (int i = 0; i < band.rows; i++) {
    vector[i] = factors->work[band.place[i]];
  }
}
