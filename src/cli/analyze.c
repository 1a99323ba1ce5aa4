#include "cli/analyze.h"

#include "cli/analyze_report.h"
#include "cli/analyze_subject.h"
#include "cli/commands.h"
#include "cli/files/number.h"
#include "cli/files/output.h"
#include "cli/flags.h"
#include "cli/json.h"
#include "cli/whole_matrix.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  FLAG_COARSE,
  FLAG_P,
  FLAG_R,
  FLAG_SWEEPS,
  FLAG_DAMPING,
  FLAG_FLOW_STEPS,
  FLAG_SVG,
  FLAG_JSON,
  FLAG_HELP,
  FLAG_COUNT
};

enum { DEFAULT_SWEEPS = 2, MAX_SWEEPS = 100, DEFAULT_FLOW_STEPS = 20, MAX_FLOW_STEPS = 10000 };

static const rbamg_flag flags[FLAG_COUNT + 1] = {
    [FLAG_COARSE] = {"--coarse", "c.mtx", "a column of 0 (fine) and 1 (coarse) (default: ours)"},
    [FLAG_P] = {"--p", "P.mtx", "a P whose coarse rows are the identity (default: ours)"},
    [FLAG_R] = {"--r", "R.mtx", "an R that acts on M(b - Ax) (default: ours)"},
    [FLAG_SWEEPS] = {"--sweeps", "K", "sweeps in a cycle, 1 to 100 (default: 2)"},
    [FLAG_DAMPING] = {"--damping", "W", "the relaxation is M = W / diag(A) (default: 2/3)"},
    [FLAG_FLOW_STEPS] = {"--flow-steps", "N", "steps of the flow, 0 to 10000 (default: 20)"},
    [FLAG_SVG] = {"--svg", "chart.svg", "draw the convergence and the flow"},
    [FLAG_JSON] = {"--json", NULL, "print one JSON object and nothing else"},
    [FLAG_HELP] = {"--help", NULL, "print this help"},
};

typedef struct {
  rbamg_subject_paths paths;
  rbamg_analysis_input settings; /* without the matrices */
  const char *svg;
  bool json, reported;
} request;

static void print_help(void) {
  printf("Usage: rbamg analyze A.mtx [FLAG]...\n"
         "Show what Jacobi relaxation and a splitting can achieve on A, with and without memory.\n"
         "The analysis is dense: it takes at most %d rows, and its time grows as their cube.\n"
         "\n",
         rbamg_analysis_max_rows());
  rbamg_flags_print(stdout, flags);
  puts("\nExit status: 0 after an analysis, even if a figure does not exist; 2 for bad input.");
}

static bool parse_count(const rbamg_arguments *arguments, int flag, int least, int most, int *count,
                        rbamg_message *error) {
  const char *text = rbamg_flags_last(arguments, flag);
  int64_t value = *count;
  const char *end = text ? rbamg_parse_count(text, &value) : "";
  if (!end || *end || value < least || value > most) {
    return RBAMG_FAIL(error, "%s: \"%s\" is not a whole number from %d to %d", flags[flag].name,
                      text ? text : "", least, most);
  }
  *count = (int)value;
  return true;
}

/* A decimal number, or a fraction such as 2/3. */
static bool parse_damping(const char *text, double *damping, rbamg_message *error) {
  if (!text) {
    return true;
  }
  double divisor = 1;
  const char *end = rbamg_parse_real(text, damping);
  if (end && *end == '/') {
    end = rbamg_parse_real(end + 1, &divisor);
  }
  *damping /= divisor;
  return (end && !*end && *damping > 0 && isfinite(*damping)) ||
         RBAMG_FAIL(error, "--damping: \"%s\" is not a positive number", text);
}

static bool is_same_file(const struct stat *a, const struct stat *b) {
  return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool check_chart_path(const request *asked, rbamg_message *error) {
  const char *inputs[] = {asked->paths.a, asked->paths.coarse, asked->paths.p, asked->paths.r};
  struct stat chart, other;
  if (stat(asked->svg, &chart) == 0 && !S_ISCHR(chart.st_mode)) {
    for (size_t i = 0; i < sizeof inputs / sizeof inputs[0]; i++) {
      if (inputs[i] && stat(inputs[i], &other) == 0 && is_same_file(&chart, &other)) {
        return RBAMG_FAIL(error, "--svg would overwrite the input %s", inputs[i]);
      }
    }
    if (fstat(STDOUT_FILENO, &other) == 0 && is_same_file(&chart, &other)) {
      return RBAMG_FAIL(error, "--svg cannot use standard output, which takes the report");
    }
  }
  return rbamg_output_check(asked->svg, error);
}

static bool interpret(const rbamg_arguments *arguments, request *asked, rbamg_message *error) {
  for (int i = 0; i < arguments->count; i++) {
    const rbamg_argument argument = arguments->items[i];
    if (argument.flag == RBAMG_NOT_A_FLAG && asked->paths.a) {
      return RBAMG_FAIL(error, "unexpected \"%s\" after the matrix", argument.value);
    }
    asked->paths.a = argument.flag == RBAMG_NOT_A_FLAG ? argument.value : asked->paths.a;
  }
  if (!asked->paths.a) {
    return RBAMG_FAIL(error, "give a matrix file; see rbamg analyze --help");
  }
  asked->paths.coarse = rbamg_flags_last(arguments, FLAG_COARSE);
  asked->paths.p = rbamg_flags_last(arguments, FLAG_P);
  asked->paths.r = rbamg_flags_last(arguments, FLAG_R);
  asked->svg = rbamg_flags_last(arguments, FLAG_SVG);
  asked->json = rbamg_flags_last(arguments, FLAG_JSON) != NULL;
  rbamg_analysis_input *settings = &asked->settings;
  *settings = (rbamg_analysis_input){
      .sweeps = DEFAULT_SWEEPS, .damping = 2.0 / 3, .flow_steps = DEFAULT_FLOW_STEPS};
  return parse_count(arguments, FLAG_SWEEPS, 1, MAX_SWEEPS, &settings->sweeps, error) &&
         parse_count(arguments, FLAG_FLOW_STEPS, 0, MAX_FLOW_STEPS, &settings->flow_steps, error) &&
         parse_damping(rbamg_flags_last(arguments, FLAG_DAMPING), &settings->damping, error) &&
         (!asked->svg || check_chart_path(asked, error));
}

/* The report comes first, so that a chart that cannot be written does not lose the figures. */
static bool report(request *asked, const rbamg_subject *subject, const rbamg_analysis *analysis,
                   rbamg_message *error) {
  rbamg_findings findings = {.rows = (int)subject->a.rows,
                             .coarse_rows = (int)rbamg_subject_coarse_rows(subject),
                             .sweeps = asked->settings.sweeps,
                             .damping = asked->settings.damping,
                             .note = subject->note};
  for (int figure = 0; figure < RBAMG_FIGURES; figure++) {
    rbamg_analysis_get_rate(analysis, (rbamg_figure)figure, &findings.rates[figure]);
  }
  rbamg_analysis_get_flow(analysis, &findings.flow);
  if (asked->json) {
    rbamg_findings_print_json(stdout, &findings);
  } else {
    rbamg_findings_print(stdout, &findings);
  }
  asked->reported = true;
  return !asked->svg || rbamg_findings_draw(asked->svg, &findings, error);
}

static bool analyze(request *asked, const rbamg_subject *subject, rbamg_message *error) {
  if (asked->paths.r && subject->r.rows != rbamg_subject_coarse_rows(subject)) {
    return RBAMG_FAIL(error, "%s has %lld rows, but the splitting has %lld coarse points",
                      asked->paths.r, (long long)subject->r.rows,
                      (long long)rbamg_subject_coarse_rows(subject));
  }
  const rbamg_matrix a = rbamg_whole_matrix(&subject->a);
  const rbamg_matrix p = rbamg_whole_matrix(&subject->p);
  const rbamg_matrix r = rbamg_whole_matrix(&subject->r);
  rbamg_analysis_input input = asked->settings;
  input.a = &a;
  input.is_coarse = subject->is_coarse;
  input.p = p.offsets ? &p : NULL;
  input.r = r.offsets ? &r : NULL;
  rbamg_analysis *analysis = NULL;
  const bool done = rbamg_analysis_create(&input, &analysis) == RBAMG_SUCCESS
                        ? report(asked, subject, analysis, error)
                        : RBAMG_FAIL(error, "%s", rbamg_error_text());
  rbamg_analysis_destroy(&analysis);
  return done;
}

int rbamg_command_analyze(int argc, char **argv) {
  if (rbamg_flags_mention(argc, argv, "--help")) {
    print_help();
    return RBAMG_EXIT_SUCCESS;
  }
  rbamg_message error;
  rbamg_arguments arguments = {0};
  request asked = {0};
  rbamg_subject subject = {0};
  const bool done = rbamg_flags_parse(flags, argc, argv, &arguments, &error) &&
                    interpret(&arguments, &asked, &error) &&
                    rbamg_subject_read(&asked.paths, &subject, &error) &&
                    rbamg_subject_complete(&subject, &error) && analyze(&asked, &subject, &error);
  rbamg_subject_free(&subject);
  free(arguments.items);
  if (!done) {
    fprintf(stderr, "rbamg: %s\n", error.text);
  }
  if (!done && !asked.reported && rbamg_flags_mention(argc, argv, "--json")) {
    fputs("{\"error\": ", stdout);
    rbamg_json_string(stdout, error.text);
    fputs("}\n", stdout);
  }
  return done ? RBAMG_EXIT_SUCCESS : RBAMG_EXIT_BAD_INPUT;
}
