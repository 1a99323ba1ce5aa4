#include "cli/request.h"

#include "cli/files/number.h"
#include "cli/files/output.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  FLAG_RHS,
  FLAG_OUTPUT,
  FLAG_PROBLEM,
  FLAG_SIZE,
  FLAG_XML,
  FLAG_SET,
  FLAG_KRYLOV,
  FLAG_TOL,
  FLAG_MAX_ITERATIONS,
  FLAG_BLOCK_SIZE,
  FLAG_COORDINATES,
  FLAG_NULLSPACE,
  FLAG_JSON,
  FLAG_HELP,
  FLAG_COUNT
};

enum { DEFAULT_SIZE_2D = 256, DEFAULT_SIZE_3D = 40 };

static const rbamg_flag flags[FLAG_COUNT + 1] = {
    [FLAG_RHS] = {"--rhs", "b.mtx", "right-hand sides, one a column (default: Ax for a seeded x)"},
    [FLAG_OUTPUT] = {"--output", "x.mtx", "write the solution; a name ending in .gz is compressed"},
    [FLAG_PROBLEM] = {"--problem", "NAME", "generate a model problem in place of reading A.mtx"},
    [FLAG_SIZE] = {"--size", "N", "its points on a side (default: 256 in 2D, 40 in 3D)"},
    [FLAG_XML] = {"--xml", "list.xml", "read options from a parameter list; may be repeated"},
    [FLAG_SET] = {"--set", "\"name=value\"", "set one of `rbamg options`; may be repeated"},
    [FLAG_KRYLOV] = {"--krylov", "METHOD", "auto (the default), cg, gmres, bicgstab or none"},
    [FLAG_TOL] = {"--tol", "T", "target for |b - Ax| / |b| (default: 1e-8)"},
    [FLAG_MAX_ITERATIONS] = {"--max-iterations", "N", "iteration limit"},
    [FLAG_BLOCK_SIZE] = {"--block-size", "N", "consecutive rows that belong to one node"},
    [FLAG_COORDINATES] = {"--coordinates", "c.mtx", "a row for each node, in 1 to 3 columns"},
    [FLAG_NULLSPACE] = {"--nullspace", "v.mtx", "near-null vectors, one a column"},
    [FLAG_JSON] = {"--json", NULL, "print one JSON object and nothing else"},
    [FLAG_HELP] = {"--help", NULL, "print this help"},
};

static const char *const option_of_flag[FLAG_COUNT] = {
    [FLAG_KRYLOV] = "solver: krylov",
    [FLAG_TOL] = "solver: tolerance",
    [FLAG_MAX_ITERATIONS] = "solver: max iterations",
    [FLAG_BLOCK_SIZE] = "number of equations",
};

void rbamg_request_print_help(FILE *stream) {
  fputs("Usage: rbamg solve A.mtx [FLAG]...\n"
        "       rbamg solve --problem NAME [--size N] [FLAG]...\n"
        "Solve Ax = b from a zero start. Files are Matrix Market, real or complex, plain or gzip.\n"
        "\n",
        stream);
  rbamg_flags_print(stream, flags);
  fputs("\nModel problems:\n", stream);
  for (int index = 0; index < rbamg_problem_count(); index++) {
    const rbamg_problem *problem = rbamg_problem_at(index);
    fprintf(stream, "  %-22s %s\n", rbamg_problem_name(problem), rbamg_problem_summary(problem));
  }
  fputs("\nExit status: 0 if the true residual met the tolerance, 1 if not, 2 for bad input.\n",
        stream);
}

static bool choose_problem(const char *name, const char *size, rbamg_source *source,
                           rbamg_message *error) {
  source->problem = rbamg_problem_find(name);
  if (!source->problem) {
    RBAMG_FAIL(error, "unknown problem \"%.100s\"; the problems are", name);
    for (int index = 0; index < rbamg_problem_count(); index++) {
      const size_t used = strlen(error->text);
      snprintf(error->text + used, sizeof error->text - used, "%s %s", index ? "," : "",
               rbamg_problem_name(rbamg_problem_at(index)));
    }
    return false;
  }
  source->size = rbamg_problem_dimensions(source->problem) == 2 ? DEFAULT_SIZE_2D : DEFAULT_SIZE_3D;
  const char *end = size ? rbamg_parse_count(size, &source->size) : "";
  if (!end || *end || source->size < 1) {
    return RBAMG_FAIL(error, "--size: \"%s\" is not a whole number from 1 up", size);
  }
  if (rbamg_problem_rows(source->problem, source->size) < 0) {
    return RBAMG_FAIL(error, "--size: %s points on a side give too many unknowns", size);
  }
  return true;
}

bool rbamg_request_parse(int argc, char **argv, rbamg_request *request, rbamg_message *error) {
  *request = (rbamg_request){.output = NULL};
  rbamg_arguments *arguments = &request->arguments;
  rbamg_source *source = &request->source;
  if (!rbamg_flags_parse(flags, argc, argv, arguments, error)) {
    return false;
  }
  for (int k = 0; k < arguments->count; k++) {
    const rbamg_argument argument = arguments->items[k];
    if (argument.flag == RBAMG_NOT_A_FLAG && source->matrix) {
      return RBAMG_FAIL(error, "unexpected \"%s\" after the matrix; a right-hand side needs --rhs",
                        argument.value);
    }
    source->matrix = argument.flag == RBAMG_NOT_A_FLAG ? argument.value : source->matrix;
  }
  source->rhs = rbamg_flags_last(arguments, FLAG_RHS);
  source->coordinates = rbamg_flags_last(arguments, FLAG_COORDINATES);
  source->near_null = rbamg_flags_last(arguments, FLAG_NULLSPACE);
  request->output = rbamg_flags_last(arguments, FLAG_OUTPUT);
  const char *problem = rbamg_flags_last(arguments, FLAG_PROBLEM);
  const char *size = rbamg_flags_last(arguments, FLAG_SIZE);
  if (!problem == !source->matrix) {
    return RBAMG_FAIL(error, "give a matrix file or --problem%s",
                      problem ? ", not both" : "; see rbamg solve --help");
  }
  if (size && !problem) {
    return RBAMG_FAIL(error, "--size goes with --problem, not with a matrix file");
  }
  return !problem || choose_problem(problem, size, source, error);
}

void rbamg_request_free(rbamg_request *request) {
  free(request->arguments.items);
}

static bool is_same_file(const struct stat *a, const struct stat *b) {
  return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_input(int flag) {
  return flag == RBAMG_NOT_A_FLAG || flag == FLAG_RHS || flag == FLAG_XML ||
         flag == FLAG_COORDINATES || flag == FLAG_NULLSPACE;
}

bool rbamg_request_check_output(const rbamg_request *request, rbamg_message *error) {
  struct stat output, other;
  if (!request->output) {
    return true;
  }
  if (stat(request->output, &output) == 0 && !S_ISCHR(output.st_mode)) {
    for (int k = 0; k < request->arguments.count; k++) {
      const rbamg_argument argument = request->arguments.items[k];
      if (is_input(argument.flag) && stat(argument.value, &other) == 0 &&
          is_same_file(&output, &other)) {
        return RBAMG_FAIL(error, "--output would overwrite the input %s", argument.value);
      }
      if (argument.flag == FLAG_JSON && fstat(STDOUT_FILENO, &other) == 0 &&
          is_same_file(&output, &other)) {
        return RBAMG_FAIL(error, "--output and --json cannot both use standard output");
      }
    }
  }
  return rbamg_output_check(request->output, error);
}

static char *trim(char *text) {
  text += strspn(text, " \t");
  size_t length = strlen(text);
  while (length > 0 && strchr(" \t\r\n", text[length - 1])) {
    text[--length] = '\0';
  }
  return text;
}

static bool apply_setting(const char *setting, rbamg_solver *solver, rbamg_message *error) {
  char name[4096];
  const size_t length = strcspn(setting, "=");
  if (!setting[length]) {
    return RBAMG_FAIL(error, "--set needs \"name=value\" in quotes, and got \"%s\"", setting);
  }
  if (snprintf(name, sizeof name, "%s", setting) >= (int)sizeof name) {
    return RBAMG_FAIL(error, "--set takes at most %zu characters", sizeof name - 1);
  }
  name[length] = '\0';
  return rbamg_solver_set_option(solver, trim(name), trim(name + length + 1)) == RBAMG_SUCCESS ||
         RBAMG_FAIL(error, "--set: %s", rbamg_error_text());
}

static bool apply(rbamg_argument argument, rbamg_solver *solver, rbamg_message *error) {
  if (argument.flag == FLAG_XML) {
    return rbamg_solver_set_xml_file(solver, argument.value) == RBAMG_SUCCESS ||
           RBAMG_FAIL(error, "%s", rbamg_error_text());
  }
  if (argument.flag == FLAG_SET) {
    return apply_setting(argument.value, solver, error);
  }
  const char *option = option_of_flag[argument.flag];
  return !option || rbamg_solver_set_option(solver, option, argument.value) == RBAMG_SUCCESS ||
         RBAMG_FAIL(error, "%s: %s", flags[argument.flag].name, rbamg_error_text());
}

bool rbamg_request_may_export(const rbamg_request *request) {
  for (int k = 0; k < request->arguments.count; k++) {
    const rbamg_argument argument = request->arguments.items[k];
    if (argument.flag == FLAG_XML ||
        (argument.flag == FLAG_SET &&
         (strchr(argument.value, '/') || strstr(argument.value, "xml")))) {
      return true;
    }
  }
  return false;
}

bool rbamg_request_configure(const rbamg_request *request, rbamg_solver *solver,
                             rbamg_message *error) {
  /* The order of the table is the order of precedence. */
  for (int flag = 0; flag < FLAG_COUNT; flag++) {
    for (int k = 0; k < request->arguments.count; k++) {
      const rbamg_argument argument = request->arguments.items[k];
      if (argument.flag == flag && !apply(argument, solver, error)) {
        return false;
      }
    }
  }
  return true;
}
