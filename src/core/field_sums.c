#include "core/field_sums.h"

#include "core/node_search.h"
#include "kernels/relaxation.h"

enum { SAMPLES = 192 };

/* Shares of the rows. */
#define LEAST_BALANCED 0.4
#define LEAST_COUPLED 0.1
#define MOST_LEANING 0.25

/* The size of a row's entries of T for other fields. */
#define LEAST_UNLIKE 0.2

rbamg_field_sums rbamg_sum_by_field(const rbamg_csr *A, int i, const signed char *field) {
  const rbamg_row row = rbamg_row_of(A, i);
  rbamg_field_sums sums = {0};
  double magnitude[RBAMG_MOST_FIELDS] = {0}, factor = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    if (j == i) {
      factor = row.value[k] != 0 ? -1 / row.value[k] : 0;
    } else if (field[j] != RBAMG_NO_FIELD) {
      sums.sum[field[j]] += row.value[k];
      magnitude[field[j]] += fabs(row.value[k]);
    }
  }
  for (int c = 0; c < RBAMG_MOST_FIELDS; c++) {
    sums.sum[c] *= factor;
    sums.magnitude += fabs(factor) * magnitude[c];
    sums.unlike += c == field[i] ? 0 : fabs(factor) * magnitude[c];
    sums.unbalanced += c == field[i] ? 0 : fabs(sums.sum[c]);
  }
  return sums;
}

bool rbamg_may_have_fields(const rbamg_sparse *A) {
  const int stride = 1 + A->local.rows / SAMPLES;
  double rows = 0;
  for (int sample = 0; sample < A->local.rows / stride; sample++) {
    const int i = rbamg_sampled_row(sample, stride);
    const rbamg_row_survey survey = rbamg_survey_row(rbamg_row_of(&A->local, i), i);
    const bool opposed = survey.diagonal != 0 &&
                         rbamg_opposed_coupling(survey, 1 / survey.diagonal) > LEAST_UNLIKE / 2;
    rows += opposed ? stride : 0;
  }
  return rbamg_exceeds_per_row(A, rows, LEAST_COUPLED);
}

bool rbamg_fields_are_balanced(const rbamg_sparse *A, signed char *field, double tolerance) {
  enum { BALANCED, COUPLED, COUNTS };
  const int stride = 1 + A->local.rows / SAMPLES;
  double rows[COUNTS] = {0};
  rbamg_halo_update(&A->columns, field, sizeof *field);
  for (int sample = 0; sample < A->local.rows / stride; sample++) {
    const int i = rbamg_sampled_row(sample, stride);
    const rbamg_field_sums sums = rbamg_sum_by_field(&A->local, i, field);
    if (sums.magnitude > RBAMG_LEAST_COUPLING && rbamg_is_balanced(sums, tolerance)) {
      rows[BALANCED] += stride;
      rows[COUPLED] += sums.unlike > LEAST_UNLIKE ? stride : 0;
    }
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, COUNTS, rows);
  const double all = (double)A->columns.layout.total;
  return rows[BALANCED] > LEAST_BALANCED * all && rows[COUPLED] > LEAST_COUPLED * all;
}

/* It does not depend on units. */
static double drive_of_row(const rbamg_propagator *T, int i, const signed char *field) {
  const rbamg_row row = rbamg_row_of(&T->A->local, i);
  double drive = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    if (field[j] != field[i]) {
      const double opposed = T->inverse_diagonal[i] * row.value[k];
      drive += sqrt(rbamg_positive_part(opposed * rbamg_propagator_entry(T, j, i)));
    }
  }
  return drive;
}

bool rbamg_fields_drive_each_other(const rbamg_propagator *T, const signed char *field,
                                   double bound) {
  const rbamg_sparse *A = T->A;
  const int stride = 1 + A->local.rows / SAMPLES;
  double drive = 0;
  for (int sample = 0; sample < A->local.rows / stride; sample++) {
    drive += stride * drive_of_row(T, rbamg_sampled_row(sample, stride), field);
  }
  return rbamg_exceeds_per_row(A, drive, bound);
}

/* Whether other fields make up for what the row lacks over its own. That cannot be a boundary's
 * doing, nor a matter of units. */
static bool leans_on_other_fields(const rbamg_csr *A, int i, const signed char *field) {
  const double least_lack = 0.02, most_left = 0.25;
  const rbamg_field_sums sums = rbamg_sum_by_field(A, i, field);
  double lack = 1;
  for (int c = 0; c < RBAMG_MOST_FIELDS; c++) {
    lack -= sums.sum[c];
  }
  const double own_lack = 1 - sums.sum[field[i]];
  return own_lack > least_lack && fabs(lack) < most_left * own_lack;
}

bool rbamg_fields_exchange(const rbamg_propagator *T, const signed char *field) {
  const rbamg_sparse *A = T->A;
  const int stride = 1 + A->local.rows / SAMPLES;
  double rows = 0;
  for (int sample = 0; sample < A->local.rows / stride; sample++) {
    const int i = rbamg_sampled_row(sample, stride);
    rows += !T->decoupled[i] && leans_on_other_fields(&A->local, i, field) ? stride : 0;
  }
  return rbamg_exceeds_per_row(A, rows, MOST_LEANING);
}
