#include "cli/svg.h"

#include "cli/files/output.h"

#include <math.h>

/* In pixels. Each chart has a plot area, with room for labels on its left and a legend below. */
enum {
  PLOT_WIDTH = 290,
  PLOT_HEIGHT = 250,
  PLOT_LEFT = 70,
  PLOT_TOP = 70,
  CHART_WIDTH = PLOT_LEFT + PLOT_WIDTH + 20,
  LEGEND_TOP = PLOT_TOP + PLOT_HEIGHT + 60,
  LEGEND_LINE = 18,
  MOST_INTERVALS = 6
};

/* Ticks lie at first * step, ..., (first + intervals) * step. */
typedef struct {
  double step, first;
  int intervals;
} axis;

static axis fit_axis(double low, double high, double least_step) {
  if (!(high > low)) {
    high = low + least_step;
  }
  const double wanted = fmax(high / MOST_INTERVALS - low / MOST_INTERVALS, least_step);
  const double decade = pow(10, floor(log10(wanted)));
  const double ratio = wanted / decade;
  axis fitted = {.step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10)};
  fitted.first = floor(low / fitted.step);
  fitted.intervals = (int)fmax(1, ceil(high / fitted.step) - fitted.first);
  return fitted;
}

static double x_pixel(axis x, double value) {
  return PLOT_LEFT + PLOT_WIDTH * (value / x.step - x.first) / x.intervals;
}

static double y_pixel(axis y, double value) {
  return PLOT_TOP + PLOT_HEIGHT * (1 - (value / y.step - y.first) / y.intervals);
}

static double x_value(const rbamg_curve *curve, int i) {
  return curve->x ? curve->x[i] : i;
}

static double y_value(const rbamg_chart *chart, const rbamg_curve *curve, int i) {
  const double y = curve->y[i];
  return chart->is_logarithmic && isfinite(y) ? log10(fmax(y, 1e-16)) : y;
}

/* Returns whether there is a point to draw. */
static bool fit_axes(const rbamg_chart *chart, axis *x, axis *y) {
  double right = 0;
  double low = INFINITY;
  double high = -INFINITY;
  for (const rbamg_curve *curve = chart->curves; curve < chart->curves + chart->count; curve++) {
    for (int i = 0; i < curve->count; i++) {
      if (isfinite(y_value(chart, curve, i))) {
        right = fmax(right, x_value(curve, i));
        low = fmin(low, y_value(chart, curve, i));
        high = fmax(high, y_value(chart, curve, i));
      }
    }
  }
  if (low > high) {
    return false;
  }
  /* A linear axis stops zooming in where its labels would grow long. */
  const double finest = fmax(1e-4 * fmax(fabs(low), fabs(high)), 1e-16);
  *x = fit_axis(0, right, 1);
  *y = fit_axis(low, high, chart->is_logarithmic ? 1 : finest);
  return true;
}

static void draw_text(rbamg_output *out, double x, double y, const char *anchor, const char *text) {
  rbamg_output_print(out, "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>\n", x, y, anchor,
                     text);
}

static void draw_axes(rbamg_output *out, const rbamg_chart *chart, axis x, axis y) {
  char label[32];
  for (int tick = 0; tick <= y.intervals; tick++) {
    const double value = (y.first + tick) * y.step;
    rbamg_output_print(out, "<path d='M%d %.1fh%d' stroke='#dddddd'/>\n", PLOT_LEFT,
                       y_pixel(y, value), PLOT_WIDTH);
    if (chart->is_logarithmic && value != 0) {
      snprintf(label, sizeof label, "1e%.0f", value);
    } else {
      snprintf(label, sizeof label, "%g", chart->is_logarithmic ? 1 : value);
    }
    draw_text(out, PLOT_LEFT - 8, y_pixel(y, value) + 4, "end", label);
  }
  for (int tick = 0; tick <= x.intervals; tick++) {
    const double value = (x.first + tick) * x.step;
    rbamg_output_print(out, "<path d='M%.1f %dv5' stroke='#888888'/>\n", x_pixel(x, value),
                       PLOT_TOP + PLOT_HEIGHT);
    snprintf(label, sizeof label, "%.0f", value);
    draw_text(out, x_pixel(x, value), PLOT_TOP + PLOT_HEIGHT + 19, "middle", label);
  }
  draw_text(out, PLOT_LEFT + PLOT_WIDTH / 2.0, PLOT_TOP + PLOT_HEIGHT + 37, "middle",
            chart->x_label);
}

static void finish_line(rbamg_output *out, const rbamg_curve *curve) {
  rbamg_output_print(out, "' fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s'/>\n",
                     curve->color, curve->dashes ? curve->dashes : "none");
}

static void draw_curve(rbamg_output *out, const rbamg_chart *chart, const rbamg_curve *curve,
                       axis x, axis y) {
  rbamg_output_print(out, "<polyline points='");
  for (int i = 0; i < curve->count; i++) {
    if (isfinite(y_value(chart, curve, i))) {
      rbamg_output_print(out, "%.1f,%.1f ", x_pixel(x, x_value(curve, i)),
                         y_pixel(y, y_value(chart, curve, i)));
    }
  }
  finish_line(out, curve);
  for (int i = 0; i < curve->count; i++) {
    if (isfinite(y_value(chart, curve, i))) {
      rbamg_output_print(out, "<circle cx='%.1f' cy='%.1f' r='2' fill='%s'/>\n",
                         x_pixel(x, x_value(curve, i)), y_pixel(y, y_value(chart, curve, i)),
                         curve->color);
    }
  }
}

static void draw_chart(rbamg_output *out, const rbamg_chart *chart) {
  rbamg_output_print(out, "<text x='%d' y='%d' font-size='14' font-weight='bold'>%s</text>\n",
                     PLOT_LEFT, PLOT_TOP - 14, chart->title);
  axis x, y;
  if (!fit_axes(chart, &x, &y)) {
    draw_text(out, PLOT_LEFT, PLOT_TOP + 14, "start", "nothing to show");
    return;
  }
  draw_axes(out, chart, x, y);
  for (int c = 0; c < chart->count; c++) {
    const int line = LEGEND_TOP + c * LEGEND_LINE;
    draw_curve(out, chart, &chart->curves[c], x, y);
    rbamg_output_print(out, "<path d='M%d %dh28", PLOT_LEFT, line - 4);
    finish_line(out, &chart->curves[c]);
    draw_text(out, PLOT_LEFT + 36, line, "start", chart->curves[c].label);
  }
}

bool rbamg_write_charts(const char *path, const char *title, int count, const rbamg_chart *charts,
                        rbamg_message *error) {
  rbamg_output *out = rbamg_output_open(path, error);
  if (!out) {
    return false;
  }
  int legend_lines = 0;
  for (int i = 0; i < count; i++) {
    legend_lines = charts[i].count > legend_lines ? charts[i].count : legend_lines;
  }
  const int width = count * CHART_WIDTH;
  const int height = LEGEND_TOP + legend_lines * LEGEND_LINE;
  rbamg_output_print(out,
                     "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
                     "viewBox='0 0 %d %d' font-family='sans-serif' font-size='12' fill='#222222'>\n"
                     "<title>%s</title>\n<rect width='%d' height='%d' fill='white'/>\n"
                     "<text x='%d' y='26' font-size='15'>%s</text>\n",
                     width, height, width, height, title, width, height, PLOT_LEFT, title);
  for (int i = 0; i < count; i++) {
    rbamg_output_print(out, "<g transform='translate(%d,0)'>\n", i * CHART_WIDTH);
    draw_chart(out, &charts[i]);
    rbamg_output_print(out, "</g>\n");
  }
  rbamg_output_print(out, "</svg>\n");
  return rbamg_output_commit(out, error);
}
