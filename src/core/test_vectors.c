#include "core/test_vectors.h"

#include "core/loops/lanes.h"

_Static_assert((int)RBAMG_TEST_VECTORS == (int)RBAMG_LANES, "one lane for each vector");

enum { SWEEPS = 8 };

typedef struct {
  const rbamg_sparse *A;
  const rbamg_nodes *nodes;
  double *x;         /* side by side, for own rows and ghosts */
  double *damping;   /* of each node */
  double *residuals; /* of one node */
  double *lane;      /* one vector, where ranks meet */
} sweeper;

static void start_at_random(const rbamg_propagator *T, double *x) {
  const rbamg_halo *halo = &T->A->columns;
  for (int i = 0; i < rbamg_halo_size(halo); i++) {
    const double width = sqrt(12 * rbamg_softness(T, i));
    for (int lane = 0; lane < RBAMG_LANES; lane++) {
      const double uniform = rbamg_random_of(rbamg_halo_id(halo, i) * RBAMG_LANES + lane);
      x[(size_t)i * RBAMG_LANES + lane] = width * (uniform - 0.5);
    }
  }
}

/* Ghosts are relaxed at the same moment, which could diverge where they outweigh the diagonal. */
static double damping_of(const rbamg_propagator *T, int first, int size) {
  const rbamg_csr *A = &T->A->local;
  double largest = 1;
  for (int i = first; T->A->columns.ghosts > 0 && i < first + size; i++) {
    const rbamg_row row = rbamg_row_of(A, i);
    double sum = 0;
    for (int k = 0; k < row.length; k++) {
      sum += row.column[k] < A->rows ? 0 : fabs(T->inverse_diagonal[i] * row.value[k]);
    }
    largest = rbamg_larger(largest, sum);
  }
  return 1 / largest;
}

RBAMG_WITH_FMA_CLONE static void sweep(const sweeper *work) {
  const rbamg_csr A = work->A->local;
  const int size = work->nodes->size;
  double *x = work->x;
  for (int first = 0; first < A.rows; first += size) {
    for (int r = 0; r < size; r++) {
      const rbamg_row row = rbamg_row_of(&A, first + r);
      rbamg_doubles even = {0}, odd = {0};
      int k = 0;
      for (; k + 1 < row.length; k += 2) {
        even += row.value[k] * rbamg_load(x + (size_t)row.column[k] * RBAMG_LANES);
        odd += row.value[k + 1] * rbamg_load(x + (size_t)row.column[k + 1] * RBAMG_LANES);
      }
      if (k < row.length) {
        even += row.value[k] * rbamg_load(x + (size_t)row.column[k] * RBAMG_LANES);
      }
      rbamg_store(work->residuals + (size_t)r * RBAMG_LANES,
                  work->damping[first / size] * (even + odd));
    }
    const double *inverse = rbamg_inverse_block(work->nodes, first);
    for (int r = 0; r < size; r++) {
      double *at = x + (size_t)(first + r) * RBAMG_LANES;
      rbamg_doubles sum = rbamg_load(at);
      for (int c = 0; c < size; c++) {
        sum -= inverse[r * size + c] * rbamg_load(work->residuals + (size_t)c * RBAMG_LANES);
      }
      rbamg_store(at, sum);
    }
  }
}

/* Collective. */
static void update_ghosts(const sweeper *work) {
  const rbamg_halo *halo = &work->A->columns;
  for (int lane = 0; lane < RBAMG_LANES; lane++) {
    for (int k = 0; k < halo->sends; k++) {
      work->lane[halo->sent[k]] = work->x[(size_t)halo->sent[k] * RBAMG_LANES + lane];
    }
    rbamg_halo_update(halo, work->lane, sizeof *work->lane);
    for (int i = halo->layout.owned; i < rbamg_halo_size(halo); i++) {
      work->x[(size_t)i * RBAMG_LANES + lane] = work->lane[i];
    }
  }
}

bool rbamg_make_test_vectors(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_nodes *nodes,
                             rbamg_near_null *vectors) {
  const size_t rows = (size_t)T->A->local.rows;
  const size_t length = (size_t)rbamg_halo_size(&T->A->columns);
  const int size = nodes->size;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const sweeper work = {T->A,
                        nodes,
                        RBAMG_NEW(&scratch, double, length *RBAMG_LANES),
                        RBAMG_NEW(&scratch, double, rows / size),
                        RBAMG_NEW(&scratch, double, (size_t)size *RBAMG_LANES),
                        RBAMG_RESERVE(&scratch, double, length, 0)};
  *vectors = (rbamg_near_null){RBAMG_LANES, rows, RBAMG_NEW(pool, double, rows *RBAMG_LANES)};
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  start_at_random(T, work.x);
  for (int first = 0; first < (int)rows; first += size) {
    work.damping[first / size] = damping_of(T, first, size);
  }
  for (int done = 0; done < SWEEPS; done++) {
    sweep(&work);
    update_ghosts(&work);
  }
  for (size_t i = 0; i < rows; i++) {
    for (int lane = 0; lane < RBAMG_LANES; lane++) {
      rbamg_near_null_vector(vectors, lane)[i] = work.x[i * RBAMG_LANES + lane];
    }
  }
  return rbamg_pool_close_after(&scratch, true);
}
