#include "core/aggregation.h"

#include "core/product.h"
#include "kernels/splitting.h"

/* Of the finest level's entries. Stencils of low order in up to four dimensions stay below it. */
#define MOST_FILL 2

/* A smaller operator costs too little to give up its quality. */
#define FEWEST_ENTRIES 1e5

/* Collective. The near-null vector at the columns of P. */
static void spread_smooth(const rbamg_aggregation *of, double *smooth) {
  for (int c = 0; c < of->P->columns.layout.owned; c++) {
    smooth[c] = of->smooth ? of->smooth[c] : 1;
  }
  rbamg_halo_update(&of->P->columns, smooth, sizeof *smooth);
}

/* Collective. Adds the left near-null vector times R to the sums. */
static void add_left_image(const rbamg_aggregation *of, const double *smooth, double *sums) {
  for (int c = 0; c < of->R->local.rows; c++) {
    const rbamg_row row = rbamg_row_of(&of->R->local, c);
    for (int k = 0; k < row.length; k++) {
      sums[row.column[k]] += (of->symmetric ? smooth[c] : 1) * row.value[k];
    }
  }
  rbamg_halo_accumulate(&of->R->columns, sums);
}

/* Leaves each row of P one weight. `scale` comes as the left image, and becomes the row scale under
 * which the transpose of these weights has that image too. */
static void merge_weights(const rbamg_aggregation *of, const double *smooth, const rbamg_csr *out,
                          double *scale) {
  for (int i = 0; i < out->rows; i++) {
    const rbamg_row row = rbamg_row_of(&of->P->local, i);
    const size_t at = out->start[i];
    double largest = 0;
    double sum = 0;
    for (int k = 0; k < row.length; k++) {
      const double term = row.value[k] * smooth[row.column[k]];
      if (term > RBAMG_TIE_MARGIN * largest) {
        largest = term;
        out->column[at] = row.column[k];
      }
      sum += term;
    }
    out->start[i + 1] = at + (sum > 0);
    if (sum > 0) {
      out->value[at] = sum / smooth[out->column[at]];
      scale[i] /= of->symmetric ? sum : out->value[at];
    }
  }
}

static bool aggregated_product(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_aggregation *of,
                               rbamg_sparse *coarse) {
  const rbamg_halo *columns = &of->P->columns;
  const int rows = of->P->local.rows;
  rbamg_sparse P = {0};
  rbamg_sparse R = {0};
  double *smooth = RBAMG_NEW(scratch, double, rbamg_halo_size(columns));
  double *scale = RBAMG_NEW_ZEROED(scratch, double, rbamg_halo_size(&of->R->columns));
  rbamg_csr_allocate(scratch, rows, (size_t)rows, &P.local);
  if (!rbamg_agree(scratch)) {
    return false;
  }
  spread_smooth(of, smooth);
  add_left_image(of, smooth, scale);
  merge_weights(of, smooth, &P.local, scale);
  return rbamg_sparse_complete(scratch, columns, &columns->layout, &P) &&
         rbamg_sparse_transpose(scratch, &P, &of->A->columns.layout, scale, &R) &&
         rbamg_coarse_product(pool, &R, of->A, &P, 1, coarse);
}

bool rbamg_aggregated_product(rbamg_pool *pool, const rbamg_aggregation *of, rbamg_sparse *coarse) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, aggregated_product(pool, &scratch, of, coarse));
}

bool rbamg_product_without_fill(rbamg_pool *pool, const rbamg_aggregation *of,
                                double finest_entries, rbamg_sparse *coarse) {
  const double most = rbamg_larger(MOST_FILL * finest_entries, FEWEST_ENTRIES);
  bool fits = true;
  return rbamg_coarse_product_within(pool, of->R, of->A, of->P, most, coarse, &fits) &&
         (fits || rbamg_aggregated_product(pool, of, coarse));
}
