#include "core/product.h"

#include "core/loops/node_product_loops.h"

#include <stdlib.h>
#include <string.h>

static size_t overlap_entries(const rbamg_overlap *matrix) {
  return rbamg_csr_entries(&matrix->own) + rbamg_csr_entries(&matrix->ghost);
}

rbamg_accumulator rbamg_accumulator_for(rbamg_pool *scratch, const rbamg_halo *columns) {
  const size_t size = (size_t)rbamg_halo_size(columns);
  const rbamg_accumulator accumulator = {
      RBAMG_NEW_ZEROED(scratch, double, size), RBAMG_NEW(scratch, bool, size),
      RBAMG_RESERVE(scratch, int, size + RBAMG_RANKED_AT_ONCE, 0)};
  if (accumulator.fresh) {
    memset(accumulator.fresh, true, size);
  }
  return accumulator;
}

bool rbamg_collect_rows(rbamg_pool *pool, int rows, size_t expected, const rbamg_halo *columns,
                        int (*add_row)(const void *context, int i, rbamg_accumulator sums),
                        const void *context, rbamg_csr *matrix) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const rbamg_accumulator sums = rbamg_accumulator_for(&scratch, columns);
  size_t capacity = expected;
  rbamg_csr_allocate(pool, rows, capacity, matrix);
  for (int i = 0; rbamg_sound(pool) && i < rows; i++) {
    const int count = add_row(context, i, sums);
    const size_t first = matrix->start[i];
    if (rbamg_csr_reserve(pool, matrix, &capacity, first + count)) {
      rbamg_drain(sums, count, matrix->column + first, matrix->value + first);
      matrix->start[i + 1] = first + count;
    }
  }
  return rbamg_pool_close_after(&scratch, rbamg_sound(pool));
}

static rbamg_lane_sums lane_sums_for(rbamg_pool *scratch, const rbamg_halo *columns) {
  const size_t size = (size_t)rbamg_halo_size(columns);
  return (rbamg_lane_sums){RBAMG_NEW_ZEROED(scratch, double, RBAMG_LANES *size),
                           RBAMG_NEW_ZEROED(scratch, unsigned char, size),
                           RBAMG_RESERVE(scratch, int, size + 1, 0),
                           rbamg_column_set_for(scratch, (int)size)};
}

static const bool *find_repeated_rows(rbamg_pool *scratch, const rbamg_overlap *matrix) {
  const int rows = matrix->own.rows + matrix->ghost.rows;
  bool *repeats = RBAMG_NEW(scratch, bool, rows);
  for (int i = 0; repeats && i < rows; i++) {
    repeats[i] =
        i > 0 && rbamg_same_columns(rbamg_overlap_row(matrix, i - 1), rbamg_overlap_row(matrix, i));
  }
  return repeats;
}

/* The most rows that fit the lanes and divide a node; 1 if they are too short to repay it. */
static int lanes_for(int node_size, const rbamg_csr *A) {
  enum { FEWEST_ENTRIES = 60 };
  int lanes = RBAMG_LANES;
  while (node_size % lanes != 0) {
    lanes--;
  }
  return lanes * rbamg_csr_entries(A) > FEWEST_ENTRIES * (size_t)A->rows ? lanes : 1;
}

static int compare_lengths(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

/* Of this rank's rows. The longest are left out: a hub's row says nothing of the others. */
static double sampled_entries(const rbamg_product *product) {
  enum { FEWEST = 64, MOST = 512, SPACING = 100, LEFT_OUT = 4 };
  const int wanted = product->R.rows / SPACING;
  const int samples = wanted < FEWEST ? FEWEST : wanted > MOST ? MOST : wanted;
  const int stride = 1 + product->R.rows / samples;
  const int count = product->R.rows / stride;
  int lengths[MOST];
  for (int run = 0; run < count; run++) {
    lengths[run] = rbamg_product_row_length(product, rbamg_sampled_row(run, stride));
  }
  qsort(lengths, (size_t)count, sizeof *lengths, compare_lengths);
  double sum = 0;
  for (int k = 0; k < count - LEFT_OUT; k++) {
    sum += lengths[k];
  }
  return count > LEFT_OUT ? sum * product->R.rows / (count - LEFT_OUT) : 0;
}

static bool coarse_product(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_sparse *R,
                           const rbamg_sparse *A, const rbamg_sparse *P, int node_size,
                           double most_entries, rbamg_sparse *coarse, bool *fits) {
  rbamg_overlap A_rows;
  rbamg_overlap P_rows;
  rbamg_halo fine_columns;
  rbamg_halo coarse_columns;
  if (!rbamg_sparse_overlap(scratch, A, &R->columns, &A_rows, &fine_columns) ||
      !rbamg_halo_connect(scratch, &fine_columns) ||
      !rbamg_sparse_overlap(scratch, P, &fine_columns, &P_rows, &coarse_columns)) {
    return false;
  }
  rbamg_product product = {.R = R->local,
                           .A = A_rows,
                           .P = P_rows,
                           .rows_of_A = &R->columns,
                           .rows_of_P = &fine_columns,
                           .eliminated =
                               RBAMG_NEW_ZEROED(scratch, bool, rbamg_halo_size(&R->columns))};
  rbamg_node_product of_nodes = {.factors = &product, .lanes = lanes_for(node_size, &A->local)};
  const bool by_nodes = of_nodes.lanes > 1;
  if (by_nodes) {
    of_nodes.repeats_in_A = find_repeated_rows(scratch, &A_rows);
    of_nodes.repeats_in_P = find_repeated_rows(scratch, &P_rows);
  }
  for (int thread = 0; thread < rbamg_threads_for(R->local.rows); thread++) {
    if (by_nodes) {
      of_nodes.sums[thread] = (rbamg_node_sums){lane_sums_for(scratch, &R->columns),
                                                lane_sums_for(scratch, &fine_columns),
                                                lane_sums_for(scratch, &coarse_columns)};
    } else {
      product.fine[thread] = rbamg_accumulator_for(scratch, &fine_columns);
      product.coarse[thread] = rbamg_accumulator_for(scratch, &coarse_columns);
      product.columns[thread] = rbamg_column_set_for(scratch, rbamg_halo_size(&coarse_columns));
    }
  }
  if (rbamg_sound(pool)) {
    rbamg_for_parts(A->local.rows, rbamg_find_eliminated_rows, &product);
  }
  const double size = (double)P->columns.layout.total;
  *fits = size * size <= most_entries ||
          rbamg_reduced(rbamg_network_of(pool), RBAMG_SUM,
                        rbamg_sound(pool) ? sampled_entries(&product) : 0) <= most_entries;
  if (!*fits) {
    return rbamg_agree(pool);
  }
  if (rbamg_sound(pool)) {
    const size_t entries = overlap_entries(&A_rows);
    rbamg_build_csr(pool, R->local.rows, 3 * entries, 2 * entries / 3,
                    by_nodes ? rbamg_write_node_product_rows : rbamg_write_product_rows,
                    by_nodes ? (void *)&of_nodes : &product, &coarse->local);
  }
  return rbamg_sparse_complete(pool, &coarse_columns, &P->columns.layout, coarse);
}

bool rbamg_coarse_product(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_sparse *A,
                          const rbamg_sparse *P, int node_size, rbamg_sparse *coarse) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  bool fits = true;
  return rbamg_pool_close_after(
      &scratch, coarse_product(pool, &scratch, R, A, P, node_size, INFINITY, coarse, &fits));
}

bool rbamg_coarse_product_within(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_sparse *A,
                                 const rbamg_sparse *P, double most_entries, rbamg_sparse *coarse,
                                 bool *fits) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(
      &scratch, coarse_product(pool, &scratch, R, A, P, 1, most_entries, coarse, fits));
}
