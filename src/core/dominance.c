#include "core/dominance.h"

#include "core/threads.h"
#include "kernels/splitting.h"

typedef struct {
  const rbamg_propagator *T;
  double bound;
  bool *dominant; /* of own rows and ghosts */
  bool *inside;
} search;

static inline bool is_dominant(const search *work, int i) {
  const double inverse = work->T->inverse_diagonal[i];
  const rbamg_row_survey row = rbamg_survey_row(rbamg_row_of(&work->T->A->local, i), i);
  return inverse != 0 && RBAMG_TIE_MARGIN * rbamg_total_coupling(row, inverse) <= work->bound;
}

/* Collective. Kept boundary rows do not count, as they are never coarse. */
static double sampled_share(const search *work) {
  enum { SAMPLES = 512 };
  const rbamg_halo *halo = &work->T->A->columns;
  const int stride = 1 + halo->layout.owned / SAMPLES;
  double rows = 0;
  for (int run = 0; run < halo->layout.owned / stride; run++) {
    const int i = rbamg_sampled_row(run, stride);
    rows += !work->T->decoupled[i] && is_dominant(work, i) ? stride : 0;
  }
  return rbamg_reduced(halo->network, RBAMG_SUM, rows) / (double)halo->layout.total;
}

static void mark_dominant(void *context, rbamg_part part) {
  const search work = *(const search *)context;
  for (int i = part.first; i < part.end; i++) {
    work.dominant[i] = is_dominant(&work, i);
  }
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

bool *rbamg_find_dominant_region(rbamg_pool *pool, const rbamg_propagator *T, double bound) {
  enum { FEWEST_ROWS = 20000 };
  const double least_share = 0.15;
  const rbamg_halo *halo = &T->A->columns;
  search work = {T, bound, NULL, NULL};
  if (bound == 0 || halo->layout.total < FEWEST_ROWS || sampled_share(&work) < least_share) {
    return NULL;
  }
  work.dominant = RBAMG_NEW(pool, bool, rbamg_halo_size(halo));
  work.inside = RBAMG_NEW(pool, bool, halo->layout.owned);
  if (!rbamg_agree(pool)) {
    return NULL;
  }
  rbamg_for_parts(halo->layout.owned, mark_dominant, &work);
  rbamg_halo_update(halo, work.dominant, sizeof *work.dominant);
  rbamg_for_parts(halo->layout.owned, mark_inside, &work);
  return work.inside;
}
