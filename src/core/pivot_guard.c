#include "core/pivot_guard.h"

#include "kernels/prefetch.h"
#include "kernels/relaxation.h"

/* Sweeps on a mass matrix with convection diverge from a skew part of 1 in 1D, and later in 2D and
 * 3D. */
#define HARMLESS_SKEW 0.8

static inline double skew_share(double opposed, double skew) {
  return rbamg_positive_part(rbamg_smaller(opposed, skew));
}

/* The reverse entry is in the units of another diagonal, which may be tiny, as a constraint's is.
 */
static inline double returned_share(double own, double reverse) {
  return rbamg_smaller(skew_share(reverse, (reverse - own) / 2), 2 * fabs(own));
}

static inline void add_entry(rbamg_skew_sums *sums, double opposed, double skew) {
  sums->opposed += rbamg_positive_part(opposed);
  sums->skew_opposed += skew_share(opposed, skew);
  sums->skew += fabs(skew);
}

/* Rows come in rising order, so each meets a later row at its first entry that is not yet summed.
 * That pairs the entries without a search. */
rbamg_skew_sums *rbamg_sum_skew_parts(rbamg_pool *pool, const rbamg_csr *matrix,
                                      const double *inverse_diagonal) {
  enum { ROWS_AHEAD = 4 };
  const rbamg_csr A = *matrix;
  rbamg_skew_sums *restrict sums = RBAMG_NEW_ZEROED(pool, rbamg_skew_sums, A.rows);
  size_t *restrict unsummed = RBAMG_NEW(pool, size_t, A.rows);
  if (!rbamg_sound(pool)) {
    return NULL;
  }
  memcpy(unsummed, A.start, A.rows * sizeof *unsummed);
  for (int i = 0; i < A.rows; i++) {
    rbamg_skew_sums own = sums[i];
    for (size_t k = unsummed[i]; k < A.start[i + 1]; k++) {
      const int j = A.column[k];
      const double opposed = j == i ? 0 : inverse_diagonal[i] * A.value[k];
      double skew = opposed;
      if (j > i && j < A.rows) {
        const size_t end = A.start[j + 1];
        size_t at = unsummed[j];
        /* Later rows meet the rows just past this one, at the same place in them. */
        const size_t ahead = ROWS_AHEAD * (end - A.start[j]);
        RBAMG_PREFETCH(A.column + at, ahead * sizeof *A.column);
        RBAMG_PREFETCH(A.value + at, ahead * sizeof *A.value);
        for (; at < end && A.column[at] < i; at++) {
          const double unpaired = inverse_diagonal[j] * A.value[at];
          add_entry(sums + j, unpaired, unpaired);
        }
        if (at < end && A.column[at] == i) {
          const double reverse = inverse_diagonal[j] * A.value[at++];
          skew = (opposed - reverse) / 2;
          add_entry(sums + j, reverse, -skew);
          sums[j].of_column += returned_share(reverse, opposed);
          own.of_column += returned_share(opposed, reverse);
        }
        unsummed[j] = at;
      }
      add_entry(&own, opposed, skew);
    }
    sums[i] = own;
  }
  rbamg_pool_release(pool, unsummed);
  return sums;
}

/* The symmetric share of an opposed entry, as of a mass matrix, does no harm in a definite form.
 * Beside it, as much of the skew share does none while the whole skew part is small. */
static double harmful_opposition(rbamg_skew_sums row) {
  const double symmetric = row.opposed - row.skew_opposed;
  /* Both rows of a skew pair need half of it. At the outflow, a row's own entries fall short. */
  const double skew = rbamg_larger(row.skew_opposed, (row.skew_opposed + row.of_column) / 2);
  const double excess = rbamg_larger(row.skew - HARMLESS_SKEW, skew - symmetric);
  return rbamg_smaller(skew, excess);
}

/* To the ghosts that are relaxed at the same moment. */
static double ghost_coupling(const rbamg_propagator *T, const signed char *kind, int i) {
  const rbamg_row row = rbamg_row_of(&T->A->local, i);
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    sum += j >= T->A->local.rows && kind[j] == kind[i] ? fabs(row.value[k]) : 0;
  }
  return sum * fabs(T->inverse_diagonal[i]);
}

/* A strong skew pair that two ranks relax at once grows, unless both rows are damped further. A
 * rank with few inner rows needs more, as they absorb less of that growth. */
static double guard_between_ranks(const rbamg_propagator *T, const signed char *kind, int i,
                                  double skew) {
  const double strong = skew / 2 - 1;
  if (strong <= 0 || T->A->columns.ghosts == 0) {
    return 0;
  }
  const double exposed = rbamg_smaller((double)T->A->columns.ghosts / T->A->local.rows, 1);
  return (1 + 3 * exposed) * rbamg_smaller(strong, ghost_coupling(T, kind, i));
}

void rbamg_guard_pivots(rbamg_pool *pool, const rbamg_propagator *T, const signed char *kind,
                        double *weight) {
  const rbamg_csr A = T->A->local;
  const double *inverse = T->inverse_diagonal;
  /* The symmetric part of a coarse operator need not be definite, since R is not P transposed. */
  if (!T->finest) {
    for (int i = 0; i < A.rows; i++) {
      const rbamg_row_survey row = rbamg_survey_row(rbamg_row_of(&A, i), i);
      weight[i] = rbamg_safe_weight(rbamg_opposed_coupling(row, inverse[i]), inverse[i]);
    }
    return;
  }
  rbamg_skew_sums *sums = rbamg_sum_skew_parts(pool, &A, inverse);
  for (int i = 0; sums && i < A.rows; i++) {
    const double harmful = harmful_opposition(sums[i]);
    /* Under SUPG, symmetric entries couple streamlines, and a sweep along one amplifies the next.
     */
    const double across = T->sharp ? (sums[i].opposed - harmful) / 2 : 0;
    weight[i] = rbamg_safe_weight(harmful + across + guard_between_ranks(T, kind, i, sums[i].skew),
                                  inverse[i]);
  }
  rbamg_pool_release(pool, sums);
}
