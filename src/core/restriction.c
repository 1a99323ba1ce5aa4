#include "core/restriction.h"

#include "core/adjoint.h"
#include "core/asymmetry.h"
#include "core/row_builder.h"

#include <string.h>

static bool dual_flow(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_splitting *splitting,
                      const double *scale, const rbamg_flow_settings *settings,
                      const rbamg_layout *coarse, rbamg_sparse *Z) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse matrix;
  rbamg_propagator adjoint;
  return rbamg_pool_close_after(&scratch,
                                rbamg_adjoint(&scratch, T, splitting, scale, &matrix, &adjoint) &&
                                    rbamg_flow(pool, &adjoint, splitting, settings, coarse, Z));
}

typedef struct {
  const rbamg_propagator *T;
  const rbamg_splitting *splitting;
  const double *scale;
  const rbamg_csr *P;
  bool inexact[RBAMG_MOST_PARTS];
} reduction;

static void check_fine_rows(void *context, rbamg_part part) {
  reduction *work = context;
  const rbamg_csr A = work->T->A->local;
  const int *fine = work->splitting->order + work->splitting->coarse;
  const signed char *kind = work->splitting->kind;
  bool exact = true;
  for (int f = part.first; exact && f < part.end; f++) {
    const rbamg_row row = rbamg_row_of(&A, fine[f]);
    int coarse = 0;
    for (int k = 0; k < row.length; k++) {
      coarse += kind[row.column[k]] == RBAMG_COARSE;
    }
    exact = coarse + 1 == row.length && coarse == rbamg_row_of(work->P, fine[f]).length;
  }
  work->inexact[part.index] = !exact;
}

/* Collective. Whether each fine row has only coarse neighbours and P keeps them all, and each
 * coarse point stays on its rank. */
static bool reduces_exactly(reduction *work, const rbamg_layout *columns_of_P) {
  const rbamg_sparse *A = work->T->A;
  const rbamg_splitting *splitting = work->splitting;
  rbamg_for_parts(A->local.rows - splitting->coarse, check_fine_rows, work);
  const bool exact = columns_of_P->first == splitting->coarse_layout.first &&
                     columns_of_P->owned == splitting->coarse &&
                     !memchr(work->inexact, true, sizeof work->inexact);
  return !rbamg_on_any_rank(A->columns.network, !exact);
}

static bool write_ideal_rows(void *context, int first, int end, int thread,
                             const rbamg_row_store *store) {
  (void)thread;
  const reduction *work = context;
  const rbamg_propagator T = *work->T;
  const rbamg_csr A = T.A->local;
  const rbamg_splitting splitting = *work->splitting;
  const double *scale = work->scale;
  const rbamg_csr out = rbamg_csr_of_store(store);
  size_t next = 0;
  for (int c = first; c < end; c++) {
    const int i = splitting.order[c];
    const int length =
        rbamg_ideal_restriction_row(rbamg_row_of(&A, i), i, scale ? scale[i] : 1, splitting.kind,
                                    T.inverse_diagonal, out.column + next, out.value + next);
    rbamg_sort_row(length, out.column + next, out.value + next);
    next += length;
    out.start[c + 1] = next;
  }
  return true;
}

/* Collective. What the dual flow tends to, read straight from the coarse rows of A. */
static bool ideal_restriction(rbamg_pool *pool, reduction *work, rbamg_sparse *R) {
  const rbamg_sparse *A = work->T->A;
  const size_t entries = rbamg_csr_entries(&A->local);
  rbamg_build_csr(pool, work->splitting->coarse, entries, entries / 2, write_ideal_rows, work,
                  &R->local);
  return rbamg_sparse_complete(pool, &A->columns, &A->columns.layout, R);
}

bool rbamg_restriction(rbamg_pool *pool, const rbamg_propagator *T,
                       const rbamg_splitting *splitting, const rbamg_balance *balance,
                       const rbamg_flow_settings *settings, const rbamg_sparse *P,
                       rbamg_sparse *R) {
  reduction work = {T, splitting, balance->scale, &P->local, {false}};
  if (!balance->symmetric && reduces_exactly(&work, &P->columns.layout)) {
    return ideal_restriction(pool, &work, R);
  }
  bool mirrors_P = balance->symmetric || splitting->coarse_layout.total == 0;
  if (!mirrors_P && !rbamg_test_weak_asymmetry(pool, T, balance->scale, &mirrors_P)) {
    return false;
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse Z = *P;
  const bool sound = mirrors_P || dual_flow(&scratch, T, splitting, balance->scale, settings,
                                            &P->columns.layout, &Z);
  return rbamg_pool_close_after(
      &scratch,
      sound && rbamg_sparse_transpose(pool, &Z, &T->A->columns.layout, balance->scale, R));
}
