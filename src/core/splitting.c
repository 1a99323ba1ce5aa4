#include "core/splitting.h"

#include "core/greedy_splitting.h"
#include "core/loops/strength_loops.h"
#include "core/slow_points.h"

#include <string.h>

typedef struct {
  rbamg_pool *scratch;
  const rbamg_propagator *T;
  const rbamg_halo *halo;
  rbamg_graph strong;    /* of own rows */
  rbamg_graph influence; /* on own rows, of own rows and ghosts */
  signed char *kind;
  int *open; /* room to list the undecided points */
  double *priority;
  double *outranked;
} splitter;

static bool find_strong(splitter *work, rbamg_strength strength, const bool *left_out) {
  const rbamg_graph strong = work->strong;
  signed char *restrict kind = work->kind;
  if (!rbamg_find_strong(work->scratch, work->T, strength, left_out, &strong)) {
    return false;
  }
  for (int i = 0; i < strong.rows; i++) {
    /* Relaxation alone settles a point that depends on no other. */
    kind[i] = rbamg_degree(&strong, i) > 0 ? RBAMG_UNDECIDED : RBAMG_FINE;
  }
  return true;
}

/* Transposes the strong graph, unless that is done. */
static bool find_influence(splitter *work) {
  const rbamg_graph strong = work->strong;
  const int size = rbamg_halo_size(work->halo);
  if (work->influence.start) {
    return true;
  }
  work->influence = (rbamg_graph){size, RBAMG_NEW(work->scratch, uint32_t, (size_t)size + 2),
                                  RBAMG_NEW(work->scratch, int, strong.start[strong.rows])};
  if (!rbamg_sound(work->scratch)) {
    return false;
  }
  uint32_t *restrict start = work->influence.start;
  int *restrict column = work->influence.column;
  /* Counts go two places up, so that the cursors below end as the starts of the next rows. */
  memset(start, 0, ((size_t)work->influence.rows + 2) * sizeof *start);
  for (uint32_t k = 0, end = strong.start[strong.rows]; k < end; k++) {
    start[strong.column[k] + 2]++;
  }
  for (int j = 1; j < work->influence.rows; j++) {
    start[j + 1] += start[j];
  }
  for (int i = 0; i < strong.rows; i++) {
    for (uint32_t k = strong.start[i], end = strong.start[i + 1]; k < end; k++) {
      column[start[strong.column[k] + 1]++] = i;
    }
  }
  return true;
}

/* Makes the open points fine that depend on a coarse one, and keeps those still undecided. */
static int settle_covered(splitter *work, int count) {
  int *points = work->open;
  signed char *kind = work->kind;
  rbamg_halo_update(work->halo, kind, sizeof *kind);
  for (int k = 0; k < count && points[k] < work->strong.rows; k++) {
    const int i = points[k];
    if (kind[i] == RBAMG_UNDECIDED && rbamg_depends_on_coarse(&work->strong, i, kind)) {
      kind[i] = RBAMG_FINE;
    }
  }
  return rbamg_keep_undecided(work->halo, kind, points, count);
}

static bool rank_by_influence(splitter *work) {
  find_influence(work);
  if (!work->priority) {
    work->priority = RBAMG_NEW(work->scratch, double, rbamg_halo_size(work->halo));
    work->outranked = RBAMG_NEW_ZEROED(work->scratch, double, rbamg_halo_size(work->halo));
  }
  if (!rbamg_agree(work->scratch)) {
    return false;
  }
  for (int i = 0; i < work->influence.rows; i++) {
    work->priority[i] = rbamg_degree(&work->influence, i);
  }
  rbamg_halo_accumulate(work->halo, work->priority);
  for (int i = 0; i < work->strong.rows; i++) {
    work->priority[i] += rbamg_random_of(work->halo->layout.first + i);
  }
  rbamg_halo_update(work->halo, work->priority, sizeof(double));
  return true;
}

/* Makes each undecided point coarse that no undecided neighbour outranks. The list, in rising
 * order, has at least the undecided ones, with ghosts. */
static void choose_leaders(splitter *work, const int *points, int count) {
  const int rows = work->strong.rows;
  signed char *kind = work->kind;
  for (int k = 0; k < count; k++) {
    const int i = points[k];
    work->outranked[i] = kind[i] == RBAMG_UNDECIDED &&
                         (rbamg_is_outranked(&work->influence, i, kind, work->priority) ||
                          (i < rows && rbamg_is_outranked(&work->strong, i, kind, work->priority)));
  }
  rbamg_halo_accumulate(work->halo, work->outranked);
  for (int k = 0; k < count && points[k] < rows; k++) {
    if (kind[points[k]] == RBAMG_UNDECIDED && work->outranked[points[k]] == 0) {
      kind[points[k]] = RBAMG_COARSE;
    }
  }
}

static bool complete_by_independent_sets(splitter *work) {
  int count = 0;
  for (int i = 0; i < rbamg_halo_size(work->halo); i++) {
    work->open[count] = i;
    count += work->kind[i] == RBAMG_UNDECIDED;
  }
  for (int round = 0;; round++) {
    count = settle_covered(work, count);
    if (!rbamg_on_any_rank(work->halo->network, count > 0)) {
      return true;
    }
    if (round == 0 && !rank_by_influence(work)) {
      return false;
    }
    choose_leaders(work, work->open, count);
  }
}

/* Promotes independent sets of the fine points at which compatible relaxation is slow, until none
 * is left. Each promotion relieves its neighbours. */
static bool promote(splitter *work, double bound) {
  rbamg_slow_points slow;
  if (!rbamg_find_slow_points(work->scratch, work->T, &work->strong, bound, work->kind, &slow)) {
    return false;
  }
  for (int round = 0; rbamg_any_slow_point(&slow); round++) {
    if (round == 0 && !rank_by_influence(work)) {
      return false;
    }
    choose_leaders(work, slow.waiting, slow.count);
    rbamg_relieve_slow_points(&slow);
  }
  return true;
}

static void start_on_this_rank(splitter *work, rbamg_splitting_method method) {
  memset(work->kind + work->strong.rows, RBAMG_UNDECIDED, work->halo->ghosts);
  if (method != RBAMG_GREEDY) {
    return;
  }
  if (rbamg_is_uniform_stencil(&work->strong)) {
    rbamg_split_in_order(&work->strong, work->kind);
  } else if (find_influence(work)) {
    rbamg_split_greedily(work->scratch, &work->strong, &work->influence, work->influence.rows,
                         work->kind);
  }
}

static rbamg_strength strength_for(const rbamg_propagator *T,
                                   const rbamg_splitting_settings *settings) {
  /* As in a mass matrix of high order, no row would get weights to speak of. */
  if (settings->reversible && T->largest_target <= RBAMG_DOMINANT_ROW) {
    return rbamg_strength_of(INFINITY, 0, false);
  }
  rbamg_strength strength =
      rbamg_strength_of(settings->strength_threshold, T->stretch_mark, T->guarded);
  /* A long row spreads its weight over so many entries that few of them are strong. Coarsening then
   * slows down, and each level is denser than the last. */
  if (settings->halves_threshold_if_dense &&
      rbamg_has_more_entries_a_row(T->A, RBAMG_FULL_STENCIL)) {
    strength.share /= 2;
  }
  return strength;
}

/* Collective. 0 if no row can exceed it. */
static double promotion_bound_for(const rbamg_propagator *T,
                                  const rbamg_splitting_settings *settings) {
  double bound = settings->promotion_bound;
  if (settings->highest_bound > bound && T->largest_coupling > bound) {
    const double length = rbamg_sparse_entries(T->A) / (double)T->A->columns.layout.total;
    bound = rbamg_bound_for_length(bound, settings->highest_bound, length);
  }
  return T->largest_coupling > bound ? bound : 0;
}

static bool choose_kinds(splitter *work, const rbamg_splitting_settings *settings) {
  rbamg_pool *scratch = work->scratch;
  const int rows = work->halo->layout.owned;
  const int size = rbamg_halo_size(work->halo);
  const size_t entries = rbamg_csr_entries(&work->T->A->local);
  if (entries >= UINT32_MAX) {
    rbamg_raise(scratch, RBAMG_FAULT_SETUP,
                "a rank holds %zu matrix entries, and the limit is 2^32 - 2: use more ranks",
                entries);
  }
  work->strong = (rbamg_graph){rows, RBAMG_NEW(scratch, uint32_t, (size_t)rows + 1),
                               RBAMG_RESERVE(scratch, int, entries + 1, entries * 3 / 4)};
  work->kind = RBAMG_NEW(scratch, signed char, size);
  work->open = RBAMG_RESERVE(scratch, int, size, 0);
  const rbamg_strength strength = strength_for(work->T, settings);
  if (rbamg_sound(scratch) && find_strong(work, strength, settings->left_out)) {
    start_on_this_rank(work, settings->method);
  }
  if (!rbamg_agree(scratch)) {
    return false;
  }
  const double bound = promotion_bound_for(work->T, settings);
  return complete_by_independent_sets(work) && (bound == 0 || promote(work, bound));
}

bool rbamg_split(rbamg_pool *pool, const rbamg_propagator *T,
                 const rbamg_splitting_settings *settings, rbamg_splitting *splitting) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  splitter work = {.scratch = &scratch, .T = T, .halo = &T->A->columns};
  return rbamg_pool_close_after(
      &scratch, choose_kinds(&work, settings) &&
                    rbamg_splitting_from_flags(pool, work.halo, work.kind, splitting));
}

int rbamg_keep_undecided(const rbamg_halo *halo, signed char *kind, int *points, int count) {
  rbamg_halo_update(halo, kind, sizeof *kind);
  int kept = 0;
  for (int k = 0; k < count; k++) {
    const int i = points[kept] = points[k];
    kept += kind[i] == RBAMG_UNDECIDED;
  }
  return kept;
}

bool rbamg_splitting_from_flags(rbamg_pool *pool, const rbamg_halo *halo,
                                const signed char *is_coarse, rbamg_splitting *splitting) {
  const int rows = halo->layout.owned;
  signed char *kind = RBAMG_NEW(pool, signed char, rbamg_halo_size(halo));
  int *order = RBAMG_NEW(pool, int, rows);
  if (!rbamg_agree(pool)) {
    return false;
  }
  int coarse = 0;
  for (int i = 0; i < rows; i++) {
    kind[i] = is_coarse[i] ? RBAMG_COARSE : RBAMG_FINE;
    coarse += is_coarse[i] != 0;
  }
  for (int i = 0, placed = 0; i < rows; i++) {
    order[is_coarse[i] ? placed : coarse + i - placed] = i;
    placed += is_coarse[i] != 0;
  }
  rbamg_halo_update(halo, kind, sizeof *kind);
  *splitting = (rbamg_splitting){.kind = kind, .coarse = coarse, .order = order};
  return rbamg_layout_create(pool, coarse, &splitting->coarse_layout);
}
