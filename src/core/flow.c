#include "core/flow.h"

#include "core/locality.h"
#include "core/loops/flow_loops.h"
#include "core/product.h"

#include <string.h>

typedef struct {
  const rbamg_propagator *T;
  const rbamg_splitting *splitting;
  const rbamg_flow_settings *settings;
  int *coarse_index; /* of own rows and ghosts, as a column of `columns`; -1 at fine points */
  rbamg_halo columns;
  rbamg_flow_level level;
  bool scattered;
  const bool *wanted; /* or NULL, for all rows */
} flow;

/* Collective. A fault after the exchange is left to the next step. */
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
  return true;
}

static void flow_rows(rbamg_pool *pool, const flow *work, rbamg_flow_step *step, rbamg_csr *P) {
  enum { LONG_ROW = 8 };
  const int rows = work->level.A.rows;
  const size_t entries = rbamg_csr_entries(&step->before.own);
  rbamg_pool brief = rbamg_pool_open(pool->context);
  for (int thread = 0; thread < rbamg_threads_for(rows); thread++) {
    step->sums[thread] = rbamg_accumulator_for(&brief, &work->columns);
    step->neighbours[thread] = RBAMG_RESERVE(&brief, int, rbamg_halo_size(&work->T->A->columns), 0);
  }
  rbamg_build_csr(pool, rows, entries + LONG_ROW * (size_t)rows, entries, rbamg_write_flow_rows,
                  step, P);
  rbamg_pool_close(&brief);
}

/* Collective. Replaces P, and extends the columns by those that the ghosts' rows bring. A fault
 * after the exchange is left to the next step. */
static bool flow_step(rbamg_pool *pool, rbamg_pool *scratch, flow *work, const double *mass,
                      rbamg_csr *P) {
  const rbamg_halo *halo = &work->T->A->columns;
  rbamg_sparse before = {*P, work->columns};
  rbamg_flow_step step = {.level = &work->level, .mass = mass, .scattered = work->scattered};
  if (!rbamg_sparse_overlap(scratch, &before, halo, &step.before, &work->columns)) {
    return false;
  }
  flow_rows(pool, work, &step, P);

  rbamg_csr_release(pool, &before.local);
  rbamg_csr_release(scratch, &step.before.ghost);
  return true;
}

/* They stay tentative, as final rows that are sorted. */
static void settle_unwanted_rows(const flow *work, const rbamg_csr *P) {
  for (int i = 0; i < P->rows; i++) {
    if (!work->wanted[i] && work->level.facts.negligible[i] >= 0) {
      work->level.facts.negligible[i] = -1;
      rbamg_sort_row(rbamg_row_of(P, i).length, P->column + P->start[i], P->value + P->start[i]);
    }
  }
}

/* Collective. Sets *final if no row needs the flow. */
static bool start_flow(rbamg_pool *pool, rbamg_pool *scratch, flow *work, rbamg_csr *P,
                       bool *final) {
  const rbamg_csr A = work->T->A->local;
  const rbamg_halo *halo = &work->T->A->columns;
  const rbamg_row_facts facts = {RBAMG_NEW(scratch, double, rbamg_halo_size(halo)),
                                 RBAMG_NEW(scratch, double, rbamg_halo_size(halo)),
                                 RBAMG_NEW(scratch, double, A.rows)};
  work->level = (rbamg_flow_level){A,
                                   work->T->inverse_diagonal,
                                   work->coarse_index,
                                   facts,
                                   work->settings->truncation,
                                   work->T->row_sum,
                                   work->T->guarded,
                                   work->T->stretch_mark};
  for (int k = 0; rbamg_sound(pool) && k < halo->sends; k++) {
    facts.target[halo->sent[k]] = facts.reach[halo->sent[k]] = 0;
  }
  bool *read = work->wanted ? RBAMG_NEW(scratch, bool, rbamg_halo_size(halo)) : NULL;
  if (read) {
    rbamg_mark_read_rows(work->T->A, work->wanted, read);
  }
  rbamg_flow_start start = {.level = &work->level, .read = read};
  rbamg_build_csr(pool, A.rows, rbamg_csr_entries(&A) + A.rows, 2 * (size_t)A.rows,
                  rbamg_write_tentative_rows, &start, P);
  *final = !memchr(start.unfinished, true, sizeof start.unfinished);
  if (!rbamg_agree_and_test(pool, final)) {
    return false;
  }
  if (work->wanted) {
    settle_unwanted_rows(work, P);
  }
  rbamg_halo_update(halo, facts.target, sizeof(double));
  rbamg_halo_update(halo, facts.reach, sizeof(double));
  return true;
}

static bool run_flow(rbamg_pool *pool, rbamg_pool *scratch, flow *work, const rbamg_layout *coarse,
                     rbamg_sparse *P) {
  const int steps = work->settings->steps;
  bool final = false;
  bool sound =
      number_coarse_points(scratch, work) && start_flow(pool, scratch, work, &P->local, &final);
  if (sound && !final) {
    work->scattered = steps > 0 && rbamg_is_scattered(&work->level.A);
    sound = flow_step(pool, scratch, work, steps > 0 ? work->level.facts.target : NULL, &P->local);
  }
  for (int step = 1; sound && !final && step < steps; step++) {
    sound = flow_step(pool, scratch, work, work->level.facts.reach, &P->local);
  }
  return sound && rbamg_sparse_complete(pool, &work->columns, coarse, P);
}

/* Collective. */
static bool without_columns(rbamg_pool *pool, int rows, const rbamg_layout *coarse,
                            rbamg_sparse *P) {
  if (rbamg_csr_allocate(pool, rows, 0, &P->local)) {
    memset(P->local.start, 0, ((size_t)rows + 1) * sizeof *P->local.start);
  }
  return rbamg_sparse_complete(pool, &(rbamg_halo){.layout = *coarse}, coarse, P);
}

static bool make_prolongator(rbamg_pool *pool, flow work, const rbamg_layout *coarse,
                             rbamg_sparse *P) {
  if (coarse->total == 0) {
    return without_columns(pool, work.T->A->local.rows, coarse, P);
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, run_flow(pool, &scratch, &work, coarse, P));
}

bool rbamg_flow(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_splitting *splitting,
                const rbamg_flow_settings *settings, const rbamg_layout *coarse, rbamg_sparse *P) {
  return make_prolongator(pool, (flow){.T = T, .splitting = splitting, .settings = settings},
                          coarse, P);
}

bool rbamg_flow_in_part(rbamg_pool *pool, const rbamg_propagator *T,
                        const rbamg_splitting *splitting, const rbamg_flow_settings *settings,
                        const bool *wanted, rbamg_sparse *P) {
  /* Further steps read ever more rows. */
  const flow work = {.T = T,
                     .splitting = splitting,
                     .settings = settings,
                     .wanted = settings->steps <= 1 ? wanted : NULL};
  return make_prolongator(pool, work, &splitting->coarse_layout, P);
}
