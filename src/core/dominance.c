#include "core/dominance.h"

#include "core/column_sums.h"
#include "core/right_vector.h"
#include "core/threads.h"
#include "kernels/splitting.h"

/* The largest sums of |T| with which a row is judged with its signs. Promotion spares such a mass
 * row by default, and the iterations of a convective step grow with that sum. */
#define MOST_MASS_COUPLING 8
#define MOST_STEP_COUPLING 128

/* A Courant number of 1 to 4, depending on the elements. */
#define STRONG_OPPOSITION 2

/* Of the rows. The larger share spares steady problems. */
#define LEAST_SHARE 0.15
#define LEAST_SIGNED_SHARE 0.5

typedef struct {
  const rbamg_propagator *T;
  double bound;
  double most_signed_coupling;
  bool *dominant; /* of own rows and ghosts */
  bool *inside;
} search;

typedef struct {
  double sizes, with_signs;
} row_sums;

static inline row_sums sums_of_row(const rbamg_propagator *T, int i) {
  const double inverse = T->inverse_diagonal[i];
  const rbamg_row_survey row = rbamg_survey_row(rbamg_row_of(&T->A->local, i), i);
  return (row_sums){inverse != 0 ? rbamg_total_coupling(row, inverse) : INFINITY,
                    1 - row.sum * inverse};
}

/* Collective. Of the own columns of I - T. NULL after a fault. */
static double *sums_of_columns(rbamg_pool *pool, const rbamg_propagator *T) {
  double *columns = RBAMG_NEW(pool, double, rbamg_halo_size(&T->A->columns));
  if (!rbamg_agree(pool)) {
    return NULL;
  }
  rbamg_sum_own_rows(T, T->inverse_diagonal, columns);
  rbamg_halo_accumulate(&T->A->columns, columns);
  return columns;
}

static inline bool is_dominant(const search *work, row_sums row) {
  const bool keeps_signs = RBAMG_TIE_MARGIN * row.sizes <= work->most_signed_coupling;
  return RBAMG_TIE_MARGIN * (keeps_signs ? row.with_signs : row.sizes) <= work->bound;
}

/* Where the flow meets an eliminated boundary, a row lacks a negative entry of T. That raises its
 * sum by as much as it lowers its column's, so the mean of the two decides. */
static inline bool is_dominant_with_column(const search *work, row_sums row, double column) {
  return is_dominant(work, (row_sums){row.sizes, (row.with_signs + 1 - column) / 2});
}

static bool is_worth_a_search(const rbamg_propagator *T, double bound) {
  enum { FEWEST_ROWS = 20000 };
  return bound > 0 && T->A->columns.layout.total >= FEWEST_ROWS;
}

/* Collective. */
static double share_of_rows(const rbamg_propagator *T, double own_rows) {
  const rbamg_halo *halo = &T->A->columns;
  return rbamg_reduced(halo->network, RBAMG_SUM, own_rows) / (double)halo->layout.total;
}

/* Collective. Kept boundary rows do not count, as they are never coarse. */
static double sampled_share(const search *work) {
  enum { SAMPLES = 512 };
  const int owned = work->T->A->local.rows;
  const int stride = 1 + owned / SAMPLES;
  double rows = 0;
  for (int run = 0; run < owned / stride; run++) {
    const int i = rbamg_sampled_row(run, stride);
    rows += !work->T->decoupled[i] && is_dominant(work, sums_of_row(work->T, i)) ? stride : 0;
  }
  return share_of_rows(work->T, rows);
}

/* Collective. */
static bool shows_mass(const search *work) {
  return work->T->largest_opposed_coupling > RBAMG_HARMLESS_OPPOSITION &&
         sampled_share(work) >= LEAST_SIGNED_SHARE;
}

static void mark_dominant(void *context, rbamg_part part) {
  const search work = *(const search *)context;
  for (int i = part.first; i < part.end; i++) {
    work.dominant[i] = is_dominant(&work, sums_of_row(work.T, i));
  }
}

/* Collective. */
static bool find_dominant(rbamg_pool *pool, search *work) {
  const rbamg_halo *halo = &work->T->A->columns;
  work->dominant = RBAMG_NEW(pool, bool, rbamg_halo_size(halo));
  work->inside = RBAMG_NEW(pool, bool, halo->layout.owned);
  if (!rbamg_agree(pool)) {
    return false;
  }
  rbamg_for_parts(halo->layout.owned, mark_dominant, work);
  return true;
}

/* Collective. */
static bool mark_outflow(rbamg_pool *pool, const search *work) {
  const double *columns = sums_of_columns(pool, work->T);
  for (int i = 0; columns && i < work->T->A->local.rows; i++) {
    if (!work->dominant[i]) {
      const row_sums row = sums_of_row(work->T, i);
      const double opposed = (row.sizes - row.with_signs) / 2;
      work->dominant[i] =
          opposed > RBAMG_HARMLESS_OPPOSITION && is_dominant_with_column(work, row, columns[i]);
    }
  }
  return columns != NULL;
}

/* A row beside a Dirichlet boundary is dominant too, but its error follows its neighbours'. */
static void mark_inside(void *context, rbamg_part part) {
  const search work = *(const search *)context;
  for (int i = part.first; i < part.end; i++) {
    const rbamg_row row = rbamg_row_of(&work.T->A->local, i);
    bool inside = work.dominant[i];
    for (int k = 0; k < row.length; k++) {
      inside &= work.dominant[row.column[k]];
    }
    work.inside[i] = inside;
  }
}

/* Collective. */
static void find_inside(search *work) {
  const rbamg_halo *halo = &work->T->A->columns;
  rbamg_halo_update(halo, work->dominant, sizeof *work->dominant);
  rbamg_for_parts(halo->layout.owned, mark_inside, work);
}

bool *rbamg_find_dominant_region(rbamg_pool *pool, const rbamg_propagator *T, double bound,
                                 bool may_have_mass) {
  if (!is_worth_a_search(T, bound)) {
    return NULL;
  }
  search work = {T, bound, MOST_MASS_COUPLING, NULL, NULL};
  const bool takes_mass = may_have_mass && shows_mass(&work);
  work.most_signed_coupling = takes_mass ? MOST_MASS_COUPLING : 0;
  if ((!takes_mass && sampled_share(&work) < LEAST_SHARE) || !find_dominant(pool, &work) ||
      (takes_mass && !mark_outflow(pool, &work))) {
    return NULL;
  }
  find_inside(&work);
  return work.inside;
}

bool rbamg_has_dominant_rows(const rbamg_propagator *T, double bound, bool may_have_mass) {
  const search work = {T, bound, may_have_mass ? MOST_MASS_COUPLING : 0, NULL, NULL};
  return is_worth_a_search(T, bound) &&
         is_dominant(&work, (row_sums){T->largest_coupling, T->largest_target}) &&
         rbamg_propagator_has_diagonal(T);
}

bool rbamg_has_dominant_columns(rbamg_pool *pool, const rbamg_propagator *T, double bound) {
  const search work = {T, bound, 0, NULL, NULL};
  /* The rows have the same mean, so a sample of them spares steady problems the pass. */
  if (!is_worth_a_search(T, bound) || !rbamg_has_positive_propagator(T) ||
      sampled_share(&work) < LEAST_SHARE) {
    return false;
  }
  const double *columns = sums_of_columns(pool, T);
  if (!columns) {
    return false;
  }
  bool dominant = true;
  for (int j = 0; j < T->A->local.rows; j++) {
    dominant &= RBAMG_TIE_MARGIN * (1 - columns[j]) <= bound;
  }
  return !rbamg_on_any_rank(T->A->columns.network, !dominant) && rbamg_propagator_has_diagonal(T);
}

static bool has_dominant_neighbour(const search *work, int i) {
  const rbamg_row row = rbamg_row_of(&work->T->A->local, i);
  bool found = false;
  for (int k = 0; k < row.length; k++) {
    found |= work->dominant[row.column[k]];
  }
  return found;
}

/* Smooth error needs rows that sum to about 1, as those at the outflow may by chance. The column
 * clears most of them, but only where the diagonals are alike. The others lie beside a dominant
 * row, and differ by their convection from those of a conducting sheet. */
static bool is_stiff(const search *work, int i, double column) {
  const double most_stiff_sum = 1.01, most_diffusive_coupling = 2;
  const row_sums row = sums_of_row(work->T, i);
  return row.with_signs <= most_stiff_sum && !is_dominant_with_column(work, row, column) &&
         (row.sizes <= most_diffusive_coupling || !has_dominant_neighbour(work, i));
}

bool rbamg_is_convective_step(rbamg_pool *pool, const rbamg_propagator *T, double bound) {
  search work = {T, bound, MOST_STEP_COUPLING, NULL, NULL};
  /* Under strong convection coarse levels may diverge, which matters in a small matrix too. */
  const bool strong = bound > 0 && T->largest_opposed_coupling > STRONG_OPPOSITION;
  if (!(strong || is_worth_a_search(T, bound)) || T->largest_coupling > MOST_STEP_COUPLING ||
      !shows_mass(&work) || !rbamg_propagator_has_diagonal(T) || !find_dominant(pool, &work)) {
    return false;
  }
  const double *columns = sums_of_columns(pool, T);
  if (!columns) {
    return false;
  }
  /* Rows that fail must form a layer. In a steady problem with a hierarchical basis most rows pass,
   * but the others are everywhere among them. */
  find_inside(&work);
  int inside = 0;
  bool stiff = false;
  for (int i = 0; i < T->A->local.rows; i++) {
    inside += work.inside[i];
    stiff = stiff || (!work.dominant[i] && is_stiff(&work, i, columns[i]));
  }
  return share_of_rows(T, inside) >= LEAST_SIGNED_SHARE &&
         !rbamg_on_any_rank(T->A->columns.network, stiff);
}
