/* The loop over rows of the coarse product. */
#ifndef RBAMG_CORE_LOOPS_PRODUCT_LOOPS_H
#define RBAMG_CORE_LOOPS_PRODUCT_LOOPS_H

#include "kernels/accumulator.h"

typedef struct {
  rbamg_csr R;
  rbamg_overlap A, P;
  const bool *eliminated; /* rows of A that add nothing */
  rbamg_accumulator fine, coarse;
} rbamg_product;

/* Fills the rows of RAP from `first` on, and returns the first row that it had no room for. */
int rbamg_multiply_rows(const rbamg_product *product, int first, size_t capacity,
                        const rbamg_csr *result);

#endif
