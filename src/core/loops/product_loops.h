/* The loops over rows of the coarse product. */
#ifndef RBAMG_CORE_LOOPS_PRODUCT_LOOPS_H
#define RBAMG_CORE_LOOPS_PRODUCT_LOOPS_H

#include "core/loops/column_set.h"
#include "core/row_builder.h"
#include "kernels/accumulator.h"

typedef struct {
  rbamg_csr R;
  rbamg_overlap A, P;
  bool *eliminated; /* rows of A that add nothing */
  rbamg_accumulator fine[RBAMG_MOST_THREADS], coarse[RBAMG_MOST_THREADS];
  rbamg_column_set columns[RBAMG_MOST_THREADS];
} rbamg_product;

void rbamg_find_eliminated_rows(void *product, rbamg_part part);

/* A row writer. */
bool rbamg_write_product_rows(void *product, int first, int end, int thread,
                              const rbamg_row_store *store);

#endif
