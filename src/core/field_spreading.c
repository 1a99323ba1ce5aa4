#include "core/field_spreading.h"

enum { MOST = RBAMG_MOST_FIELDS, ROUNDS = 8, SWEEPS = 4 };

/* Of T, over the row's own field. */
#define LEAST_OWN_SUM 0.7

/* Of an indicator. */
#define LEAST_CLAIM 0.2F

/* Of T_ij over T_ji. */
#define MOST_LOPSIDED 30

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

/* Couplings that are not returned in kind, as between velocity and pressure, depend on units and
 * would make the sweeps diverge. A ghost's row is not at hand to tell. */
static void weigh_row(const spreading *of, int i) {
  const rbamg_csr *A = &of->T->A->local;
  for (size_t k = A->start[i]; k < A->start[i + 1]; k++) {
    const int j = A->column[k];
    const double entry = -of->T->inverse_diagonal[i] * A->value[k];
    const double back = j < A->rows       ? rbamg_propagator_entry(of->T, j, i)
                        : fabs(entry) < 1 ? entry
                                          : 0;
    const bool returned = j != i && entry * back > 0 && fabs(entry) < MOST_LOPSIDED * fabs(back);
    of->weight[k] = returned ? (float)entry : 0;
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

/* Returns whether the row's field has changed. */
static bool choose_field(const spreading *of, int i) {
  const signed char before = of->field[i];
  float claim = LEAST_CLAIM;
  int best = RBAMG_NO_FIELD;
  for (int c = 0; c < MOST; c++) {
    if (of->value[i].of[c] > claim) {
      claim = of->value[i].of[c];
      best = c;
    }
  }
  /* Convection may leave a row no weights. */
  if (best != RBAMG_NO_FIELD || before == RBAMG_NO_FIELD ||
      rbamg_sum_by_field(&of->T->A->local, i, of->field).sum[before] < LEAST_CLAIM) {
    of->field[i] = (signed char)best;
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
  }
  for (int round = 0; round < ROUNDS && run_round(&of); round++) {
  }
  return rbamg_pool_close_after(&scratch, true);
}
