/* RBAMG: dense two-level analysis of a small matrix. Valid as C99 and as C++.
 *
 * The relaxation is x <- x + M (b - A x) with M = damping D^-1. No call is collective, and MPI need
 * not be initialized. Time grows as the cube of the rows. */
#ifndef RBAMG_ANALYSIS_H
#define RBAMG_ANALYSIS_H

#include "rbamg.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_analysis rbamg_analysis;

/* Each matrix is whole, and has no row_ids. Real and complex ones may be mixed. */
typedef struct rbamg_analysis_input {
  const rbamg_matrix *a;
  const int *is_coarse;  /* nonzero for each row that is a coarse point */
  const rbamg_matrix *p; /* with regular coarse rows; NULL: two undamped sweeps from injection */
  const rbamg_matrix *r; /* acts on M (b - A x); NULL: as for p, on the adjoint */
  int sweeps;            /* k, from 1 to 100 */
  double damping;        /* positive */
  int flow_steps;        /* 0 leaves the flow out */
} rbamg_analysis_input;

typedef enum rbamg_figure {
  RBAMG_FIGURE_RELAXATION = 0,
  RBAMG_FIGURE_COMPATIBLE = 1,
  RBAMG_FIGURE_MARKOVIAN = 2,
  RBAMG_FIGURE_SEMI_MARKOVIAN = 3,
  RBAMG_FIGURE_NON_MARKOVIAN = 4,
  RBAMG_FIGURE_EXACT = 5,
  RBAMG_FIGURE_OPTIMAL = 6
} rbamg_figure;

/* The strings and arrays of both results belong to the analysis. */
typedef struct rbamg_analysis_rate {
  double rho;           /* the spectral radius for k sweeps; NaN where it does not exist */
  const char *reason;   /* why it does not; or "" */
  int count;            /* 0 for the compatible and optimal figures */
  const double *errors; /* relative, after 0, ..., count - 1 cycles from a seeded start */
} rbamg_analysis_rate;

typedef struct rbamg_analysis_flow {
  int count;
  const int *steps;             /* the steps at which the figures were taken */
  const double *energies;       /* the mean of Re u^H M A u, for orthonormal u in P's span */
  const double *distances;      /* the sine of the largest angle to the slow subspace */
  const double *mean_distances; /* the root mean square of the sines of all angles to it */
  const double *defects;        /* a residual that is 0 on any invariant subspace */
  const char *reason;           /* why the flow ends early or its distances are NaN; or "" */
} rbamg_analysis_flow;

/* A matrix with more rows is refused. */
int rbamg_analysis_max_rows(void);

/* Computes all figures. One that does not exist is no failure. */
rbamg_status rbamg_analysis_create(const rbamg_analysis_input *input /* [in] */,
                                   rbamg_analysis **analysis /* [out] */);

/* Sets *analysis to NULL, which is also accepted. */
rbamg_status rbamg_analysis_destroy(rbamg_analysis **analysis /* [in,out] */);

rbamg_status rbamg_analysis_get_rate(const rbamg_analysis *analysis, rbamg_figure figure,
                                     rbamg_analysis_rate *rate /* [out] */);
rbamg_status rbamg_analysis_get_flow(const rbamg_analysis *analysis,
                                     rbamg_analysis_flow *flow /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
