#include "core/nodes.h"

#include "core/loops/node_sizes.h"
#include "core/threads.h"
#include "kernels/block.h"

int *rbamg_equations_of(rbamg_pool *pool, const rbamg_halo *halo, int size) {
  const int owned = halo->layout.owned;
  int *equation = RBAMG_NEW(pool, int, rbamg_halo_size(halo));
  for (int j = 0, next = (int)(halo->layout.first % size); equation && j < owned; j++) {
    equation[j] = next;
    next = next + 1 == size ? 0 : next + 1;
  }
  for (int g = 0; equation && g < halo->ghosts; g++) {
    equation[owned + g] = (int)(halo->ghost_ids[g] % size);
  }
  return equation;
}

typedef struct {
  const rbamg_propagator *T;
  const rbamg_nodes *nodes;
  double *work[RBAMG_MOST_THREADS]; /* for a block and a row */
  int first_singular_row[RBAMG_MOST_PARTS];
} inverter;

/* Returns the node's first row with a zero entry, or -1. */
static int invert_entries(const rbamg_propagator *T, int first, int size, double *inverse) {
  int singular = -1;
  for (int r = size - 1; r >= 0; r--) {
    for (int c = 0; c < size; c++) {
      inverse[r * size + c] = r == c ? T->inverse_diagonal[first + r] : 0;
    }
    singular = T->inverse_diagonal[first + r] == 0 ? first + r : singular;
  }
  return singular;
}

/* The blocks lie too far apart for the processor to see a stream in them. */
RBAMG_PREFETCHER void fetch_later_values(const rbamg_csr *A, int first, int size) {
  enum { ENTRIES_AHEAD = 768, VALUES_IN_LINE = 8 };
  for (size_t k = A->start[first]; k < A->start[first + size]; k += VALUES_IN_LINE) {
    RBAMG_PREFETCH(A->value + k, ENTRIES_AHEAD * sizeof *A->value);
  }
}

/* Returns the first row that stays singular, or -1. */
RBAMG_INLINE int invert_blocks(int size, const inverter *job, rbamg_part part, double *work) {
  const rbamg_csr A = job->T->A->local;
  int singular = -1;
  for (int first = part.first; first < part.end; first += size) {
    double *inverse = job->nodes->inverse + (size_t)first * size;
    fetch_later_values(&A, first, size);
    rbamg_diagonal_block(&A, first, size, work);
    const bool regular = rbamg_invert_block(size, work, inverse, work + (size_t)size * size);
    job->nodes->singular[first / size] = !regular;
    if (!regular) {
      const int row = invert_entries(job->T, first, size, inverse);
      singular = singular < 0 ? row : singular;
    }
  }
  return singular;
}

__attribute__((flatten)) static void invert_nodes(void *context, rbamg_part part, int thread) {
  inverter *job = context;
  job->first_singular_row[part.index] =
      RBAMG_WITH_NODE_SIZE(job->nodes->size, invert_blocks, job, part, job->work[thread]);
}

bool rbamg_nodes_create(rbamg_pool *pool, const rbamg_propagator *T, int size, rbamg_nodes *nodes) {
  const int rows = T->A->local.rows;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  *nodes = (rbamg_nodes){
      size, RBAMG_NEW(pool, double, (size_t)rows *size),    RBAMG_NEW(pool, bool, rows / size),
      -1,   rbamg_equations_of(pool, &T->A->columns, size), NULL};
  inverter job = {.T = T, .nodes = nodes};
  for (int thread = 0; thread < rbamg_threads_for(rows); thread++) {
    job.work[thread] = rbamg_node_work(&scratch, (size_t)size * size + size);
  }
  if (rows % size != 0) {
    rbamg_raise(pool, RBAMG_FAULT_MATRIX,
                "a rank has %d rows, which is no multiple of \"number of equations\" (%d)", rows,
                size);
  }
  if (rbamg_sound(pool)) {
    rbamg_for_nodes(rows, size, invert_nodes, &job);
    for (int part = 0; nodes->first_singular_row < 0 && part < rbamg_parts(rows); part++) {
      nodes->first_singular_row = job.first_singular_row[part];
    }
  }
  return rbamg_pool_close_after(&scratch, rbamg_agree(pool));
}
