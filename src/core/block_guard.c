#include "core/block_guard.h"

#include "core/product.h"

#include <string.h>

/* A node's coupling is at most 1 in an M-matrix. Sweeps bear this much without damping. */
#define HARMLESS_COUPLING 1.4
#define DAMPING_SLOPE 0.75

/* Unlike equations drive a node if they add this much to the coupling of the like ones. */
#define LEAST_DRIVE 0.25

/* The sum of the node's blocks of |T|, with T the block propagator. */
static void sum_blocks(const rbamg_sparse *A, const rbamg_nodes *nodes, int first,
                       rbamg_accumulator sums, double *coupling) {
  const int size = nodes->size;
  memset(coupling, 0, (size_t)size * size * sizeof *coupling);
  for (int r = 0; r < size; r++) {
    const int count = rbamg_scaled_row(&A->local, nodes, first + r, false, sums);
    for (int k = 0; k < count; k++) {
      const int j = sums.touched[k];
      const double entry = rbamg_take_sum(sums, j);
      coupling[r * size + nodes->equation[j]] += j < first || j >= first + size ? fabs(entry) : 0;
    }
  }
}

static void square(int size, const double *matrix, double *product) {
  for (int r = 0; r < size; r++) {
    for (int c = 0; c < size; c++) {
      double sum = 0;
      for (int k = 0; k < size; k++) {
        sum += matrix[r * size + k] * matrix[k * size + c];
      }
      product[r * size + c] = sum;
    }
  }
}

static double largest_on_diagonal(int size, const double *matrix) {
  double largest = 0;
  for (int r = 0; r < size; r++) {
    largest = rbamg_larger(largest, matrix[r * size + r]);
  }
  return largest;
}

/* A lower bound on the spectral radius of a nonnegative matrix, from the diagonal of its eighth
 * power. Unlike a norm, it does not depend on the units of the unknowns. Destroys the matrix. */
static double radius_of(int size, double *matrix, double *work) {
  square(size, matrix, work);
  square(size, work, matrix);
  square(size, matrix, work);
  return sqrt(sqrt(sqrt(largest_on_diagonal(size, work))));
}

bool rbamg_guard_nodes(rbamg_pool *pool, const rbamg_sparse *A, rbamg_nodes *nodes, bool *driven) {
  const int size = nodes->size;
  const size_t block = (size_t)size * size;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const rbamg_accumulator sums = rbamg_accumulator_for(&scratch, &A->columns);
  double *work = RBAMG_NEW(&scratch, double, 2 * block);
  double *damping = RBAMG_NEW(pool, double, A->local.rows / size);
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  enum { OUTWEIGHED, DRIVEN, COUNTS };
  double rows[COUNTS] = {0, 0};
  for (int first = 0; first < A->local.rows; first += size) {
    sum_blocks(A, nodes, first, sums, work);
    const double of_like = largest_on_diagonal(size, work);
    const double coupling = radius_of(size, work, work + block);
    const double excess = coupling - HARMLESS_COUPLING;
    damping[first / size] = excess > 0 ? 1 / (1 + DAMPING_SLOPE * excess) : 1;
    rows[OUTWEIGHED] += excess > 0 ? size : 0;
    rows[DRIVEN] += coupling > rbamg_larger(of_like, 1) + LEAST_DRIVE ? size : 0;
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, COUNTS, rows);
  const double most = (double)A->columns.layout.total / 2;
  *driven = rows[DRIVEN] > most;
  nodes->damping = rows[OUTWEIGHED] > most ? damping : NULL;
  return rbamg_pool_close_after(&scratch, true);
}
