#include "core/loops/strength_loops.h"

#include "core/row_builder.h"
#include "kernels/relaxation.h"

typedef struct {
  const rbamg_propagator *T;
  rbamg_propagator found[RBAMG_MOST_PARTS];
} diagonal_survey;

static void invert_part(void *context, rbamg_part part) {
  diagonal_survey *survey = context;
  rbamg_propagator *found = &survey->found[part.index];
  *found = *survey->T;
  const rbamg_csr A = found->A->local;
  double *restrict inverse_diagonal = found->inverse_diagonal;
  bool *restrict decoupled = found->decoupled;
  double coupling = 0;
  double opposed = 0;
  double target = 0;
  for (int i = part.first; i < part.end; i++) {
    const rbamg_row_survey row = rbamg_survey_row(rbamg_row_of(&A, i), i);
    const double inverse = 1 / row.diagonal;
    decoupled[i] = row.magnitude == fabs(row.diagonal);
    if (isfinite(row.magnitude * inverse)) {
      inverse_diagonal[i] = inverse;
      coupling = rbamg_larger(coupling, rbamg_total_coupling(row, inverse));
      opposed = rbamg_larger(opposed, rbamg_opposed_coupling(row, inverse));
      target = rbamg_larger(target, 1 - row.sum * inverse);
    } else {
      int *first = isfinite(row.magnitude) ? &found->first_singular_row : &found->first_broken_row;
      *first = *first < 0 ? i : *first;
      inverse_diagonal[i] = 0;
    }
  }
  found->largest_coupling = coupling;
  found->largest_opposed_coupling = opposed;
  found->largest_target = target;
}

void rbamg_invert_diagonal(rbamg_propagator *T) {
  diagonal_survey survey = {.T = T};
  rbamg_for_parts(T->A->local.rows, invert_part, &survey);
  for (int part = 0; part < rbamg_parts(T->A->local.rows); part++) {
    const rbamg_propagator *found = &survey.found[part];
    T->first_singular_row =
        T->first_singular_row < 0 ? found->first_singular_row : T->first_singular_row;
    T->first_broken_row = T->first_broken_row < 0 ? found->first_broken_row : T->first_broken_row;
    T->largest_coupling = rbamg_larger(T->largest_coupling, found->largest_coupling);
    T->largest_opposed_coupling =
        rbamg_larger(T->largest_opposed_coupling, found->largest_opposed_coupling);
    T->largest_target = rbamg_larger(T->largest_target, found->largest_target);
  }
}

typedef struct {
  const rbamg_propagator *T;
  rbamg_strength strength;
  const bool *left_out;
} strength_test;

static bool write_strong(void *context, int first, int end, int thread,
                         const rbamg_row_store *store) {
  (void)thread;
  const strength_test *test = context;
  const rbamg_csr A = test->T->A->local;
  const double *inverse_diagonal = test->T->inverse_diagonal;
  const rbamg_strength strength = test->strength;
  const bool *left_out = test->left_out;
  const rbamg_graph out = {0, store->short_start, store->items[0]};
  uint32_t next = 0;
  for (int i = first; i < end; i++) {
    if (!left_out || !left_out[i]) {
      next += rbamg_strong_columns(rbamg_row_of(&A, i), i, inverse_diagonal[i], strength,
                                   out.column + next);
    }
    out.start[i + 1] = next;
  }
  return true;
}

bool rbamg_find_strong(rbamg_pool *pool, const rbamg_propagator *T, rbamg_strength strength,
                       const bool *left_out, const rbamg_graph *strong) {
  const rbamg_row_store store = {NULL,
                                 strong->start,
                                 {strong->column},
                                 {sizeof *strong->column},
                                 rbamg_csr_entries(&T->A->local) + 1};
  strength_test test = {T, strength, left_out};
  strong->start[0] = 0;
  return rbamg_build_rows(pool, strong->rows, 1, &store, write_strong, &test);
}
