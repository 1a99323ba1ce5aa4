#include "core/loops/product_loops.h"

#include "core/loops/product_row.h"
#include "kernels/product.h"

void rbamg_find_eliminated_rows(void *product, rbamg_part part) {
  const rbamg_product *in = product;
  const rbamg_csr A = in->A.own;
  const rbamg_overlap P = in->P;
  bool *eliminated = in->eliminated;
  for (int i = part.first; i < part.end; i++) {
    eliminated[i] = rbamg_row_is_eliminated(&A, &P, i);
  }
}

double rbamg_diagonal_terms(const rbamg_product *in, int c) {
  const rbamg_row restriction = rbamg_row_of(&in->R, c);
  double sum = 0;
  for (int r = 0; r < restriction.length; r++) {
    const int64_t id = rbamg_halo_id(in->rows_of_A, restriction.column[r]);
    const rbamg_row row = rbamg_overlap_row(&in->A, restriction.column[r]);
    for (int k = 0; k < row.length; k++) {
      if (rbamg_halo_id(in->rows_of_P, row.column[k]) == id) {
        const rbamg_row weights = rbamg_overlap_row(&in->P, row.column[k]);
        sum += restriction.value[r] * row.value[k] * rbamg_survey_row(weights, c).diagonal;
      }
    }
  }
  return sum;
}

static inline void drain_by_rank(rbamg_accumulator sums, int count, int *restrict column,
                                 double *restrict value) {
  const int *touched = sums.touched;
  for (int first = 0; first < count; first += RBAMG_RANKED_AT_ONCE) {
    int place[RBAMG_RANKED_AT_ONCE];
    rbamg_rank_columns(count, touched, first, place);
    for (int k = 0; k < RBAMG_RANKED_AT_ONCE && first + k < count; k++) {
      column[place[k]] = touched[first + k];
      value[place[k]] = rbamg_take_sum(sums, touched[first + k]);
    }
  }
}

static inline void drain_in_order(rbamg_accumulator sums, rbamg_column_set set, int count,
                                  int *restrict column, double *restrict value) {
  if (count <= RBAMG_LONGEST_RANKED) {
    drain_by_rank(sums, count, column, value);
    return;
  }
  rbamg_order_columns(set, count, sums.touched, column);
  for (int k = 0; k < count; k++) {
    value[k] = rbamg_take_sum(sums, column[k]);
  }
}

int rbamg_product_row_length(const rbamg_product *in, int c) {
  const int count = rbamg_triple_product_row(in, c, in->fine[0], in->coarse[0]);
  rbamg_discard(in->coarse[0], count);
  return count;
}

bool rbamg_write_product_rows(void *product, int first, int end, int thread,
                              const rbamg_row_store *store) {
  const rbamg_product *in = product;
  const rbamg_product factors = *in;
  const rbamg_accumulator fine = in->fine[thread];
  const rbamg_accumulator coarse = in->coarse[thread];
  const rbamg_csr out = rbamg_csr_of_store(store);
  const size_t capacity = store->capacity;
  size_t filled = 0;
  for (int c = first; c < end; c++) {
    const int count = rbamg_triple_product_row(&factors, c, fine, coarse);
    if (filled + count > capacity) {
      rbamg_discard(coarse, count);
      return false;
    }
    const double diagonal = coarse.sum[c];
    drain_in_order(coarse, in->columns[thread], count, out.column + filled, out.value + filled);
    rbamg_clean_product_row(in, c, diagonal, count, out.column + filled, out.value + filled);
    filled += count;
    out.start[c + 1] = filled;
  }
  return true;
}
