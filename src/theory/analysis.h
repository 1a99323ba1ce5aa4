/* What a relaxation and a splitting can achieve: rates, convergence, and the course of the flow.
 * A figure that does not exist is NaN with a reason; only lack of memory fails the arena. */
#ifndef RBAMG_THEORY_ANALYSIS_H
#define RBAMG_THEORY_ANALYSIS_H

#include "theory/model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rbamg_dense_figure {
  RBAMG_DENSE_FIGURE_RELAXATION,
  RBAMG_DENSE_FIGURE_COMPATIBLE,
  RBAMG_DENSE_FIGURE_MARKOVIAN,
  RBAMG_DENSE_FIGURE_SEMI_MARKOVIAN,
  RBAMG_DENSE_FIGURE_NON_MARKOVIAN,
  RBAMG_DENSE_FIGURE_EXACT,
  RBAMG_DENSE_FIGURE_OPTIMAL,
  RBAMG_DENSE_FIGURE_COUNT
} rbamg_dense_figure;

/* Samples are at steps 0, 1, 2, 5, 10, 20, 50, ... and the last: enough for any int. */
enum { RBAMG_DENSE_CYCLES = 20, RBAMG_DENSE_FLOW_SAMPLES = 32 };

typedef struct rbamg_dense_rate {
  double rho;
  char reason[RBAMG_DENSE_CAUSE_BYTES];
  int error_count; /* 0 for the compatible and optimal figures, which are not iterations */
  double errors[RBAMG_DENSE_CYCLES + 1]; /* relative, after 0, 1, ... cycles from a seeded start */
} rbamg_dense_rate;

typedef struct rbamg_dense_flow_course {
  int count;
  int steps[RBAMG_DENSE_FLOW_SAMPLES];
  double energies[RBAMG_DENSE_FLOW_SAMPLES];  /* the mean over an orthonormal basis of P's span */
  double distances[RBAMG_DENSE_FLOW_SAMPLES]; /* to the slow invariant subspace of T */
  double mean_distances[RBAMG_DENSE_FLOW_SAMPLES];
  double defects[RBAMG_DENSE_FLOW_SAMPLES];
  char reason[RBAMG_DENSE_CAUSE_BYTES]; /* why it ends early, or has no distances */
} rbamg_dense_flow_course;

typedef struct rbamg_dense_report {
  rbamg_dense_rate rates[RBAMG_DENSE_FIGURE_COUNT];
  rbamg_dense_flow_course flow;
} rbamg_dense_report;

/* The semi-Markovian figure moves Q into the kernel of R Â; the others use the model's basis. */
void rbamg_dense_analyze(rbamg_dense_arena *arena, const rbamg_dense_model *model, int flow_steps,
                         rbamg_dense_report *report /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
