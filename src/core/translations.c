#include "core/translations.h"

#include "core/field_sums.h"
#include "core/like_couplings.h"

#define ROUNDING 1e-14

/* Collective. Gives a field to the columns at which the vector is not zero. Returns whether it has
 * one value there, and no row had a field before. *complete is whether all have one now. */
static bool take_translation(const rbamg_propagator *T, const double *vector, int which,
                             signed char *field, bool *complete) {
  enum { HIGHEST, LOWEST, OVERLAPS, LEAVES_OUT, FACTS };
  double facts[FACTS] = {-INFINITY, -INFINITY, 0, 0};
  for (int j = 0; j < rbamg_halo_size(&T->A->columns); j++) {
    if (!T->decoupled[j] && vector[j] != 0) {
      facts[HIGHEST] = rbamg_larger(facts[HIGHEST], vector[j]);
      facts[LOWEST] = rbamg_larger(facts[LOWEST], -vector[j]);
      facts[OVERLAPS] += field[j] != RBAMG_NO_FIELD;
    }
    field[j] = (signed char)(vector[j] != 0 ? which : field[j]);
    facts[LEAVES_OUT] += !T->decoupled[j] && field[j] == RBAMG_NO_FIELD;
  }
  rbamg_reduce(T->A->columns.network, RBAMG_MAX, FACTS, facts);
  *complete = facts[LEAVES_OUT] == 0;
  return facts[OVERLAPS] == 0 && facts[HIGHEST] + facts[LOWEST] <= ROUNDING * fabs(facts[HIGHEST]);
}

/* Collective. Returns their number, or 1. */
static int read_fields(const rbamg_propagator *T, const rbamg_near_null *vectors,
                       signed char *field) {
  memset(field, RBAMG_NO_FIELD, vectors->length);
  bool complete = false;
  for (int which = 0; which < vectors->count && which < RBAMG_MOST_FIELDS; which++) {
    if (!take_translation(T, rbamg_near_null_vector(vectors, which), which, field, &complete)) {
      return 1;
    }
    if (complete) {
      return which + 1;
    }
  }
  return 1;
}

bool rbamg_separate_fields(rbamg_pool *pool, const rbamg_propagator *T,
                           const rbamg_near_null *vectors, int *fields, rbamg_sparse *like) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  signed char *field = RBAMG_NEW(&scratch, signed char, vectors->length);
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  *fields = read_fields(T, vectors, field);
  if (*fields > 1 && (rbamg_fields_drive_each_other(T, field, RBAMG_MOST_POINTWISE_DRIVE) ||
                      rbamg_fields_exchange(T, field))) {
    *fields = 1;
  }
  return rbamg_pool_close_after(
      &scratch, *fields == 1 || rbamg_couplings_within_fields(pool, T->A, field, *fields, like));
}
