#include "core/adjoint.h"

#include "core/reach.h"
#include "core/row_builder.h"
#include "kernels/flow.h"

#include <string.h>

typedef struct {
  double sum;
  double bound; /* first the most negative entry, then the size that an entry must exceed */
} column_facts;

typedef struct {
  const rbamg_propagator *T;
  const signed char *kind;
  const double *scale;
  const double *inverse_diagonal; /* of the adjoint */
  rbamg_reach reach;
  int ranges;
  column_facts *columns;
  double *row_sum;
} thinning;

static void survey_rows(const thinning *work, rbamg_part part, rbamg_part range) {
  const rbamg_csr A = work->T->A->local;
  column_facts *restrict columns = work->columns;
  for (int i = part.first; i < part.end; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    const double scale = work->scale ? work->scale[i] : 1;
    for (int k = 0; k < row.length; k++) {
      if (rbamg_part_holds(range, row.column[k])) {
        const double entry = scale * row.value[k];
        const column_facts before = columns[row.column[k]];
        columns[row.column[k]] =
            (column_facts){before.sum + entry, rbamg_smaller(before.bound, entry)};
      }
    }
  }
}

/* A column's largest entry may lie on another rank. Then the bound is too low, which is safe. */
static void survey_range(void *context, int index, int thread) {
  (void)thread;
  const thinning *work = context;
  const rbamg_sparse *A = work->T->A;
  const rbamg_part range = rbamg_part_of(rbamg_halo_size(&A->columns), work->ranges, index);
  column_facts *columns = work->columns;
  memset(columns + range.first, 0, (size_t)(range.end - range.first) * sizeof *columns);
  for (int p = 0; p < work->reach.parts; p++) {
    if (rbamg_reaches(&work->reach, p, range)) {
      survey_rows(work, rbamg_part_of(A->local.rows, work->reach.parts, p), range);
    }
  }
  /* Just below the flow's own bound, which decides the ties. */
  const double share = 0.99 * RBAMG_NEGLIGIBLE_SHARE;
  for (int j = range.first; j < range.end; j++) {
    const double negligible = work->inverse_diagonal[j] > 0 ? -share * columns[j].bound : 0;
    work->row_sum[j] = columns[j].sum;
    columns[j].bound = work->kind[j] == RBAMG_COARSE ? INFINITY : negligible;
  }
}

static bool write_kept_entries(void *context, int first, int end, int thread,
                               const rbamg_row_store *store) {
  (void)thread;
  const thinning work = *(const thinning *)context;
  const rbamg_csr A = work.T->A->local;
  const rbamg_csr out = rbamg_csr_of_store(store);
  size_t next = 0;
  for (int i = first; i < end; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    const double scale = work.scale ? work.scale[i] : 1;
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      const double entry = scale * row.value[k];
      out.column[next] = j;
      out.value[next] = entry;
      next += fabs(entry) > work.columns[j].bound;
    }
    out.start[i + 1] = next;
  }
  return true;
}

static bool thin_transpose(rbamg_pool *pool, rbamg_pool *scratch, thinning *work,
                           rbamg_sparse *matrix) {
  const rbamg_sparse *A = work->T->A;
  const size_t entries = rbamg_csr_entries(&A->local);
  const int size = rbamg_halo_size(&A->columns);
  rbamg_sparse kept = {.columns = A->columns};
  work->columns = RBAMG_NEW(scratch, column_facts, size);
  work->row_sum = RBAMG_NEW(pool, double, size);
  if (rbamg_sound(pool)) {
    work->reach = rbamg_reach_of(&A->local, size, 1);
    rbamg_for_each(work->ranges, work->ranges, survey_range, work);
    rbamg_build_csr(scratch, A->local.rows, entries + 1, entries / 3, write_kept_entries, work,
                    &kept.local);
  }
  rbamg_pool_release(scratch, work->columns);
  if (!rbamg_agree(pool)) {
    return false;
  }
  rbamg_halo_accumulate(&A->columns, work->row_sum);
  return rbamg_sparse_transpose(pool, &kept, &A->columns.layout, NULL, matrix);
}

bool rbamg_adjoint(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_splitting *splitting,
                   const double *scale, rbamg_sparse *matrix, rbamg_propagator *adjoint) {
  /* Shorter rows do not repay the two passes that thin them. */
  enum { FEWEST_ENTRIES = 12 };
  const rbamg_sparse *A = T->A;
  const int size = rbamg_halo_size(&A->columns);
  double *inverse_diagonal = RBAMG_NEW(pool, double, size);
  for (int i = 0; inverse_diagonal && i < size; i++) {
    inverse_diagonal[i] = T->decoupled[i] ? 0 : T->inverse_diagonal[i] / (scale ? scale[i] : 1);
  }
  *adjoint = (rbamg_propagator){.A = matrix,
                                .inverse_diagonal = inverse_diagonal,
                                .guarded = T->guarded,
                                .stretch_mark = T->stretch_mark};
  if (!rbamg_has_more_entries_a_row(A, FEWEST_ENTRIES)) {
    return rbamg_sparse_transpose(pool, A, &A->columns.layout, scale, matrix);
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  thinning work = {T, splitting->kind, scale, inverse_diagonal,
                   .ranges = rbamg_threads_for(A->local.rows)};
  const bool sound = thin_transpose(pool, &scratch, &work, matrix);
  adjoint->row_sum = work.row_sum;
  return rbamg_pool_close_after(&scratch, sound);
}
