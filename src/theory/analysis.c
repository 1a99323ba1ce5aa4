#include "theory/analysis.h"

#include "theory/theory.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>

/* Turns an error into the reason why a figure is missing. Returns whether there was one. */
static bool take_reason(rbamg_dense_arena *arena, char *reason) {
  if (!rbamg_dense_failed(arena)) {
    return false;
  }
  if (arena->status != RBAMG_DENSE_OUT_OF_MEMORY) {
    snprintf(reason, RBAMG_DENSE_CAUSE_BYTES, "%s", arena->cause);
    rbamg_dense_recover(arena);
  }
  return true;
}

static void set_rate(rbamg_dense_arena *arena, rbamg_dense_rate *rate, double rho) {
  if (!isfinite(rho)) {
    rbamg_dense_fail(arena, RBAMG_DENSE_NOT_FINITE, "the rate overflows");
  }
  rate->rho = take_reason(arena, rate->reason) ? NAN : rho;
}

static rbamg_dense_matrix seeded_start(rbamg_dense_arena *arena, int rows) {
  const rbamg_dense_matrix x = rbamg_dense_zeros(arena, rows, 1, false);
  uint64_t state = 1;
  for (int i = 0; i < x.rows; i++) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    x.values[i] = ldexp((double)(state >> 11), -52) - 1;
  }
  return x;
}

/* Iterates on A x = 0, where x is the error, until it leaves the range that rounding lets a solve
 * reach. Without a method it only relaxes. */
static void record_errors(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                          const rbamg_dense_method *method, rbamg_dense_rate *rate) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix b = rbamg_dense_zeros(arena, model->basis.p.rows, 1, false);
  rbamg_dense_matrix x = seeded_start(arena, b.rows);
  const double first = rbamg_dense_norm(arena, x);
  for (double error = 1; isfinite(error); error = rbamg_dense_norm(arena, x) / first) {
    rate->errors[rate->error_count++] = error;
    if (rate->error_count > RBAMG_DENSE_CYCLES || error < 100 * DBL_EPSILON ||
        error > 1 / DBL_EPSILON) {
      break;
    }
    x = method ? rbamg_dense_cycle(arena, method, b, x)
               : rbamg_dense_relax(arena, &model->relaxation, model->sweeps, b, x);
  }
  rbamg_dense_rewind(arena, mark);
}

static void measure_scheme(rbamg_dense_arena *arena, const rbamg_dense_model *given,
                           rbamg_dense_scheme scheme, rbamg_dense_rate *rate) {
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_model model = *given;
  if (scheme == RBAMG_DENSE_SEMI_MARKOVIAN) {
    const rbamg_dense_basis basis =
        rbamg_dense_basis_in_kernel(arena, &given->basis, given->r, given->relaxation.a_hat);
    model = rbamg_dense_model_create(arena, &given->relaxation, &basis, given->r, given->sweeps);
  }
  const rbamg_dense_method method = rbamg_dense_method_create(arena, &model, scheme);
  set_rate(arena, rate,
           rbamg_dense_spectral_radius(arena, rbamg_dense_measured_propagator(arena, &method)));
  if (!isnan(rate->rho)) {
    record_errors(arena, &model, &method, rate);
  }
  rbamg_dense_rewind(arena, mark);
}

static int next_sample(int step, int last) {
  int64_t next = 1;
  for (int turn = 0; next <= step; turn++) {
    next = turn % 3 == 1 ? next / 2 * 5 : next * 2;
  }
  return next < last ? (int)next : last;
}

/* slow has no columns where the subspace is unknown. */
static void sample_flow(rbamg_dense_arena *arena, rbamg_dense_matrix a_hat,
                        const rbamg_dense_basis *basis, rbamg_dense_matrix slow, int step,
                        rbamg_dense_flow_course *course) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix u = rbamg_dense_orthonormal(arena, basis->p, basis->p.columns, "P");
  const rbamg_dense_matrix energies = rbamg_dense_energies(arena, a_hat, u);
  const int at = course->count;
  course->steps[at] = step;
  for (int j = 0; j < energies.columns; j++) {
    course->energies[at] += energies.values[j] / energies.columns;
  }
  course->distances[at] = course->mean_distances[at] = NAN;
  if (slow.columns > 0) {
    const rbamg_dense_matrix outside = rbamg_dense_outside_span(arena, u, slow);
    course->distances[at] = fmin(rbamg_dense_norm2(arena, outside), 1);
    course->mean_distances[at] = rbamg_dense_norm(arena, outside) / sqrt(u.columns);
  }
  course->defects[at] = rbamg_dense_flow_defect(arena, a_hat, basis);
  course->count += !rbamg_dense_failed(arena);
  rbamg_dense_rewind(arena, mark);
}

static void follow_flow(rbamg_dense_arena *arena, const rbamg_dense_model *model,
                        rbamg_dense_matrix slow, int steps, rbamg_dense_flow_course *course) {
  if (model->basis.p.columns == 0) {
    snprintf(course->reason, sizeof course->reason, "there are no coarse points");
    return;
  }
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix a_hat = model->relaxation.a_hat;
  rbamg_dense_basis basis = model->basis;
  /* Past this size, the coarse rows of P are lost in the rounding of its fine rows. */
  const double largest_norm = rbamg_dense_norm(arena, basis.p) / sqrt(DBL_EPSILON);
  sample_flow(arena, a_hat, &basis, slow, 0, course);
  for (int step = 0; step < steps && !rbamg_dense_failed(arena); step++) {
    basis = rbamg_dense_basis_keep(
        arena, mark,
        rbamg_dense_flow(arena, a_hat, &basis, RBAMG_DENSE_FLOW_STATIONARY, model->sweeps, 1));
    if (rbamg_dense_norm(arena, basis.p) > largest_norm) {
      rbamg_dense_fail(arena, RBAMG_DENSE_NOT_FINITE, "the flow diverges at step %d", step + 1);
    } else if (step + 1 == next_sample(step, steps)) {
      sample_flow(arena, a_hat, &basis, slow, step + 1, course);
    }
  }
  take_reason(arena, course->reason);
  rbamg_dense_rewind(arena, mark);
}

void rbamg_dense_analyze(rbamg_dense_arena *arena, const rbamg_dense_model *model, int flow_steps,
                         rbamg_dense_report *report) {
  *report = (rbamg_dense_report){0};
  if (rbamg_dense_failed(arena)) {
    return;
  }
  const size_t mark = rbamg_dense_mark(arena);
  const int k = model->sweeps;
  const int coarse = model->basis.p.columns;
  rbamg_dense_rate *rates = report->rates;

  /* The Schur form is not balanced, so the moduli come from a computation that is. */
  const rbamg_dense_matrix moduli = rbamg_dense_moduli(arena, model->relaxation.t);
  set_rate(arena, &rates[RBAMG_DENSE_FIGURE_RELAXATION], pow(rbamg_dense_real(moduli, 0, 0), k));
  if (moduli.rows > 0) {
    set_rate(arena, &rates[RBAMG_DENSE_FIGURE_OPTIMAL],
             rbamg_dense_optimal_rate(moduli, coarse, k));
  } else {
    rates[RBAMG_DENSE_FIGURE_OPTIMAL] = rates[RBAMG_DENSE_FIGURE_RELAXATION];
  }
  record_errors(arena, model, NULL, &rates[RBAMG_DENSE_FIGURE_RELAXATION]);
  set_rate(arena, &rates[RBAMG_DENSE_FIGURE_COMPATIBLE],
           pow(rbamg_dense_spectral_radius(arena, model->compatible), k));
  measure_scheme(arena, model, RBAMG_DENSE_MARKOVIAN, &rates[RBAMG_DENSE_FIGURE_MARKOVIAN]);
  measure_scheme(arena, model, RBAMG_DENSE_SEMI_MARKOVIAN,
                 &rates[RBAMG_DENSE_FIGURE_SEMI_MARKOVIAN]);
  measure_scheme(arena, model, RBAMG_DENSE_NON_MARKOVIAN, &rates[RBAMG_DENSE_FIGURE_NON_MARKOVIAN]);
  measure_scheme(arena, model, RBAMG_DENSE_EXACT, &rates[RBAMG_DENSE_FIGURE_EXACT]);

  if (flow_steps > 0) {
    const rbamg_dense_schur schur =
        rbamg_dense_slow_schur(arena, model->relaxation.t, coarse, true);
    const rbamg_dense_matrix slow = rbamg_dense_columns(arena, schur.vectors, 0, schur.slow);
    take_reason(arena, report->flow.reason);
    follow_flow(arena, model, slow, flow_steps, &report->flow);
  }
  rbamg_dense_rewind(arena, mark);
}
