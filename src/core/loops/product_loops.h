/* The loops over rows of the coarse product. */
#ifndef RBAMG_CORE_LOOPS_PRODUCT_LOOPS_H
#define RBAMG_CORE_LOOPS_PRODUCT_LOOPS_H

#include "core/loops/column_set.h"
#include "core/row_builder.h"
#include "kernels/accumulator.h"
#include "kernels/cancellation.h"

typedef struct {
  rbamg_csr R;
  rbamg_overlap A, P;
  const rbamg_halo *rows_of_A, *rows_of_P;
  bool *eliminated; /* rows of A that add nothing */
  rbamg_accumulator fine[RBAMG_MOST_THREADS], coarse[RBAMG_MOST_THREADS];
  rbamg_column_set columns[RBAMG_MOST_THREADS];
} rbamg_product;

/* Entry (c, c) of R diag(A) P. */
double rbamg_diagonal_terms(const rbamg_product *in, int c);

/* Takes row c of the product. */
static inline void rbamg_clean_product_row(const rbamg_product *in, int c, double diagonal,
                                           int length, const int *column, double *value) {
  if (rbamg_row_has_cancelled(rbamg_row_of(&in->R, c), &in->A, &in->P.own, diagonal)) {
    rbamg_remove_noise(c, rbamg_diagonal_terms(in, c), length, column, value);
  }
}

void rbamg_find_eliminated_rows(void *product, rbamg_part part);

int rbamg_product_row_length(const rbamg_product *in, int c);

/* A row writer. */
bool rbamg_write_product_rows(void *product, int first, int end, int thread,
                              const rbamg_row_store *store);

#endif
