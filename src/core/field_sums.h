/* A row of T, added up by the field of its columns. If the fields are right, it sums to about 1
 * over its own, and cancels over each other one except beside an eliminated boundary. */
#ifndef RBAMG_CORE_FIELD_SUMS_H
#define RBAMG_CORE_FIELD_SUMS_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_NO_FIELD = -1, RBAMG_MOST_FIELDS = 5 };

/* Couplings cancel if their sum is below this share of their magnitudes. */
#define RBAMG_MOST_UNBALANCED 0.01

/* Fields that are coarsened and relaxed each by itself bear no more. */
#define RBAMG_MOST_POINTWISE_DRIVE 0.05

typedef struct {
  double sum[RBAMG_MOST_FIELDS];
  double magnitude;          /* over all fields */
  double unlike, unbalanced; /* over the other fields: the magnitudes, and those of the sums */
} rbamg_field_sums;

/* Columns without a field are left out. */
rbamg_field_sums rbamg_sum_by_field(const rbamg_csr *A, int i, const signed char *field);

static inline bool rbamg_is_balanced(rbamg_field_sums sums, double tolerance) {
  return sums.unbalanced <= tolerance * sums.unlike;
}

/* Collective. Whether a sample has the negative entries of T that couplings need to cancel. */
bool rbamg_may_have_fields(const rbamg_sparse *A);

/* Collective. Whether in a sample, a translation of one field exerts no force on the others, though
 * its parts do. The ghosts get their fields first. */
bool rbamg_fields_are_balanced(const rbamg_sparse *A, signed char *field, double tolerance);

/* Collective. Whether the skew couplings between fields, as of velocity and pressure, exceed the
 * bound in the mean row of a sample. */
bool rbamg_fields_drive_each_other(const rbamg_propagator *T, const signed char *field,
                                   double bound);

/* Collective. Whether a sample shows that only all fields together are near null, as where they
 * react, or are one field after all. */
bool rbamg_fields_exchange(const rbamg_propagator *T, const signed char *field);

#ifdef __cplusplus
}
#endif
#endif
