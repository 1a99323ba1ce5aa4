/* Line charts, side by side in one SVG file. No text may hold XML markup. */
#ifndef RBAMG_CLI_SVG_H
#define RBAMG_CLI_SVG_H

#include "cli/message.h"

/* A point that is not finite is left out. */
typedef struct {
  const char *label;
  const char *color;
  const char *dashes; /* as in stroke-dasharray; NULL for a solid line */
  int count;
  const int *x; /* NULL: 0, 1, 2, ... */
  const double *y;
} rbamg_curve;

typedef struct {
  const char *title, *x_label;
  bool is_logarithmic; /* in y, where values below 1e-16 are drawn at 1e-16 */
  int count;
  const rbamg_curve *curves;
} rbamg_chart;

/* The file appears whole or not at all. */
bool rbamg_write_charts(const char *path, const char *title, int count, const rbamg_chart *charts,
                        rbamg_message *error);

#endif
