#include "core/block_guard.h"

#include "core/loops/merged_rows.h"
#include "core/threads.h"
#include "kernels/block.h"

/* A node's coupling is at most 1 in an M-matrix. Sweeps bear this much without damping. */
#define HARMLESS_COUPLING 1.4
#define DAMPING_SLOPE 0.75

/* Unlike equations drive a node if they add this much to the coupling of the like ones. */
#define LEAST_DRIVE 0.25

enum { OUTWEIGHED, DRIVEN, COUNTS };

typedef struct {
  const rbamg_csr *A;
  const rbamg_nodes *nodes;
  double *damping;
  rbamg_merge_room rooms[RBAMG_MOST_THREADS];
  double *work[RBAMG_MOST_THREADS]; /* for two blocks, and a node's scaled rows */
  int rows[RBAMG_MOST_PARTS][COUNTS];
} guard;

/* The sum of the node's blocks of |T|, with T the block propagator. */
RBAMG_INLINE void sum_blocks(int size, const guard *job, int first, rbamg_merge_room room,
                             double *scaled, double *restrict coupling) {
  const rbamg_merged_rows rows = rbamg_merge_rows(job->A, first, size, 1, room);
  rbamg_multiply_merged(size, rbamg_inverse_block(job->nodes, first), false, rows, scaled);
  memset(coupling, 0, (size_t)size * size * sizeof *coupling);
  for (size_t k = 0; k < rows.length; k++) {
    const int j = rows.column[k];
    if (j < first || j >= first + size) {
      double *of_equation = coupling + job->nodes->equation[j];
      for (size_t r = 0; r < (size_t)size; r++) {
        of_equation[r * size] += fabs(scaled[k * size + r]);
      }
    }
  }
}

RBAMG_INLINE double largest_on_diagonal(int size, const double *matrix) {
  double largest = 0;
  for (int r = 0; r < size; r++) {
    largest = rbamg_larger(largest, matrix[r * size + r]);
  }
  return largest;
}

/* A lower bound on the spectral radius of a nonnegative matrix, from the diagonal of its eighth
 * power. Unlike a norm, it does not depend on the units of the unknowns. Destroys the matrix. */
RBAMG_INLINE double radius_of(int size, double *matrix, double *work) {
  rbamg_multiply_blocks(size, matrix, matrix, work);
  rbamg_multiply_blocks(size, work, work, matrix);
  rbamg_multiply_blocks(size, matrix, matrix, work);
  return sqrt(sqrt(sqrt(largest_on_diagonal(size, work))));
}

RBAMG_INLINE void weigh_nodes(int size, guard *job, rbamg_part part, int thread) {
  const size_t block = (size_t)size * size;
  double *work = job->work[thread];
  int rows[COUNTS] = {0, 0};
  for (int first = part.first; first < part.end; first += size) {
    sum_blocks(size, job, first, job->rooms[thread], work + 2 * block, work);
    const double of_like = largest_on_diagonal(size, work);
    const double coupling = radius_of(size, work, work + block);
    const double excess = coupling - HARMLESS_COUPLING;
    job->damping[first / size] = excess > 0 ? 1 / (1 + DAMPING_SLOPE * excess) : 1;
    rows[OUTWEIGHED] += excess > 0 ? size : 0;
    rows[DRIVEN] += coupling > rbamg_larger(of_like, 1) + LEAST_DRIVE ? size : 0;
  }
  memcpy(job->rows[part.index], rows, sizeof rows);
}

static void weigh_part(void *context, rbamg_part part, int thread) {
  guard *job = context;
  RBAMG_WITH_NODE_SIZE(job->nodes->size, weigh_nodes, job, part, thread);
}

bool rbamg_guard_nodes(rbamg_pool *pool, const rbamg_sparse *A, rbamg_nodes *nodes, bool *driven) {
  const size_t size = (size_t)nodes->size;
  const int longest = rbamg_csr_longest_row(&A->local);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  guard job = {&A->local, nodes, .damping = RBAMG_NEW(pool, double, A->local.rows / size)};
  for (int thread = 0; thread < rbamg_threads_for(A->local.rows); thread++) {
    job.rooms[thread] = rbamg_merge_room_for(&scratch, &A->columns, nodes->size, longest, 1);
    job.work[thread] =
        rbamg_node_work(&scratch, size * (2 * size + job.rooms[thread].most_columns));
  }
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  rbamg_for_nodes(A->local.rows, nodes->size, weigh_part, &job);
  double rows[COUNTS] = {0, 0};
  for (int part = 0; part < RBAMG_MOST_PARTS; part++) {
    rows[OUTWEIGHED] += job.rows[part][OUTWEIGHED];
    rows[DRIVEN] += job.rows[part][DRIVEN];
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, COUNTS, rows);
  const double most = (double)A->columns.layout.total / 2;
  *driven = rows[DRIVEN] > most;
  nodes->damping = rows[OUTWEIGHED] > most ? job.damping : NULL;
  return rbamg_pool_close_after(&scratch, true);
}
