/* The results of an analysis as a table, as JSON and as a chart. */
#ifndef RBAMG_CLI_ANALYZE_REPORT_H
#define RBAMG_CLI_ANALYZE_REPORT_H

#include "cli/message.h"

#include <rbamg_analysis.h>

enum { RBAMG_FIGURES = RBAMG_FIGURE_OPTIMAL + 1 };

typedef struct {
  int rows, coarse_rows, sweeps;
  double damping;
  const char *note; /* or NULL */
  rbamg_analysis_rate rates[RBAMG_FIGURES];
  rbamg_analysis_flow flow;
} rbamg_findings;

const char *rbamg_figure_label(int figure);

void rbamg_findings_print(FILE *stream, const rbamg_findings *findings);
void rbamg_findings_print_json(FILE *stream, const rbamg_findings *findings);
bool rbamg_findings_draw(const char *path, const rbamg_findings *findings, rbamg_message *error);

#endif
