#include "core/flow.h"

#include "core/product.h"

typedef struct {
  const rbamg_propagator *T;
  const rbamg_splitting *splitting;
  const rbamg_flow_settings *settings;
  int *coarse_index; /* of own rows and ghosts, as a column of `columns`; -1 at fine points */
  rbamg_halo columns;
} flow;

/* Collective. */
static bool number_coarse_points(rbamg_pool *scratch, flow *work) {
  const rbamg_halo *halo = &work->T->A->columns;
  const rbamg_layout *coarse = &work->splitting->coarse_layout;
  const signed char *kind = work->splitting->kind;
  const int rows = halo->layout.owned;
  int *index = work->coarse_index = RBAMG_NEW(scratch, int, rbamg_halo_size(halo));
  int64_t *ids = RBAMG_NEW(scratch, int64_t, halo->plan ? rbamg_halo_size(halo) : 0);
  int *found = RBAMG_NEW(scratch, int, halo->ghosts);
  if (!rbamg_agree(scratch)) {
    return false;
  }
  for (int i = 0, next = 0; i < rows; i++) {
    index[i] = kind[i] == RBAMG_COARSE ? next : -1;
    next += kind[i] == RBAMG_COARSE;
  }
  for (int k = 0; k < halo->sends; k++) {
    const int i = halo->sent[k];
    ids[i] = index[i] < 0 ? -1 : coarse->first + index[i];
  }
  rbamg_halo_update(halo, ids, sizeof *ids);
  int count = 0;
  for (int j = rows; j < rows + halo->ghosts; j++) {
    index[j] = ids[j] < 0 ? -1 : count;
    if (ids[j] >= 0) {
      ids[count++] = ids[j];
    }
  }
  work->columns = (rbamg_halo){.layout = *coarse};
  if (rbamg_halo_include(scratch, &work->columns, count, ids, found)) {
    for (int j = rows; j < rows + halo->ghosts; j++) {
      index[j] = index[j] < 0 ? -1 : found[index[j]];
    }
  }
  return rbamg_agree(scratch);
}

static size_t inject(rbamg_csr P, size_t next, int coarse_index) {
  P.column[next] = coarse_index;
  P.value[next] = 1;
  return next + 1;
}

static void tentative_weights(rbamg_pool *pool, const flow *work, rbamg_csr *result) {
  const rbamg_csr A = work->T->A->local;
  const double *inverse_diagonal = work->T->inverse_diagonal;
  const int *coarse_index = work->coarse_index;
  const double threshold = work->settings->truncation.threshold;
  if (!rbamg_csr_allocate_up_to(pool, A.rows, rbamg_csr_entries(&A) + A.rows, 2 * (size_t)A.rows,
                                result)) {
    return;
  }
  const rbamg_csr P = *result;
  size_t next = 0;
  for (int i = 0; i < A.rows; i++) {
    if (coarse_index[i] >= 0) {
      next = inject(P, next, coarse_index[i]);
    } else {
      const rbamg_row row = rbamg_row_of(&A, i);
      const int count = rbamg_tentative_row(row, inverse_diagonal[i], coarse_index, threshold,
                                            rbamg_flow_target(row, inverse_diagonal[i]),
                                            P.column + next, P.value + next);
      rbamg_sort_row(count, P.column + next, P.value + next);
      next += count;
    }
    P.start[i + 1] = next;
  }
}

static void flow_rows(rbamg_pool *pool, const flow *work, const rbamg_overlap before,
                      rbamg_accumulator sums, rbamg_csr *P) {
  const rbamg_csr A = work->T->A->local;
  const rbamg_flow_settings settings = *work->settings;
  size_t capacity = 2 * rbamg_csr_entries(&before.own);
  if (!rbamg_csr_allocate_up_to(pool, A.rows, capacity, capacity / 2, P)) {
    return;
  }
  size_t next = 0;
  for (int i = 0; i < A.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    const double inverse_diagonal = work->T->inverse_diagonal[i];
    const bool is_coarse = work->coarse_index[i] >= 0;
    const int touched =
        is_coarse ? 1 : rbamg_flow_row(row, i, inverse_diagonal, settings.step_size, &before, sums);
    if (!rbamg_csr_reserve(pool, P, &capacity, next + touched)) {
      return;
    }
    if (is_coarse) {
      next = inject(*P, next, work->coarse_index[i]);
    } else {
      int *column = P->column + next;
      double *weight = P->value + next;
      rbamg_drain(sums, touched, column, weight);
      const int count = rbamg_truncate_row(touched, column, weight, settings.truncation,
                                           rbamg_flow_target(row, inverse_diagonal));
      rbamg_sort_row(count, column, weight);
      next += count;
    }
    P->start[i + 1] = next;
  }
}

/* Collective. Replaces P, and extends the columns by those that the ghosts' rows bring. */
static bool flow_step(rbamg_pool *pool, rbamg_pool *scratch, flow *work, rbamg_csr *P) {
  rbamg_sparse before = {*P, work->columns};
  rbamg_overlap rows;
  if (!rbamg_sparse_overlap(scratch, &before, &work->T->A->columns, &rows, &work->columns)) {
    return false;
  }
  rbamg_pool step = rbamg_pool_open(pool->context);
  const rbamg_accumulator sums = rbamg_accumulator_for(&step, &work->columns);
  if (rbamg_sound(pool)) {
    flow_rows(pool, work, rows, sums, P);
  }
  rbamg_pool_close(&step);
  rbamg_csr_release(pool, &before.local);
  rbamg_csr_release(scratch, &rows.ghost);
  return rbamg_agree(pool);
}

static bool run_flow(rbamg_pool *pool, rbamg_pool *scratch, flow *work, const rbamg_layout *coarse,
                     rbamg_sparse *P) {
  if (!number_coarse_points(scratch, work)) {
    return false;
  }
  tentative_weights(pool, work, &P->local);
  bool sound = rbamg_agree(pool);
  for (int step = 0; sound && step < work->settings->steps; step++) {
    sound = flow_step(pool, scratch, work, &P->local);
  }
  return sound && rbamg_sparse_complete(pool, &work->columns, coarse, P);
}

bool rbamg_flow(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_splitting *splitting,
                const rbamg_flow_settings *settings, const rbamg_layout *coarse, rbamg_sparse *P) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  flow work = {.T = T, .splitting = splitting, .settings = settings};
  return rbamg_pool_close_after(&scratch, run_flow(pool, &scratch, &work, coarse, P));
}
