#include "core/nodes.h"

#include "core/exchange.h"
#include "core/product.h"
#include "kernels/block.h"
#include "kernels/flow.h"

static void invert_entries(const rbamg_propagator *T, int first, rbamg_nodes *nodes) {
  const int size = nodes->size;
  double *inverse = nodes->inverse + (size_t)first * size;
  for (int r = 0; r < size; r++) {
    for (int c = 0; c < size; c++) {
      inverse[r * size + c] = r == c ? T->inverse_diagonal[first + r] : 0;
    }
    if (T->inverse_diagonal[first + r] == 0 && nodes->first_singular_row < 0) {
      nodes->first_singular_row = first + r;
    }
  }
}

int *rbamg_equations_of(rbamg_pool *pool, const rbamg_halo *halo, int size) {
  int *equation = RBAMG_NEW(pool, int, rbamg_halo_size(halo));
  for (int j = 0; equation && j < rbamg_halo_size(halo); j++) {
    equation[j] = (int)(rbamg_halo_id(halo, j) % size);
  }
  return equation;
}

bool rbamg_nodes_create(rbamg_pool *pool, const rbamg_propagator *T, int size, rbamg_nodes *nodes) {
  const rbamg_csr *A = &T->A->local;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  *nodes = (rbamg_nodes){size, RBAMG_NEW(pool, double, (size_t)A->rows *size), -1,
                         rbamg_equations_of(pool, &T->A->columns, size), NULL};
  double *block = RBAMG_NEW(&scratch, double, (size_t)size *size);
  double *work = RBAMG_NEW(&scratch, double, size);
  if (A->rows % size != 0) {
    rbamg_raise(pool, RBAMG_FAULT_MATRIX,
                "a rank has %d rows, which is no multiple of \"number of equations\" (%d)", A->rows,
                size);
  }
  for (int first = 0; rbamg_sound(pool) && first < A->rows; first += size) {
    rbamg_diagonal_block(A, first, size, block);
    if (!rbamg_invert_block(size, block, nodes->inverse + (size_t)first * size, work)) {
      invert_entries(T, first, nodes);
    }
  }
  return rbamg_pool_close_after(&scratch, rbamg_agree(pool));
}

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
  if (rbamg_on_any_rank(halo->network, T->first_singular_row >= 0) || are_complex(halo, nodes)) {
    return true;
  }
  double misfit = 0;
  for (int i = 0; i < halo->layout.owned; i++) {
    const double of_block = nodes->inverse[(size_t)i * nodes->size + i % nodes->size];
    misfit += rbamg_smaller(fabs(1 - of_block / T->inverse_diagonal[i]), 1);
  }
  return rbamg_reduced(halo->network, RBAMG_SUM, misfit) >
         acceptable_misfit * (double)halo->layout.total;
}

int rbamg_scaled_row(const rbamg_csr *matrix, const rbamg_nodes *nodes, int i, bool transposed,
                     rbamg_accumulator sums) {
  const int size = nodes->size;
  const int r = i % size;
  const double *inverse = rbamg_inverse_block(nodes, i - r);
  int count = 0;
  for (int c = 0; c < size; c++) {
    const double factor = inverse[transposed ? c * size + r : r * size + c];
    if (factor != 0) {
      count = rbamg_accumulate(sums, count, factor, rbamg_row_of(matrix, i - r + c));
    }
  }
  return count;
}

typedef struct {
  const rbamg_csr *matrix;
  const rbamg_nodes *nodes;
  bool transposed;
} block_product;

static int add_scaled_row(const void *context, int i, rbamg_accumulator sums) {
  const block_product *of = context;
  return rbamg_scaled_row(of->matrix, of->nodes, i, of->transposed, sums);
}

/* Local. */
static bool multiply_by_blocks(rbamg_pool *pool, const rbamg_sparse *matrix,
                               const rbamg_nodes *nodes, bool transposed, rbamg_sparse *product) {
  const rbamg_csr *in = &matrix->local;
  product->columns = matrix->columns;
  return rbamg_collect_rows(pool, in->rows, rbamg_csr_entries(in), &matrix->columns, add_scaled_row,
                            &(block_product){in, nodes, transposed}, &product->local);
}

static void keep_like_couplings(rbamg_pool *pool, const rbamg_csr *A, const rbamg_nodes *nodes,
                                rbamg_csr *like) {
  const size_t entries = rbamg_csr_entries(A);
  const int *equation = nodes->equation;
  if (!rbamg_csr_allocate_up_to(pool, A->rows, entries, entries / nodes->size, like)) {
    return;
  }
  size_t next = 0;
  for (int i = 0; i < like->rows; i++) {
    const rbamg_row row = rbamg_row_of(A, i);
    for (int k = 0; k < row.length; k++) {
      like->column[next] = row.column[k];
      like->value[next] = row.value[k];
      next += equation[row.column[k]] == equation[i];
    }
    like->start[i + 1] = next;
  }
  rbamg_csr_resize(pool, like, next);
}

bool rbamg_like_couplings(rbamg_pool *pool, const rbamg_sparse *A, const rbamg_nodes *nodes,
                          bool scaled, rbamg_sparse *like, bool *exchanges) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse source = *A;
  like->columns = A->columns;
  if (!scaled || multiply_by_blocks(&scratch, A, nodes, false, &source)) {
    keep_like_couplings(pool, &source.local, nodes, &like->local);
  }
  *exchanges = rbamg_allow_for_exchange(pool, &source, nodes, scaled, &like->local);
  return rbamg_pool_close_after(&scratch, rbamg_agree(pool));
}

/* Collective. The halo of the nodes, and the node in it of each index of the rows' halo. */
static bool connect_nodes(rbamg_pool *scratch, const rbamg_halo *rows, int size, rbamg_halo *nodes,
                          int **node_of) {
  const int owned = rows->layout.owned;
  int64_t *ids = RBAMG_NEW(scratch, int64_t, rows->ghosts);
  *node_of = RBAMG_NEW(scratch, int, rbamg_halo_size(rows));
  if (!rbamg_layout_create(scratch, owned / size, &nodes->layout)) {
    return false;
  }
  for (int i = 0; i < owned; i++) {
    (*node_of)[i] = i / size;
  }
  for (int g = 0; g < rows->ghosts; g++) {
    ids[g] = rows->ghost_ids[g] / size;
  }
  rbamg_halo_include(scratch, nodes, rows->ghosts, ids, *node_of + owned);
  return rbamg_halo_connect(scratch, nodes);
}

static bool has_weights(const rbamg_propagator *like, int i) {
  const rbamg_row row = rbamg_row_of(&like->A->local, i);
  return rbamg_flow_target(row, like->inverse_diagonal[i]) > RBAMG_DOMINANT_ROW;
}

/* Collective. I - T for the nodes. An equation that will get no weights, such as a high mode of DG,
 * is left out: its entries would cancel those of the others. */
static bool condense(rbamg_pool *scratch, const rbamg_propagator *like, int size,
                     rbamg_sparse *nodal) {
  const rbamg_csr *in = &like->A->local;
  int *node_of = NULL;
  if (!connect_nodes(scratch, &like->A->columns, size, &nodal->columns, &node_of)) {
    return false;
  }
  rbamg_csr *out = &nodal->local;
  const size_t entries = rbamg_csr_entries(in);
  /* One past the place of a column's latest entry. */
  size_t *after = RBAMG_NEW_ZEROED(scratch, size_t, rbamg_halo_size(&nodal->columns));
  bool *weighted = RBAMG_NEW(scratch, bool, size);
  rbamg_csr_allocate_up_to(scratch, in->rows / size, entries + in->rows, entries / size, out);
  size_t next = 0;
  for (int node = 0; rbamg_sound(scratch) && node < out->rows; node++) {
    out->column[next] = node;
    after[node] = ++next;
    out->value[out->start[node]] = 0;
    bool any_has_weights = false;
    for (int i = node * size; i < (node + 1) * size; i++) {
      weighted[i % size] = has_weights(like, i);
      any_has_weights |= weighted[i % size];
    }
    for (int i = node * size; i < (node + 1) * size; i++) {
      if (any_has_weights && !weighted[i % size]) {
        continue;
      }
      const rbamg_row row = rbamg_row_of(in, i);
      const double factor = like->inverse_diagonal[i] / size;
      for (int k = 0; k < row.length; k++) {
        const int j = node_of[row.column[k]];
        if (after[j] <= out->start[node]) {
          out->column[next] = j;
          out->value[next] = 0;
          after[j] = ++next;
        }
        out->value[after[j] - 1] += factor * row.value[k];
      }
    }
    out->value[out->start[node]] = 1;
    out->start[node + 1] = next;
    rbamg_sort_row((int)(next - out->start[node]), out->column + out->start[node],
                   out->value + out->start[node]);
  }
  return rbamg_agree(scratch);
}

static const bool *wholly_flagged(rbamg_pool *pool, int rows, int size, const bool *flags) {
  bool *of_nodes = flags ? RBAMG_NEW(pool, bool, rows / size) : NULL;
  for (int i = 0; of_nodes && i < rows; i++) {
    of_nodes[i / size] = flags[i] && (i % size == 0 || of_nodes[i / size]);
  }
  return of_nodes;
}

bool rbamg_split_nodes(rbamg_pool *pool, const rbamg_propagator *like, int size,
                       const rbamg_splitting_settings *settings, rbamg_splitting *splitting) {
  const int rows = like->A->local.rows;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  signed char *is_coarse = RBAMG_NEW(&scratch, signed char, rows);
  rbamg_splitting_settings for_nodes = *settings;
  for_nodes.left_out = wholly_flagged(&scratch, rows, size, settings->left_out);
  rbamg_sparse nodal = {0};
  rbamg_propagator T;
  rbamg_splitting of_nodes;
  if (!condense(&scratch, like, size, &nodal) || !rbamg_propagator_create(&scratch, &nodal, &T)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  T.guarded = like->guarded;
  T.stretch_mark = like->stretch_mark;
  if (!rbamg_split(&scratch, &T, &for_nodes, &of_nodes)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int i = 0; i < rows; i++) {
    is_coarse[i] = of_nodes.kind[i / size];
  }
  return rbamg_pool_close_after(
      &scratch, rbamg_splitting_from_flags(pool, &like->A->columns, is_coarse, splitting));
}

/* The blocks are at hand where the rows of R's transpose are. */
bool rbamg_restrict_scaled_rows(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_layout *coarse,
                                const rbamg_nodes *nodes, rbamg_sparse *product) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse Z;
  rbamg_sparse scaled = {0};
  if (rbamg_sparse_transpose(&scratch, R, coarse, NULL, &Z)) {
    multiply_by_blocks(&scratch, &Z, nodes, true, &scaled);
  }
  return rbamg_pool_close_after(
      &scratch, rbamg_agree(pool) &&
                    rbamg_sparse_transpose(pool, &scaled, &R->columns.layout, NULL, product));
}
