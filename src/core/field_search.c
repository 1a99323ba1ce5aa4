#include "core/field_search.h"

#include "core/field_seeds.h"
#include "core/field_spreading.h"
#include "core/row_groups.h"

enum { FEWEST_MISPLACED = 4 };

/* Of the rows. */
#define LEAST_IN_FURTHER_FIELD 0.01

/* Of the sums of such a row of T. */
#define MOST_IN_OTHER_FIELDS 0.02

/* Seeds leave gaps. Those that elements of high order give by chance are not worth completing. */
#define MOST_UNBALANCED_IN_SEEDS 0.5

/* Collective. Many rows that no field reaches, and that cancel over all of them, are a field of
 * their own, as a pressure of lower degree is. */
static bool shows_further_field(const rbamg_fields *of) {
  const rbamg_sparse *A = of->T.A;
  double rows = 0;
  for (int i = 0; i < A->local.rows; i++) {
    if (of->field[i] == RBAMG_NO_FIELD && !of->T.decoupled[i]) {
      rows += rbamg_sum_by_field(&A->local, i, of->field).unbalanced < MOST_IN_OTHER_FIELDS;
    }
  }
  return rbamg_exceeds_per_row(A, rows, LEAST_IN_FURTHER_FIELD);
}

/* The field over which the row's T sums to nearest 1. */
static signed char likeliest_field(const rbamg_fields *of, int i) {
  const rbamg_field_sums sums = rbamg_sum_by_field(&of->T.A->local, i, of->field);
  int best = 0;
  for (int c = 1; c < of->count; c++) {
    best = fabs(sums.sum[c] - 1) < fabs(sums.sum[best] - 1) ? c : best;
  }
  return (signed char)best;
}

/* Collective. */
static bool complete_fields(rbamg_pool *pool, rbamg_fields *of) {
  const int rows = of->T.A->local.rows;
  if (!rbamg_spread_fields(pool, &of->T, of->by_ranges, of->field)) {
    return false;
  }
  if (shows_further_field(of)) {
    for (int i = 0; i < rows; i++) {
      of->field[i] = (signed char)(of->field[i] == RBAMG_NO_FIELD ? of->count : of->field[i]);
    }
    of->count++;
    if (!rbamg_spread_fields(pool, &of->T, of->by_ranges, of->field)) {
      return false;
    }
  }
  for (int i = 0; i < rows; i++) {
    if (of->field[i] == RBAMG_NO_FIELD) {
      of->field[i] = likeliest_field(of, i);
    }
  }
  return true;
}

/* Whether its T sums to too little or too much over its own field, and to enough over another. */
static bool is_misplaced(const rbamg_csr *A, int i, const signed char *field) {
  const double least_own = 0.05, most_own = 1.3, least_other = 0.35;
  const rbamg_field_sums sums = rbamg_sum_by_field(A, i, field);
  bool fits_another = false;
  for (int c = 0; c < RBAMG_MOST_FIELDS; c++) {
    fits_another |= c != field[i] && sums.sum[c] > least_other;
  }
  return fits_another && (sums.sum[field[i]] < least_own || sums.sum[field[i]] > most_own);
}

/* Collective. */
static double count_misplaced_rows(const rbamg_sparse *A, signed char *field) {
  double rows = 0;
  rbamg_halo_update(&A->columns, field, sizeof *field);
  for (int i = 0; i < A->local.rows; i++) {
    rows += is_misplaced(&A->local, i, field);
  }
  return rbamg_reduced(A->columns.network, RBAMG_SUM, rows);
}

/* Collective. The rows that are misplaced if the nodes are whole. */
static double doubt_whole_nodes(const rbamg_sparse *A, int size, signed char *field) {
  if (size > RBAMG_MOST_SEEDED_FIELDS || !rbamg_has_uneven_node(A, size)) {
    return 0;
  }
  for (int i = 0; i < A->local.rows; i++) {
    field[i] = (signed char)(i % size);
  }
  return count_misplaced_rows(A, field);
}

/* Collective. */
static bool search(rbamg_pool *pool, rbamg_listed_rows rows, rbamg_fields *found) {
  const rbamg_sparse *A = rows.A;
  found->count = rbamg_seed_fields(pool, rows, found->field, &found->by_ranges);
  if (found->count == 1 || !rbamg_fields_are_balanced(A, found->field, MOST_UNBALANCED_IN_SEEDS)) {
    found->count = 1;
    return rbamg_agree(pool);
  }
  if (!rbamg_propagator_create(pool, A, &found->T) || !complete_fields(pool, found)) {
    return false;
  }
  /* Setup will refuse a singular or broken row. */
  if (rbamg_on_any_rank(A->columns.network,
                        found->T.first_singular_row >= 0 || found->T.first_broken_row >= 0) ||
      !rbamg_fields_are_balanced(A, found->field, RBAMG_MOST_UNBALANCED)) {
    found->count = 1;
  }
  return true;
}

bool rbamg_find_fields(rbamg_pool *pool, const rbamg_sparse *A, rbamg_node_clues clues,
                       rbamg_fields *found) {
  *found = (rbamg_fields){.count = 1};
  if (!rbamg_may_have_fields(A)) {
    return true;
  }
  found->field = RBAMG_NEW(pool, signed char, rbamg_halo_size(&A->columns));
  if (!rbamg_agree(pool)) {
    return false;
  }
  const bool seem_whole = clues.apparent_size > 1;
  const double misplaced = seem_whole ? doubt_whole_nodes(A, clues.apparent_size, found->field) : 0;
  if (seem_whole && misplaced < FEWEST_MISPLACED) {
    return true;
  }
  if (!search(pool, (rbamg_listed_rows){A, clues.positions}, found)) {
    return false;
  }
  if (seem_whole && found->count > 1 && count_misplaced_rows(A, found->field) > misplaced / 2) {
    found->count = 1;
  }
  return true;
}

bool rbamg_fields_suit_translations(const rbamg_fields *fields) {
  return !fields->by_ranges ||
         !rbamg_fields_drive_each_other(&fields->T, fields->field, RBAMG_MOST_POINTWISE_DRIVE);
}
