#include "core/like_couplings.h"

#include "core/block_scaling.h"
#include "core/exchange.h"
#include "core/row_builder.h"

typedef struct {
  const rbamg_csr *A;
  const int *equation;
} like_filter;

static bool write_like_rows(void *context, int first, int end, int thread,
                            const rbamg_row_store *store) {
  (void)thread;
  const rbamg_csr A = *((const like_filter *)context)->A;
  const int *equation = ((const like_filter *)context)->equation;
  const rbamg_csr out = rbamg_csr_of_store(store);
  size_t next = 0;
  for (int i = first; i < end; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    const int own = equation[i];
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      out.column[next] = j;
      out.value[next] = row.value[k];
      next += equation[j] == own;
    }
    out.start[i + 1] = next;
  }
  return true;
}

bool rbamg_filter_like_couplings(rbamg_pool *pool, const rbamg_csr *A, const int *equation,
                                 int size, rbamg_csr *like) {
  const size_t entries = rbamg_csr_entries(A);
  return rbamg_build_csr(pool, A->rows, entries, entries / size, write_like_rows,
                         &(like_filter){A, equation}, like);
}

bool rbamg_like_couplings(rbamg_pool *pool, const rbamg_sparse *A, const rbamg_nodes *nodes,
                          bool scaled, rbamg_sparse *like, bool *exchanges) {
  like->columns = A->columns;
  if (scaled ? rbamg_scale_like_couplings(pool, A, nodes, &like->local)
             : rbamg_filter_like_couplings(pool, &A->local, nodes->equation, nodes->size,
                                           &like->local)) {
    rbamg_csr_resize(pool, &like->local, rbamg_csr_entries(&like->local));
  }
  *exchanges = rbamg_allow_for_exchange(pool, A, nodes, scaled, &like->local);
  return rbamg_agree(pool);
}

bool rbamg_couplings_within_fields(rbamg_pool *pool, const rbamg_sparse *A,
                                   const signed char *field, int fields, rbamg_sparse *like) {
  const int columns = rbamg_halo_size(&A->columns);
  int *equation = RBAMG_NEW(pool, int, columns);
  for (int j = 0; equation && j < columns; j++) {
    equation[j] = +field[j];
  }
  like->columns = A->columns;
  if (equation && rbamg_filter_like_couplings(pool, &A->local, equation, fields, &like->local)) {
    rbamg_csr_resize(pool, &like->local, rbamg_csr_entries(&like->local));
  }
  rbamg_pool_release(pool, equation);
  return rbamg_agree(pool);
}
