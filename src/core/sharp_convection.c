#include "core/sharp_convection.h"

#include "kernels/relaxation.h"
#include "kernels/stretching.h"

/* Sums over a row of T. Negative entries mark a scheme of higher order. */
#define LEAST_OPPOSED 0.2
#define LEAST_SKEW 0.6

/* Shares of all rows. */
#define LEAST_SHARP 0.2
#define LEAST_REGULAR 0.8
#define LEAST_SHARP_OF_LONG_ROWS 0.8

/* Mean lengths of rows: bilinear elements, between biquadratic and trilinear, and triquadratic. */
enum { PLANE_STENCIL = 9, LONGEST_SHORT_MEAN = 20, LONGEST_MEAN = 64 };

/* Lengths of single rows. The second bounds the cost of the sample. */
enum { LONGEST_COUNTED = 32, LONGEST_JUDGED = 125 };

/* Quadratic elements have this many kinds of rows. */
enum { LENGTHS_OF_REGULAR_MESH = 3 };

static bool is_sharp(const rbamg_propagator *T, int i) {
  const rbamg_csr *A = &T->A->local;
  const double *inverse = T->inverse_diagonal;
  const rbamg_row row = rbamg_row_of(A, i);
  const rbamg_row_survey survey = rbamg_survey_row(row, i);
  double skew = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    if (j < A->rows && !T->decoupled[j]) {
      skew += fabs(inverse[i] * row.value[k] + rbamg_propagator_entry(T, j, i)) / 2;
    }
  }
  return skew >= LEAST_SKEW && rbamg_opposed_coupling(survey, inverse[i]) >= LEAST_OPPOSED &&
         1 - inverse[i] * survey.sum >= RBAMG_LEAST_STEADY_SUM;
}

/* Estimates, which add up over the ranks. */
typedef union {
  struct {
    double rows, entries, sharp;
    double of_length[LONGEST_COUNTED + 1];
  };
  double counts[LONGEST_COUNTED + 4];
} census;

static double take_commonest(double *of_length) {
  int commonest = 0;
  for (int length = 1; length <= LONGEST_COUNTED; length++) {
    commonest = of_length[length] > of_length[commonest] ? length : commonest;
  }
  const double rows = of_length[commonest];
  of_length[commonest] = 0;
  return rows;
}

static int precise_weights_for(const census *all, bool present) {
  /* They cost more in long rows, and pay only where nearly all of those are sharp. */
  const bool needed = all->entries <= LONGEST_SHORT_MEAN * all->rows
                          ? present
                          : all->entries <= LONGEST_MEAN * all->rows &&
                                all->sharp > LEAST_SHARP_OF_LONG_ROWS * all->rows;
  /* Beyond a plane stencil, a fourth weight costs more than it saves. High orders need it. */
  const int most = present && all->entries > PLANE_STENCIL * all->rows ? 3 : 4;
  return needed ? most : 0;
}

rbamg_sharp_convection rbamg_find_sharp_convection(const rbamg_propagator *T) {
  enum { SAMPLES = 256 };
  const rbamg_csr *A = &T->A->local;
  const int stride = rbamg_larger_int(A->rows / SAMPLES, 1);
  census all = {.counts = {0}};
  for (int run = 0; run < A->rows / stride; run++) {
    const int i = rbamg_sampled_row(run, stride);
    const int length = rbamg_row_of(A, i).length;
    if (!T->decoupled[i]) {
      all.rows += stride;
      all.entries += (double)stride * length;
      if (length <= LONGEST_COUNTED) {
        all.of_length[length] += stride;
      }
      all.sharp += length <= LONGEST_JUDGED && is_sharp(T, i) ? stride : 0;
    }
  }
  rbamg_reduce(T->A->columns.network, RBAMG_SUM, sizeof all / sizeof(double), all.counts);
  double regular = 0;
  for (int kind = 0; kind < LENGTHS_OF_REGULAR_MESH; kind++) {
    regular += take_commonest(all.of_length);
  }
  const bool present = all.sharp > LEAST_SHARP * all.rows && regular > LEAST_REGULAR * all.rows;
  return (rbamg_sharp_convection){present, precise_weights_for(&all, present)};
}
