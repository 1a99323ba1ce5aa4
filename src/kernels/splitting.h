/* Strength of connection from the propagator T, and the rounds of the independent-set splitting. */
#ifndef RBAMG_KERNELS_SPLITTING_H
#define RBAMG_KERNELS_SPLITTING_H

#include "kernels/relaxation.h"
#include "kernels/stretching.h"

enum { RBAMG_UNDECIDED = -1, RBAMG_FINE = 0, RBAMG_COARSE = 1 };

/* For each point, those on which it depends strongly; or, transposed, those that it influences. */
typedef struct {
  int rows;
  uint32_t *start;
  int *column;
} rbamg_graph;

/* A row whose positive entries of T add up to no more than this is left to relaxation. */
#define RBAMG_DOMINANT_ROW 0.1

RBAMG_KERNEL double rbamg_positive_coupling(rbamg_row row, double inverse_diagonal) {
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    sum += rbamg_positive_part(-inverse_diagonal * row.value[k]);
  }
  return sum;
}

typedef struct {
  double share;   /* of a row's largest entry of T, from which an entry is strong */
  double marking; /* a row with an entry below this needs more: kernels/stretching.h */
  bool guarded;   /* negative entries may come from convection */
} rbamg_strength;

RBAMG_KERNEL rbamg_strength rbamg_strength_of(double threshold, double stretch_mark, bool guarded) {
  const double mark = threshold > RBAMG_PRECISE_THRESHOLD ? stretch_mark : 0;
  const rbamg_strength strength = {threshold, rbamg_marking_entry(mark), guarded};
  return strength;
}

/* The size from which an entry of T is strong in a stretched row. */
RBAMG_KERNEL double rbamg_stretched_strength(rbamg_row row, int i, double inverse_diagonal,
                                             double largest) {
  double opposed = 0;
  for (int k = 0; k < row.length; k++) {
    opposed = rbamg_larger(opposed, (row.column[k] != i) * inverse_diagonal * row.value[k]);
  }
  return rbamg_larger(RBAMG_STRETCHED_STRONG_SHARE * largest,
                      rbamg_cancelled_size(largest, opposed));
}

/* Lists the j whose T_ij is positive and reaches a share of the row's largest, and returns their
 * number. The list needs room for the whole row. */
RBAMG_KERNEL int rbamg_strong_columns(rbamg_row row, int i, double inverse_diagonal,
                                      rbamg_strength strength, int *RBAMG_RESTRICT strong) {
  /* The diagonal's own term is -1, so it needs no test. */
  double largest = 0;
  double sum = 0;
  int marks = -1;
  for (int k = 0; k < row.length; k++) {
    const double t = -inverse_diagonal * row.value[k];
    largest = rbamg_larger(largest, t);
    sum += t;
    if (strength.marking > -HUGE_VAL) { /* compilers lift this out of the loop */
      marks += t < strength.marking;
    }
  }
  /* The sum with signs is cheaper, and settles most rows. */
  const bool may_be_dominant = largest <= RBAMG_DOMINANT_ROW && 1 + sum <= 2 * RBAMG_DOMINANT_ROW;
  if (largest == 0 ||
      (may_be_dominant && rbamg_positive_coupling(row, inverse_diagonal) <= RBAMG_DOMINANT_ROW)) {
    return 0;
  }
  const bool stretched =
      marks > 0 &&
      (!strength.guarded || rbamg_is_steady_diffusion(row, inverse_diagonal, largest, 1 + sum));
  const double raised = stretched ? rbamg_stretched_strength(row, i, inverse_diagonal, largest) : 0;
  const double bound = RBAMG_TIE_MARGIN * rbamg_larger(strength.share * largest, raised);
  size_t count = 0;
  for (int k = 0; k < row.length; k++) {
    strong[count] = row.column[k];
    count += -inverse_diagonal * row.value[k] > bound;
  }
  return (int)count;
}

RBAMG_KERNEL int rbamg_degree(const rbamg_graph *graph, int i) {
  return (int)(graph->start[i + 1] - graph->start[i]);
}

RBAMG_KERNEL bool rbamg_depends_on_coarse(const rbamg_graph *strong, int i,
                                          const signed char *kind) {
  for (uint32_t k = strong->start[i]; k < strong->start[i + 1]; k++) {
    if (kind[strong->column[k]] == RBAMG_COARSE) {
      return true;
    }
  }
  return false;
}

/* Whether an undecided neighbour of i in the graph has a higher priority. */
RBAMG_KERNEL bool rbamg_is_outranked(const rbamg_graph *graph, int i, const signed char *kind,
                                     const double *priority) {
  for (uint32_t k = graph->start[i]; k < graph->start[i + 1]; k++) {
    const int j = graph->column[k];
    if (kind[j] == RBAMG_UNDECIDED && priority[j] > priority[i]) {
      return true;
    }
  }
  return false;
}

/* The sum of |T_ij| over fine j: a bound on what compatible relaxation leaves at i in one sweep. */
RBAMG_KERNEL double rbamg_fine_coupling(rbamg_row row, int i, double inverse_diagonal,
                                        const signed char *kind) {
  const double share[2] = {1, 0}; /* faster than a branch or a conversion */
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    sum += fabs(row.value[k]) * share[(kind[j] == RBAMG_COARSE) | (j == i)];
  }
  return sum * fabs(inverse_diagonal);
}

/* The entries in a row that reaches all its neighbours on a 3D grid. */
enum { RBAMG_FULL_STENCIL = 27 };

/* In longer rows, entries of either sign cancel, and their sizes overstate what a sweep leaves. */
RBAMG_KERNEL double rbamg_bound_for_length(double bound, double highest, double mean_length) {
  return rbamg_larger(bound, rbamg_smaller(highest, bound * mean_length / RBAMG_FULL_STENCIL));
}

/* A row of a mass matrix depends on nothing, yet its |T| can sum to several times the bound for
 * promotion. Gauss-Seidel solves it, and promotion would only peel the domain, level by level. */
#define RBAMG_MASS_ROW_FACTOR 4

RBAMG_KERNEL bool rbamg_is_mass_row(const rbamg_graph *strong, rbamg_row row, int i,
                                    double inverse_diagonal, double promotion_bound) {
  return rbamg_degree(strong, i) == 0 &&
         rbamg_total_coupling(rbamg_survey_row(row, i), inverse_diagonal) <=
             RBAMG_MASS_ROW_FACTOR * promotion_bound;
}

#endif
