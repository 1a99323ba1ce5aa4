#include "core/block_relaxation.h"

#include "kernels/block.h"

enum { NODES_AHEAD = 2 };

/* The coupling of row i to the ghosts that are relaxed at the same moment. Unlike equations have
 * units of their own, so they can be weighed only where symmetry cancels those. */
static double simultaneous_coupling(const rbamg_propagator *T, const signed char *kind, int i,
                                    bool symmetric) {
  const rbamg_row row = rbamg_row_of(&T->A->local, i);
  const double own = fabs(T->inverse_diagonal[i]);
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    if (j >= T->A->local.rows && kind[j] == kind[i]) {
      sum +=
          fabs(row.value[k]) * (symmetric ? sqrt(own) * sqrt(fabs(T->inverse_diagonal[j])) : own);
    }
  }
  return sum;
}

/* As rbamg_gauss_seidel_weight, by the node's most coupled row. */
static double gauss_seidel_weight(const rbamg_propagator *T, const signed char *kind, int first,
                                  int size, bool symmetric) {
  double coupling = 0;
  for (int i = first; T->A->columns.ghosts > 0 && i < first + size; i++) {
    coupling = rbamg_larger(coupling, simultaneous_coupling(T, kind, i, symmetric));
  }
  return coupling > 2.0 / 3 ? 1 / (1 + coupling / 2) : 1;
}

bool rbamg_block_relaxation_create(rbamg_pool *pool, const rbamg_propagator *T,
                                   const rbamg_propagator *like, const rbamg_nodes *nodes,
                                   const rbamg_splitting *splitting, rbamg_relaxation_method method,
                                   double damping, bool symmetric, rbamg_relaxation *relaxation) {
  const int size = nodes->size;
  const int count = T->A->local.rows / size;
  rbamg_block_relaxation *blocks = RBAMG_NEW(pool, rbamg_block_relaxation, 1);
  double *weight = RBAMG_NEW(pool, double, count);
  double *residual = RBAMG_NEW(pool, double, size);
  *relaxation = (rbamg_relaxation){.method = method,
                                   .A = T->A,
                                   .splitting = splitting,
                                   .weight = T->inverse_diagonal,
                                   .inverse_diagonal = T->inverse_diagonal,
                                   .blocks = blocks};
  relaxation->order = rbamg_order_sweep(pool, &T->A->local, size, splitting, &relaxation->runs);
  relaxation->iterate = RBAMG_NEW(pool, double, rbamg_halo_size(&T->A->columns));
  if (!rbamg_agree(pool)) {
    return false;
  }
  *blocks = (rbamg_block_relaxation){nodes, weight, residual};
  for (int node = 0; node < count; node++) {
    weight[node] = method == RBAMG_GAUSS_SEIDEL
                       ? gauss_seidel_weight(symmetric ? T : like, splitting->kind, node * size,
                                             size, symmetric) *
                             (nodes->damping ? nodes->damping[node] : 1)
                       : damping;
  }
  return true;
}

/* Relaxes the nodes at these places of the order, from the iterate into `relaxed`. */
static void sweep(const rbamg_relaxation *relaxation, int begin, int end, rbamg_side side,
                  const double *b, double *relaxed) {
  const rbamg_block_relaxation blocks = *relaxation->blocks;
  const rbamg_csr A = relaxation->A->local;
  const int *order = relaxation->order;
  const int size = blocks.nodes->size;
  rbamg_halo_update(&relaxation->A->columns, relaxation->iterate, sizeof(double));
  const int origin = side == RBAMG_BEFORE_CORRECTION ? begin : end - size;
  const int way = side == RBAMG_BEFORE_CORRECTION ? 1 : -1;
  const int ahead = NODES_AHEAD * size;
  for (int step = 0; step < end - begin; step += size) {
    const int first = order[origin + way * step];
    const int upcoming = step < end - begin - ahead ? order[origin + way * (step + ahead)] : first;
    rbamg_relax_node(&A, first, upcoming, size, rbamg_inverse_block(blocks.nodes, first),
                     blocks.weight[first / size], b + first, relaxation->iterate, blocks.residual,
                     relaxed + first);
  }
}

static void copy(int count, const double *from, double *to) {
  for (int i = 0; i < count; i++) {
    to[i] = from ? from[i] : 0;
  }
}

void rbamg_relax_blocks(const rbamg_relaxation *relaxation, rbamg_side side, int sweeps,
                        bool zero_guess, const double *b, double *x) {
  const int rows = relaxation->A->local.rows;
  const int bounds[3] = {0, relaxation->splitting->coarse, rows};
  double *iterate = relaxation->iterate;
  copy(rows, zero_guess ? NULL : x, iterate);
  if (relaxation->method == RBAMG_GAUSS_SEIDEL) {
    for (int half = 0; half < 2 * sweeps; half++) {
      const int part = (half + (side == RBAMG_AFTER_CORRECTION)) % 2;
      sweep(relaxation, bounds[part], bounds[part + 1], side, b, iterate);
    }
    copy(rows, iterate, x);
    return;
  }
  for (int done = 0; done < sweeps; done++) {
    sweep(relaxation, 0, rows, side, b, x);
    copy(rows, x, iterate);
  }
}
