#include "core/field_spreading.h"

enum { MOST = RBAMG_MOST_FIELDS, ROUNDS = 8, SWEEPS = 4 };

/* Of T, over the row's own field. */
#define LEAST_OWN_SUM 0.7

/* Of an indicator. */
#define LEAST_CLAIM 0.2F

/* Of T within a field. */
#define LARGEST_LIKE_ENTRY 1.5

/* Ratios of T_ij and T_ji. */
#define LOPSIDED 30
#define SURELY_LOPSIDED 100

typedef struct {
  float of[MOST];
} indicators;

typedef struct {
  const rbamg_propagator *T;
  signed char *field;
  indicators *value; /* of own rows and ghosts */
  int doubtful, *row;
  float *weight; /* of the entries of the doubtful rows, in the places of those of A */
} spreading;

static bool is_in_doubt(const spreading *of, int i) {
  if (of->T->decoupled[i] || of->field[i] == RBAMG_NO_FIELD) {
    return !of->T->decoupled[i];
  }
  const rbamg_field_sums sums = rbamg_sum_by_field(&of->T->A->local, i, of->field);
  return sums.sum[of->field[i]] < LEAST_OWN_SUM || !rbamg_is_balanced(sums, RBAMG_MOST_UNBALANCED);
}

static void keep_rows_in_doubt(spreading *of) {
  int kept = 0;
  for (int k = 0; k < of->doubtful; k++) {
    of->row[kept] = of->row[k];
    kept += is_in_doubt(of, of->row[k]);
  }
  of->doubtful = kept;
}

/* T_ij and T_ji, which is 0 for a ghost. */
typedef struct {
  double entry, back, larger, smaller;
} pair;

static pair pair_at(const rbamg_propagator *T, int i, size_t k) {
  const int j = T->A->local.column[k];
  const double entry = j == i ? 0 : -T->inverse_diagonal[i] * T->A->local.value[k];
  const double back = j == i ? 0 : rbamg_propagator_entry(T, j, i);
  return (pair){entry, back, rbamg_larger(fabs(entry), fabs(back)),
                rbamg_smaller(fabs(entry), fabs(back))};
}

/* Couplings such as those of velocity and pressure depend on units, and would make the sweeps
 * diverge. Unlike units make them lopsided. Otherwise their signs must tell, though convection has
 * such signs too. */
static void weigh_row(const spreading *of, int i) {
  const size_t *start = of->T->A->local.start;
  bool unlike_units = false;
  for (size_t k = start[i]; k < start[i + 1]; k++) {
    const pair both = pair_at(of->T, i, k);
    unlike_units |= of->T->A->local.column[k] < of->T->A->local.rows &&
                    both.larger > LARGEST_LIKE_ENTRY &&
                    both.larger > SURELY_LOPSIDED * both.smaller;
    const bool returned =
        both.entry * both.back > 0 && fabs(both.entry) < LOPSIDED * fabs(both.back);
    of->weight[k] = returned ? (float)both.entry : 0;
  }
  for (size_t k = start[i]; unlike_units && k < start[i + 1]; k++) {
    const pair both = pair_at(of->T, i, k);
    const bool even = both.larger < rbamg_smaller(LARGEST_LIKE_ENTRY, LOPSIDED * both.smaller);
    of->weight[k] = even ? (float)both.entry : 0;
  }
}

/* A ghost's row is not at hand. Its entry counts if the earlier ones for own rows of its field do.
 * Without any, it counts if most others do, or if it is far smaller than those that do not. */
static void weigh_ghosts(const spreading *of, int i) {
  const double least_kept = 0.75, far_smaller = 0.03;
  const rbamg_csr *A = &of->T->A->local;
  double lead[MOST] = {0}, lead_of_all = 0, largest_dropped = 0;
  for (size_t k = A->start[i]; k < A->start[i + 1]; k++) {
    const int j = A->column[k], field = +of->field[j];
    const double entry = j == i ? 0 : -of->T->inverse_diagonal[i] * A->value[k];
    if (j < A->rows) {
      const bool kept = of->weight[k] != 0;
      const double vote = fabs(entry) * (kept - least_kept);
      largest_dropped = kept ? largest_dropped : rbamg_larger(largest_dropped, fabs(entry));
      lead_of_all += vote;
      if (field != RBAMG_NO_FIELD) {
        lead[field] += vote;
      }
    } else {
      const bool told = field != RBAMG_NO_FIELD && lead[field] != 0;
      const bool small = fabs(entry) < rbamg_smaller(1, far_smaller * largest_dropped);
      of->weight[k] = (told ? lead[field] > 0 : lead_of_all > 0 || small) ? (float)entry : 0;
    }
  }
}

static void show_field(const spreading *of, int i) {
  for (int c = 0; c < MOST; c++) {
    of->value[i].of[c] = c == of->field[i] ? 1.0F : 0.0F;
  }
}

static void relax_row(const spreading *of, int i) {
  const rbamg_csr *A = &of->T->A->local;
  indicators sum = {{0}};
  for (size_t k = A->start[i]; k < A->start[i + 1]; k++) {
    for (int c = 0; c < MOST; c++) {
      sum.of[c] += of->weight[k] * of->value[A->column[k]].of[c];
    }
  }
  for (int c = 0; c < MOST; c++) {
    of->value[i].of[c] = sum.of[c] > 1 ? 1 : sum.of[c] > 0 ? sum.of[c] : 0;
  }
}

/* Convection may leave a row no claims. Behind an inflow, only its column then shows its field. */
static bool is_tied_to_field(const spreading *of, int i) {
  const rbamg_csr *A = &of->T->A->local;
  double of_row = 0, of_column = 0;
  for (size_t k = A->start[i]; k < A->start[i + 1]; k++) {
    if (A->column[k] != i && of->field[A->column[k]] == of->field[i]) {
      const pair both = pair_at(of->T, i, k);
      of_row += both.entry;
      of_column += both.back;
    }
  }
  return rbamg_larger(of_row, of_column) > LEAST_CLAIM;
}

/* Returns whether the row's field has changed. */
static bool choose_field(const spreading *of, int i) {
  const signed char before = of->field[i];
  int best = 0;
  for (int c = 1; c < MOST; c++) {
    best = of->value[i].of[c] > of->value[i].of[best] ? c : best;
  }
  if (of->value[i].of[best] > LEAST_CLAIM) {
    of->field[i] = (signed char)best;
  } else if (before != RBAMG_NO_FIELD && !is_tied_to_field(of, i)) {
    of->field[i] = RBAMG_NO_FIELD;
  }
  show_field(of, i);
  return of->field[i] != before;
}

/* Collective. Returns whether any field has changed. */
static bool run_round(spreading *of) {
  const rbamg_halo *halo = &of->T->A->columns;
  for (int j = halo->layout.owned; j < rbamg_halo_size(halo); j++) {
    show_field(of, j);
  }
  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    for (int k = 0; k < of->doubtful; k++) {
      relax_row(of, of->row[k]);
    }
  }
  bool changed = false;
  for (int k = 0; k < of->doubtful; k++) {
    changed |= choose_field(of, of->row[k]);
  }
  rbamg_halo_update(halo, of->field, sizeof *of->field);
  keep_rows_in_doubt(of);
  return rbamg_on_any_rank(halo->network, changed);
}

bool rbamg_spread_fields(rbamg_pool *pool, const rbamg_propagator *T, bool trusted,
                         signed char *field) {
  const rbamg_sparse *A = T->A;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  spreading of = {.T = T,
                  .field = field,
                  .value = RBAMG_NEW(&scratch, indicators, rbamg_halo_size(&A->columns)),
                  .row = RBAMG_NEW(&scratch, int, A->local.rows),
                  .weight = RBAMG_RESERVE(&scratch, float, rbamg_csr_entries(&A->local), 0)};
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  rbamg_halo_update(&A->columns, field, sizeof *field);
  for (int i = 0; i < A->local.rows; i++) {
    of.row[of.doubtful] = i;
    of.doubtful += !trusted || field[i] == RBAMG_NO_FIELD;
    show_field(&of, i);
  }
  keep_rows_in_doubt(&of);
  for (int k = 0; k < of.doubtful; k++) {
    weigh_row(&of, of.row[k]);
    weigh_ghosts(&of, of.row[k]);
  }
  for (int round = 0; round < ROUNDS && run_round(&of); round++) {
  }
  return rbamg_pool_close_after(&scratch, true);
}
