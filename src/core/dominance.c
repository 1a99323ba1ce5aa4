#include "core/dominance.h"

#include "core/threads.h"
#include "kernels/splitting.h"

/* Promotion spares such rows by default. With more, guarded sweeps hardly converge. */
#define MOST_MASS_COUPLING 8

typedef struct {
  const rbamg_propagator *T;
  double bound;
  bool takes_mass;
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

static inline bool is_dominant(const search *work, row_sums row) {
  const bool is_mass = work->takes_mass && RBAMG_TIE_MARGIN * row.sizes <= MOST_MASS_COUPLING;
  return RBAMG_TIE_MARGIN * (is_mass ? row.with_signs : row.sizes) <= work->bound;
}

/* Collective. Kept boundary rows do not count, as they are never coarse. */
static double sampled_share(const search *work) {
  enum { SAMPLES = 512 };
  const rbamg_halo *halo = &work->T->A->columns;
  const int stride = 1 + halo->layout.owned / SAMPLES;
  double rows = 0;
  for (int run = 0; run < halo->layout.owned / stride; run++) {
    const int i = rbamg_sampled_row(run, stride);
    rows += !work->T->decoupled[i] && is_dominant(work, sums_of_row(work->T, i)) ? stride : 0;
  }
  return rbamg_reduced(halo->network, RBAMG_SUM, rows) / (double)halo->layout.total;
}

static void mark_dominant(void *context, rbamg_part part) {
  const search work = *(const search *)context;
  for (int i = part.first; i < part.end; i++) {
    work.dominant[i] = is_dominant(&work, sums_of_row(work.T, i));
  }
}

/* Collective. Where the flow meets an eliminated boundary, a row lacks a negative entry of T. That
 * raises its sum by as much as it lowers its column's, so the mean of the two decides. */
static bool mark_outflow(rbamg_pool *pool, const search *work) {
  const rbamg_propagator *T = work->T;
  const rbamg_csr A = T->A->local;
  double *restrict columns = RBAMG_NEW_ZEROED(pool, double, rbamg_halo_size(&T->A->columns));
  if (!rbamg_agree(pool)) {
    return false;
  }
  for (int i = 0; i < A.rows; i++) {
    for (size_t k = A.start[i]; k < A.start[i + 1]; k++) {
      columns[A.column[k]] += T->inverse_diagonal[i] * A.value[k];
    }
  }
  rbamg_halo_accumulate(&T->A->columns, columns);
  for (int i = 0; i < A.rows; i++) {
    if (!work->dominant[i]) {
      const row_sums row = sums_of_row(T, i);
      const row_sums mean = {row.sizes, (row.with_signs + 1 - columns[i]) / 2};
      const double opposed = (row.sizes - row.with_signs) / 2;
      work->dominant[i] = opposed > RBAMG_HARMLESS_OPPOSITION && is_dominant(work, mean);
    }
  }
  return true;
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

bool *rbamg_find_dominant_region(rbamg_pool *pool, const rbamg_propagator *T, double bound,
                                 bool may_have_mass) {
  enum { FEWEST_ROWS = 20000 };
  const double least_share = 0.15;
  const double least_mass_share = 0.5;
  const rbamg_halo *halo = &T->A->columns;
  if (bound == 0 || halo->layout.total < FEWEST_ROWS) {
    return NULL;
  }
  search work = {T, bound, true, NULL, NULL};
  work.takes_mass = may_have_mass && T->largest_opposed_coupling > RBAMG_HARMLESS_OPPOSITION &&
                    sampled_share(&work) >= least_mass_share;
  if (!work.takes_mass && sampled_share(&work) < least_share) {
    return NULL;
  }
  work.dominant = RBAMG_NEW(pool, bool, rbamg_halo_size(halo));
  work.inside = RBAMG_NEW(pool, bool, halo->layout.owned);
  if (!rbamg_agree(pool)) {
    return NULL;
  }
  if (is_dominant(&work, (row_sums){T->largest_coupling, T->largest_target}) &&
      !rbamg_on_any_rank(halo->network, T->first_singular_row >= 0)) {
    return memset(work.inside, true, halo->layout.owned);
  }
  rbamg_for_parts(halo->layout.owned, mark_dominant, &work);
  if (work.takes_mass && !mark_outflow(pool, &work)) {
    return NULL;
  }
  rbamg_halo_update(halo, work.dominant, sizeof *work.dominant);
  rbamg_for_parts(halo->layout.owned, mark_inside, &work);
  return work.inside;
}
