/* The charts of an analysis: convergence, and the course of the flow. */
#include "cli/analyze_report.h"
#include "cli/svg.h"

/* The colors suit color-blind readers, and the dashes keep coinciding curves apart. */
static const struct {
  rbamg_figure figure;
  const char *color, *dashes;
} iterations[] = {
    {RBAMG_FIGURE_RELAXATION, "#777777", NULL},      {RBAMG_FIGURE_MARKOVIAN, "#0072b2", NULL},
    {RBAMG_FIGURE_SEMI_MARKOVIAN, "#e69f00", "7,4"}, {RBAMG_FIGURE_NON_MARKOVIAN, "#009e73", "2,3"},
    {RBAMG_FIGURE_EXACT, "#cc79a7", NULL},
};

enum { ITERATIONS = sizeof iterations / sizeof iterations[0] };

bool rbamg_findings_draw(const char *path, const rbamg_findings *findings, rbamg_message *error) {
  rbamg_curve errors[ITERATIONS];
  char labels[ITERATIONS][64];
  for (int i = 0; i < ITERATIONS; i++) {
    const rbamg_analysis_rate *rate = &findings->rates[iterations[i].figure];
    const char *name = rbamg_figure_label((int)iterations[i].figure);
    if (rate->reason[0]) {
      snprintf(labels[i], sizeof labels[i], "%s: does not exist", name);
    } else {
      snprintf(labels[i], sizeof labels[i], "%s: rho = %.4g", name, rate->rho);
    }
    errors[i] = (rbamg_curve){labels[i], iterations[i].color, iterations[i].dashes, rate->count,
                              NULL,      rate->errors};
  }
  const rbamg_analysis_flow *flow = &findings->flow;
  const rbamg_curve energy = {
      "mean energy on the span of P", "#0072b2", NULL, flow->count, flow->steps, flow->energies};
  const rbamg_curve distances[] = {
      {"largest sine to the slow subspace", "#d55e00", NULL, flow->count, flow->steps,
       flow->distances},
      {"mean sine to the slow subspace", "#0072b2", NULL, flow->count, flow->steps,
       flow->mean_distances},
      {"defect: 0 on any invariant subspace", "#777777", "7,4", flow->count, flow->steps,
       flow->defects},
  };
  const rbamg_chart charts[] = {
      {"Relative error", "cycle", true, ITERATIONS, errors},
      {"Energy along the flow", "flow step", false, 1, &energy},
      {"Distance along the flow", "flow step", true, 3, distances},
  };
  char title[128];
  snprintf(title, sizeof title, "%d rows, %d coarse; k = %d, damping %.4g", findings->rows,
           findings->coarse_rows, findings->sweeps, findings->damping);
  return rbamg_write_charts(path, title, flow->count > 0 ? 3 : 1, charts, error);
}
