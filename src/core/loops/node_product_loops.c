#include "core/loops/node_product_loops.h"

#include "core/loops/lanes.h"
#include "kernels/prefetch.h"

enum { MOST_ALIKE = 3 };

RBAMG_INLINE double *sum_at(rbamg_lane_sums sums, int j) {
  return sums.sum + RBAMG_LANES * (size_t)j;
}

RBAMG_INLINE void forget(rbamg_lane_sums sums, int j) {
  rbamg_store(sum_at(sums, j), (rbamg_doubles){0});
  sums.present[j] = 0;
}

RBAMG_INLINE int gather_restriction(const rbamg_product *in, int first, int lanes,
                                    rbamg_lane_sums sums) {
  int count = 0;
  for (int lane = 0; lane < lanes && first + lane < in->R.rows; lane++) {
    const rbamg_row row = rbamg_row_of(&in->R, first + lane);
    for (int k = 0; k < row.length; k++) {
      const int i = row.column[k];
      if (!in->eliminated[i]) {
        sums.touched[count] = i;
        count += sums.present[i] == 0;
        sums.present[i] |= 1U << lane;
        sum_at(sums, i)[lane] = row.value[k];
      }
    }
  }
  return count;
}

RBAMG_INLINE void put_in_order(rbamg_lane_sums sums, int count) {
  rbamg_order_columns(sums.columns, count, sums.touched, sums.touched);
}

/* Adds the rows named by `source`, which have the same columns, and takes their weights away.
 * Meanwhile the rows from `upcoming` on are fetched. */
RBAMG_INLINE size_t add_alike(rbamg_lane_sums weights, const int *source, int alike,
                              rbamg_row upcoming, const rbamg_overlap *matrix, rbamg_lane_sums sums,
                              size_t count) {
  const rbamg_row row = rbamg_overlap_row(matrix, source[0]);
  rbamg_doubles weight[MOST_ALIKE];
  const double *value[MOST_ALIKE];
  unsigned char present = 0;
  for (int r = 0; r < alike; r++) {
    weight[r] = rbamg_load(sum_at(weights, source[r]));
    value[r] = rbamg_overlap_row(matrix, source[r]).value;
    present |= weights.present[source[r]];
    forget(weights, source[r]);
  }
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    const unsigned char before = sums.present[j];
    RBAMG_PREFETCH(upcoming.value, sizeof(double) * alike * k);
    RBAMG_PREFETCH(upcoming.column, sizeof(int) * k);
    sums.touched[count] = j;
    count += before == 0;
    sums.present[j] = before | present;
    rbamg_doubles term = weight[0] * value[0][k];
    for (int r = 1; r < alike; r++) {
      term += weight[r] * value[r][k];
    }
    rbamg_store(sum_at(sums, j), rbamg_load(sum_at(sums, j)) + term);
  }
  return count;
}

/* Moves the product of the weights and the matrix to `sums`, and returns its touched columns. */
RBAMG_INLINE int multiply(rbamg_lane_sums weights, int sources, const rbamg_overlap *matrix,
                          const bool *repeats, rbamg_lane_sums sums) {
  size_t count = 0;
  for (const int *source = weights.touched, *end = source + sources; source < end;) {
    int alike = 1;
    while (alike < MOST_ALIKE && source + alike < end && source[alike] == *source + alike &&
           repeats[source[alike]]) {
      alike++;
    }
    const rbamg_row upcoming = rbamg_overlap_row(matrix, source[source + alike < end ? alike : 0]);
    /* Each count gets a loop of its own. */
    if (alike == 1) {
      count = add_alike(weights, source, 1, upcoming, matrix, sums, count);
    } else if (alike == 2) {
      count = add_alike(weights, source, 2, upcoming, matrix, sums, count);
    } else {
      count = add_alike(weights, source, MOST_ALIKE, upcoming, matrix, sums, count);
    }
    source += alike;
  }
  return (int)count;
}

static size_t write_lane(rbamg_lane_sums sums, int count, int lane, rbamg_csr out, size_t next) {
  for (int k = 0; k < count; k++) {
    const int j = sums.touched[k];
    out.column[next] = j;
    out.value[next] = sum_at(sums, j)[lane];
    next += sums.present[j] >> lane & 1U;
  }
  return next;
}

RBAMG_WITH_FMA_CLONE static int form_node(const rbamg_node_product *product, int first,
                                          const rbamg_node_sums *sums) {
  const rbamg_product *in = product->factors;
  const int sources = gather_restriction(in, first, product->lanes, sums->restriction);
  /* Rows with the same columns then follow each other, even if R joins like equations only. */
  put_in_order(sums->restriction, sources);
  const int reached =
      multiply(sums->restriction, sources, &in->A, product->repeats_in_A, sums->fine);
  return multiply(sums->fine, reached, &in->P, product->repeats_in_P, sums->coarse);
}

/* A node that the range cuts is formed whole, so its rounding does not depend on the threads. */
bool rbamg_write_node_product_rows(void *product, int first, int end, int thread,
                                   const rbamg_row_store *store) {
  const rbamg_node_product *in = product;
  const rbamg_lane_sums coarse = in->sums[thread].coarse;
  const rbamg_csr out = rbamg_csr_of_store(store);
  size_t filled = 0;
  bool fits = true;
  for (int node = first - first % in->lanes; fits && node < end; node += in->lanes) {
    const int count = form_node(in, node, &in->sums[thread]);
    put_in_order(coarse, count);
    fits = filled + (size_t)in->lanes * count <= store->capacity;
    for (int c = node > first ? node : first; fits && c < node + in->lanes && c < end; c++) {
      const size_t start = filled;
      out.start[c + 1] = filled = write_lane(coarse, count, c - node, out, start);
      rbamg_clean_product_row(in->factors, c, sum_at(coarse, c)[c - node], (int)(filled - start),
                              out.column + start, out.value + start);
    }
    for (int k = 0; k < count; k++) {
      forget(coarse, coarse.touched[k]);
    }
  }
  return fits;
}
