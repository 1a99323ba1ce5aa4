#include "cli/report.h"

#include "cli/json.h"

#include <string.h>
#include <unistd.h>

/* Long solves show only every tenth iteration past this one. */
enum { EVERY_ITERATION_UP_TO = 30 };

rbamg_report rbamg_report_open(bool json) {
  rbamg_report report = {NULL, NULL, false};
  if (!json) {
    report.text = rbamg_rank() == 0 ? stdout : NULL;
    return report;
  }
  fflush(stdout);
  if (rbamg_rank() == 0) {
    report.json = fdopen(dup(STDOUT_FILENO), "w");
  }
  dup2(STDERR_FILENO, STDOUT_FILENO);
  return report;
}

bool rbamg_report_close(rbamg_report *report) {
  if (rbamg_rank() != 0 || report->text) {
    return true;
  }
  const bool written = report->json && !ferror(report->json);
  return report->json && fclose(report->json) == 0 && written;
}

static const char *plural(int64_t count) {
  return count == 1 ? "" : "s";
}

void rbamg_report_system(const rbamg_report *report, const char *name, const rbamg_system *system) {
  if (report->text) {
    const int64_t rows = system->partition.blocks * system->partition.block_size;
    fprintf(report->text, "%s: %lld %sunknown%s, %lld right-hand side%s, %d rank%s\n", name,
            (long long)rows, system->a.is_complex ? "complex " : "", plural(rows),
            (long long)system->b.cols, plural(system->b.cols), rbamg_rank_count(),
            plural(rbamg_rank_count()));
    fflush(report->text);
  }
}

static rbamg_level_statistics level_at(const rbamg_solver *solver, int index) {
  rbamg_level_statistics level = {.compatible_rate = -1};
  rbamg_solver_get_level(solver, index, &level);
  return level;
}

void rbamg_report_hierarchy(const rbamg_report *report, const rbamg_solver *solver) {
  rbamg_statistics statistics;
  if (!report->text || rbamg_solver_get_statistics(solver, &statistics) != RBAMG_SUCCESS) {
    return;
  }
  bool has_rates = false;
  for (int index = 0; index < statistics.levels; index++) {
    has_rates |= level_at(solver, index).compatible_rate >= 0;
  }
  fprintf(report->text, "\n%5s %12s %13s %9s %6s%s\n", "level", "rows", "nonzeros", "per row",
          "ranks", has_rates ? "  rho(K)" : "");
  for (int index = 0; index < statistics.levels; index++) {
    const rbamg_level_statistics level = level_at(solver, index);
    fprintf(report->text, "%5d %12lld %13lld %9.1f %6d", index, (long long)level.rows,
            (long long)level.nonzeros, level.rows ? (double)level.nonzeros / (double)level.rows : 0,
            level.ranks);
    if (level.compatible_rate >= 0) {
      fprintf(report->text, " %7.2f", level.compatible_rate);
    }
    fputc('\n', report->text);
  }
  fprintf(report->text, "operator complexity %.2f, grid complexity %.2f\n",
          statistics.operator_complexity, statistics.grid_complexity);
  fflush(report->text);
}

void rbamg_report_progress(int iteration, double relative_residual, void *context) {
  rbamg_report *report = context;
  if (!report->text || (iteration > EVERY_ITERATION_UP_TO && iteration % 10 != 0)) {
    return;
  }
  if (!report->progress_started) {
    fputs("\niteration   residual\n", report->text);
    report->progress_started = true;
  }
  fprintf(report->text, "%9d %10.2e\n", iteration, relative_residual);
  fflush(report->text);
}

static const char *reason_name(rbamg_reason reason) {
  switch (reason) {
  case RBAMG_REASON_CONVERGED:
    return "converged";
  case RBAMG_REASON_MAX_ITERATIONS:
    return "max_iterations";
  case RBAMG_REASON_STAGNATED:
    return "stagnated";
  case RBAMG_REASON_BREAKDOWN:
    return "breakdown";
  default:
    return "setup_failed";
  }
}

/* The length of the next note, or 0 after the last. */
static int next_note(const char **notes) {
  *notes += strspn(*notes, "\n");
  return (int)strcspn(*notes, "\n");
}

static void print_text(FILE *stream, const rbamg_statistics *statistics) {
  fputc('\n', stream);
  const char *note = statistics->notes;
  for (int length = next_note(&note); length > 0; note += length, length = next_note(&note)) {
    fprintf(stream, "note: %.*s\n", length, note);
  }
  if (statistics->reason == RBAMG_REASON_NOT_SOLVED) {
    fputs("Not converged: the setup failed\n", stream);
    return;
  }
  const bool stationary = strcmp(statistics->krylov, "none") == 0;
  fprintf(stream, "%s %d %s%s%s: true relative residual %.2e\nsetup %.3f s, solve %.3f s\n",
          statistics->reason == RBAMG_REASON_CONVERGED ? "Converged in" : "Not converged after",
          statistics->iterations, stationary ? "" : statistics->krylov,
          stationary ? "cycle" : " iteration", plural(statistics->iterations),
          statistics->relative_residual, statistics->setup_seconds, statistics->solve_seconds);
}

static void print_member(FILE *stream, const char *key, double value) {
  fprintf(stream, ",\n  \"%s\": ", key);
  rbamg_json_number(stream, value);
}

static void print_levels(FILE *stream, const rbamg_solver *solver, int count) {
  fputs(",\n  \"levels\": [", stream);
  for (int index = 0; index < count; index++) {
    const rbamg_level_statistics level = level_at(solver, index);
    fprintf(stream, "%s\n    {\"rows\": %lld, \"nonzeros\": %lld, \"ranks\": %d", index ? "," : "",
            (long long)level.rows, (long long)level.nonzeros, level.ranks);
    if (level.compatible_rate >= 0) {
      fputs(", \"compatible_rate\": ", stream);
      rbamg_json_number(stream, level.compatible_rate);
    }
    fputc('}', stream);
  }
  fputs(count ? "\n  ]" : "]", stream);
}

static void print_json(FILE *stream, const rbamg_solver *solver,
                       const rbamg_statistics *statistics) {
  fprintf(stream, "{\n  \"converged\": %s,\n  \"reason\": \"%s\",\n  \"krylov\": ",
          statistics->reason == RBAMG_REASON_CONVERGED ? "true" : "false",
          reason_name(statistics->reason));
  rbamg_json_string(stream, statistics->krylov);
  print_member(stream, "iterations", statistics->iterations);
  print_member(stream, "relative_residual", statistics->relative_residual);
  print_member(stream, "ranks", rbamg_rank_count());
  print_levels(stream, solver, statistics->levels);
  print_member(stream, "operator_complexity", statistics->operator_complexity);
  print_member(stream, "grid_complexity", statistics->grid_complexity);
  print_member(stream, "setup_seconds", statistics->setup_seconds);
  print_member(stream, "solve_seconds", statistics->solve_seconds);
  fputs(",\n  \"notes\": [", stream);
  const char *note = statistics->notes, *separator = "";
  for (int length = next_note(&note); length > 0; note += length, length = next_note(&note)) {
    fputs(separator, stream);
    rbamg_json_substring(stream, note, (size_t)length);
    separator = ", ";
  }
  fputs("],\n  \"diagnosis\": ", stream);
  rbamg_json_string(stream, statistics->diagnosis);
  fputs("\n}\n", stream);
}

void rbamg_report_result(const rbamg_report *report, const rbamg_solver *solver,
                         const rbamg_statistics *statistics) {
  if (report->text) {
    print_text(report->text, statistics);
    fflush(report->text);
  }
  if (report->json) {
    print_json(report->json, solver, statistics);
  }
  if (rbamg_rank() == 0 && statistics->diagnosis[0]) {
    fprintf(stderr, "rbamg: %s\n", statistics->diagnosis);
  }
}

void rbamg_report_error(const rbamg_report *report, const rbamg_message *error) {
  if (rbamg_rank() == 0) {
    fprintf(stderr, "rbamg: %s\n", error->text);
  }
  if (report->json) {
    fputs("{\"converged\": false, \"error\": ", report->json);
    rbamg_json_string(report->json, error->text);
    fputs("}\n", report->json);
  }
}
