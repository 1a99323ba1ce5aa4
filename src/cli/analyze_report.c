#include "cli/analyze_report.h"

#include "cli/json.h"

#include <math.h>

static const struct {
  const char *key, *label, *meaning;
} figures[RBAMG_FIGURES] = {
    {"relaxation", "relaxation", "the sweeps alone"},
    {"compatible", "compatible", "the sweeps on the fine points: the quality of the splitting"},
    {"markovian", "Markovian", "the standard coarse correction"},
    {"semi_markovian", "semi-Markovian", "memory in the interpolation"},
    {"non_markovian", "non-Markovian", "memory in the coarse equation too"},
    {"exact", "exact", "all memory resolved: zero but for rounding"},
    {"optimal", "optimal", "the standard correction on the slowest eigenvectors"},
};

const char *rbamg_figure_label(int figure) {
  return figures[figure].label;
}

static void print_cell(FILE *stream, double value) {
  if (isnan(value)) {
    fprintf(stream, "  %10s", "none");
  } else {
    fprintf(stream, "  %#10.4g", value);
  }
}

static void print_flow(FILE *stream, const rbamg_analysis_flow *flow) {
  if (flow->count > 0) {
    fprintf(stream,
            "\nFlow of P, and its distance to the slow invariant subspace\n"
            "  %6s  %10s  %10s  %10s  %10s\n",
            "step", "energy", "distance", "mean dist.", "defect");
  }
  for (int i = 0; i < flow->count; i++) {
    fprintf(stream, "  %6d", flow->steps[i]);
    print_cell(stream, flow->energies[i]);
    print_cell(stream, flow->distances[i]);
    print_cell(stream, flow->mean_distances[i]);
    print_cell(stream, flow->defects[i]);
    fputc('\n', stream);
  }
  if (flow->reason[0]) {
    fprintf(stream, "\nThe flow is incomplete: %s.\n", flow->reason);
  }
}

void rbamg_findings_print(FILE *stream, const rbamg_findings *findings) {
  fprintf(stream, "Rows: %d, of which %d coarse. Jacobi sweeps: %d, with damping %g.\n",
          findings->rows, findings->coarse_rows, findings->sweeps, findings->damping);
  if (findings->note) {
    fprintf(stream, "Note: %s.\n", findings->note);
  }
  fputs("\nSpectral radius of one cycle\n", stream);
  for (int figure = 0; figure < RBAMG_FIGURES; figure++) {
    const rbamg_analysis_rate *rate = &findings->rates[figure];
    fprintf(stream, "  %-14s", figures[figure].label);
    print_cell(stream, rate->rho);
    fprintf(stream, "   %s\n", rate->reason[0] ? rate->reason : figures[figure].meaning);
  }
  print_flow(stream, &findings->flow);
}

/* Starts a member of a nested object. */
static void print_key(FILE *stream, const char *key, int *members) {
  fprintf(stream, "%s\n    \"%s\": ", (*members)++ ? "," : "", key);
}

static void print_numbers(FILE *stream, int count, const double *values) {
  fputc('[', stream);
  for (int i = 0; i < count; i++) {
    fputs(i ? ", " : "", stream);
    rbamg_json_number(stream, values[i]);
  }
  fputc(']', stream);
}

static void print_json_rates(FILE *stream, const rbamg_findings *findings) {
  const rbamg_analysis_rate *rates = findings->rates;
  fputs("  \"rho\": {", stream);
  for (int figure = 0, members = 0; figure < RBAMG_FIGURES; figure++) {
    print_key(stream, figures[figure].key, &members);
    rbamg_json_number(stream, rates[figure].rho);
  }
  fputs("\n  },\n  \"convergence\": {", stream);
  for (int figure = 0, members = 0; figure < RBAMG_FIGURES; figure++) {
    if (rates[figure].count > 0) {
      print_key(stream, figures[figure].key, &members);
      print_numbers(stream, rates[figure].count, rates[figure].errors);
    }
  }
  fputs("\n  },\n", stream);
}

static void print_json_flow(FILE *stream, const rbamg_analysis_flow *flow) {
  fputs("  \"flow\": [", stream);
  for (int i = 0; i < flow->count; i++) {
    fprintf(stream, "%s\n    {\"step\": %d, \"energy\": ", i ? "," : "", flow->steps[i]);
    rbamg_json_number(stream, flow->energies[i]);
    fputs(", \"distance\": ", stream);
    rbamg_json_number(stream, flow->distances[i]);
    fputs(", \"mean_distance\": ", stream);
    rbamg_json_number(stream, flow->mean_distances[i]);
    fputs(", \"defect\": ", stream);
    rbamg_json_number(stream, flow->defects[i]);
    fputc('}', stream);
  }
  fputs("\n  ],\n", stream);
}

static void print_json_reasons(FILE *stream, const rbamg_findings *findings) {
  int members = 0;
  fputs("  \"reasons\": {", stream);
  for (int figure = 0; figure <= RBAMG_FIGURES; figure++) {
    const bool is_flow = figure == RBAMG_FIGURES;
    const char *reason = is_flow ? findings->flow.reason : findings->rates[figure].reason;
    if (reason[0]) {
      print_key(stream, is_flow ? "flow" : figures[figure].key, &members);
      rbamg_json_string(stream, reason);
    }
  }
  fputs(members ? "\n  },\n" : "},\n", stream);
}

void rbamg_findings_print_json(FILE *stream, const rbamg_findings *findings) {
  fprintf(stream, "{\n  \"rows\": %d,\n  \"coarse_rows\": %d,\n  \"sweeps\": %d,\n  \"damping\": ",
          findings->rows, findings->coarse_rows, findings->sweeps);
  rbamg_json_number(stream, findings->damping);
  fputs(",\n", stream);
  print_json_rates(stream, findings);
  print_json_flow(stream, &findings->flow);
  print_json_reasons(stream, findings);
  fputs("  \"notes\": [", stream);
  if (findings->note) {
    rbamg_json_string(stream, findings->note);
  }
  fputs("]\n}\n", stream);
}
