/* What `rbamg solve` prints: text as the solve goes, or one JSON object at its end. */
#ifndef RBAMG_CLI_REPORT_H
#define RBAMG_CLI_REPORT_H

#include "cli/message.h"
#include "cli/system.h"

#include <rbamg.h>

typedef struct {
  FILE *text, *json; /* at most one is set, and neither past rank 0 */
  bool progress_started;
} rbamg_report;

/* Under --json, sends whatever else is printed to standard output (MueLu's logs) to standard error
 * from here on. */
rbamg_report rbamg_report_open(bool json);

/* False if the report could not be written. */
bool rbamg_report_close(rbamg_report *report);

void rbamg_report_system(const rbamg_report *report, const char *name, const rbamg_system *system);
void rbamg_report_hierarchy(const rbamg_report *report, const rbamg_solver *solver);

/* An rbamg_monitor, with the report as its context. */
void rbamg_report_progress(int iteration, double relative_residual, void *context);

/* RBAMG_REASON_NOT_SOLVED stands for a failed setup. */
void rbamg_report_result(const rbamg_report *report, const rbamg_solver *solver,
                         const rbamg_statistics *statistics);

void rbamg_report_error(const rbamg_report *report, const rbamg_message *error);

#endif
