#include "core/block_scaling.h"

#include "core/loops/merged_rows.h"
#include "core/row_builder.h"

/* Collective. Whether all blocks multiply as complex numbers do, and not all as real ones. */
static bool are_complex(const rbamg_halo *halo, const rbamg_nodes *nodes) {
  bool other = nodes->size != 2;
  bool imaginary = false;
  for (int first = 0; !other && first < halo->layout.owned; first += 2) {
    const double *m = rbamg_inverse_block(nodes, first);
    other = fabs(m[0] - m[3]) + fabs(m[1] + m[2]) > 1e-12 * (fabs(m[0]) + fabs(m[1]));
    imaginary |= m[1] != 0;
  }
  return !rbamg_on_any_rank(halo->network, other) && rbamg_on_any_rank(halo->network, imaginary);
}

bool rbamg_needs_block_scaling(const rbamg_propagator *T, const rbamg_nodes *nodes) {
  const double acceptable_misfit = 0.25;
  const rbamg_halo *halo = &T->A->columns;
  if (!rbamg_propagator_has_diagonal(T) || are_complex(halo, nodes)) {
    return true;
  }
  double misfit = 0;
  for (int i = 0; i < halo->layout.owned; i++) {
    const double of_block = nodes->inverse[(size_t)i * nodes->size + nodes->equation[i]];
    misfit += rbamg_smaller(fabs(1 - of_block / T->inverse_diagonal[i]), 1);
  }
  return rbamg_reduced(halo->network, RBAMG_SUM, misfit) >
         acceptable_misfit * (double)halo->layout.total;
}

typedef struct {
  const rbamg_sparse *matrix;
  const rbamg_nodes *nodes;
  bool transposed, like_only;
  rbamg_merge_room rooms[RBAMG_MOST_THREADS];
  double *products[RBAMG_MOST_THREADS]; /* for one node */
} block_product;

RBAMG_INLINE void write_rows(int size, const block_product *of, int first, int end, int thread,
                             rbamg_csr out) {
  const int *equation = of->like_only ? of->nodes->equation : NULL;
  double *product = of->products[thread];
  size_t next = 0;
  for (int node = first - first % size; node < end; node += size) {
    const rbamg_merged_rows rows =
        rbamg_merge_rows(&of->matrix->local, node, size, 1, of->rooms[thread]);
    rbamg_multiply_merged(size, rbamg_inverse_block(of->nodes, node), of->transposed, rows,
                          product);
    for (int r = node < first ? first - node : 0; r < size && node + r < end; r++) {
      for (size_t k = 0; k < rows.length; k++) {
        if ((!equation || equation[rows.column[k]] == r) && product[k * size + r] != 0) {
          out.column[next] = rows.column[k];
          out.value[next++] = product[k * size + r];
        }
      }
      out.start[node + r + 1] = next;
    }
  }
}

static bool write_scaled_rows(void *context, int first, int end, int thread,
                              const rbamg_row_store *store) {
  const block_product *of = context;
  RBAMG_WITH_NODE_SIZE(of->nodes->size, write_rows, of, first, end, thread,
                       rbamg_csr_of_store(store));
  return true;
}

/* Local. */
static bool multiply_by_blocks(rbamg_pool *pool, block_product *of, rbamg_csr *product) {
  const rbamg_csr *in = &of->matrix->local;
  const int size = of->nodes->size;
  const int longest = rbamg_csr_longest_row(in);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  for (int thread = 0; thread < rbamg_threads_for(in->rows); thread++) {
    of->rooms[thread] = rbamg_merge_room_for(&scratch, &of->matrix->columns, size, longest, 1);
    of->products[thread] = RBAMG_RESERVE(&scratch, double, of->rooms[thread].most_columns *size, 0);
  }
  const size_t most = rbamg_csr_entries(in) * (of->like_only ? 1 : size);
  return rbamg_pool_close_after(
      &scratch, rbamg_build_csr(pool, in->rows, most, most / size, write_scaled_rows, of, product));
}

bool rbamg_scale_like_couplings(rbamg_pool *pool, const rbamg_sparse *A, const rbamg_nodes *nodes,
                                rbamg_csr *like) {
  return multiply_by_blocks(pool, &(block_product){A, nodes, .like_only = true}, like);
}

/* The blocks are at hand where the rows of R's transpose are. */
bool rbamg_restrict_scaled_rows(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_layout *coarse,
                                const rbamg_nodes *nodes, rbamg_sparse *product) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse Z;
  rbamg_sparse scaled = {0};
  if (rbamg_sparse_transpose(&scratch, R, coarse, NULL, &Z)) {
    scaled.columns = Z.columns;
    multiply_by_blocks(&scratch, &(block_product){&Z, nodes, .transposed = true}, &scaled.local);
  }
  return rbamg_pool_close_after(
      &scratch, rbamg_agree(pool) &&
                    rbamg_sparse_transpose(pool, &scaled, &R->columns.layout, NULL, product));
}
