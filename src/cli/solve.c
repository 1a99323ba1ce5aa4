/* rbamg solve: a client of the C API. Every function here is collective, and false means bad input
 * on all ranks. */
#include "cli/commands.h"
#include "cli/files/matrix_market.h"
#include "cli/report.h"
#include "cli/request.h"

#include <math.h>
#include <string.h>

typedef struct {
  rbamg_request request;
  rbamg_report report;
  rbamg_solver *solver;
  rbamg_system system;
  rbamg_dense x;
  rbamg_message error;
  bool json, converged;
} solve_job;

/* `subject` is the input that a failure is about, or NULL. */
static bool succeeded(solve_job *job, rbamg_status status, const char *subject) {
  return status == RBAMG_SUCCESS || RBAMG_FAIL(&job->error, "%s%s%s", subject ? subject : "",
                                               subject ? ": " : "", rbamg_error_text());
}

static const char *system_name(const rbamg_source *source) {
  return source->problem ? rbamg_problem_name(source->problem) : source->matrix;
}

static bool option_is(const solve_job *job, const char *name, const char *wanted) {
  const char *value = NULL;
  return rbamg_solver_get_option(job->solver, name, &value) == RBAMG_SUCCESS &&
         strcmp(value, wanted) == 0;
}

/* Independent sets promise the same points on any number of ranks. */
static bool may_reorder(const solve_job *job) {
  return !rbamg_request_may_export(&job->request) && option_is(job, "rbamg: renumber", "true") &&
         option_is(job, "multigrid algorithm", "rbamg") &&
         option_is(job, "rbamg: splitting", "greedy") &&
         !option_is(job, "rbamg: execution", "kokkos");
}

static bool load(solve_job *job) {
  const bool reorders = may_reorder(job);
  const char *block_size = "1";
  return succeeded(job, rbamg_solver_get_option(job->solver, "number of equations", &block_size),
                   NULL) &&
         rbamg_system_load(&job->request.source, strtol(block_size, NULL, 10), reorders,
                           &job->system, &job->error);
}

/* The library copies what it is given, so only b is kept. */
static bool hand_over(solve_job *job) {
  const rbamg_source *source = &job->request.source;
  rbamg_global_rows *a = &job->system.a;
  rbamg_dense *modes = &job->system.near_null, *points = &job->system.coordinates;
  /* Counting from 1 makes the library's messages name rows as the file does. */
  for (int64_t k = 0; k < a->offsets[a->rows]; k++) {
    a->columns[k]++;
  }
  for (int64_t row = 0; row <= a->rows; row++) {
    a->offsets[row]++;
  }
  const rbamg_matrix matrix = {.rows = a->rows,
                               .row_ids = job->system.row_ids,
                               .offsets = a->offsets,
                               .columns = a->columns,
                               .values = a->values,
                               .base = 1,
                               .field = a->is_complex ? RBAMG_COMPLEX : RBAMG_REAL};
  const bool done =
      succeeded(job, rbamg_solver_set_matrix(job->solver, &matrix), system_name(source)) &&
      (!modes->cols ||
       succeeded(job, rbamg_solver_set_near_null(job->solver, (int)modes->cols, modes->values),
                 source->near_null)) &&
      (!points->cols ||
       succeeded(job, rbamg_solver_set_coordinates(job->solver, (int)points->cols, points->values),
                 source->coordinates));
  rbamg_global_rows_free(a);
  rbamg_dense_free(modes);
  rbamg_dense_free(points);
  return done;
}

static int64_t doubles_in(const rbamg_dense *vectors) {
  return vectors->rows * vectors->cols * rbamg_doubles_per_value(vectors->is_complex);
}

/* A failed setup is a solve that stayed at x = 0. */
static void report_failed_setup(solve_job *job, double seconds) {
  RBAMG_FAIL(&job->error, "%s", rbamg_error_text());
  const rbamg_statistics statistics = {.reason = RBAMG_REASON_NOT_SOLVED,
                                       .relative_residual = 1,
                                       .setup_seconds = seconds,
                                       .krylov = "none",
                                       .notes = "",
                                       .diagnosis = job->error.text};
  rbamg_report_result(&job->report, job->solver, &statistics);
}

/* An iterate that has broken down is not worth replacing a file for. */
static bool write_solution(solve_job *job) {
  if (!job->request.output) {
    return true;
  }
  int finite = 1;
  for (int64_t k = 0; k < doubles_in(&job->x); k++) {
    finite &= isfinite(job->x.values[k]) != 0;
  }
  MPI_Allreduce(MPI_IN_PLACE, &finite, 1, MPI_INT, MPI_LAND, MPI_COMM_WORLD);
  if (!finite) {
    if (rbamg_rank() == 0) {
      fprintf(stderr, "rbamg: x is not finite, so %s is not written\n", job->request.output);
    }
    return true;
  }
  return rbamg_system_gather(&job->system, &job->x, &job->error) &&
         rbamg_ranks_agree(rbamg_rank() != 0 ||
                               rbamg_write_dense(job->request.output, &job->x, &job->error),
                           &job->error);
}

static bool solve(solve_job *job) {
  const rbamg_dense *b = &job->system.b;
  const double start = MPI_Wtime();
  rbamg_status status = rbamg_solver_setup(job->solver);
  if (status == RBAMG_SUCCESS) {
    rbamg_report_hierarchy(&job->report, job->solver);
    job->x =
        (rbamg_dense){b->rows, b->cols, b->is_complex, rbamg_zeros(doubles_in(b), sizeof(double))};
    if (!rbamg_ranks_agree(job->x.values || RBAMG_FAIL(&job->error, "out of memory"),
                           &job->error)) {
      return false;
    }
    if (!job->json) {
      rbamg_solver_set_monitor(job->solver, rbamg_report_progress, &job->report);
    }
    status = rbamg_solver_solve(job->solver, (int)b->cols, b->values, job->x.values);
  }
  if (status == RBAMG_ERROR_SETUP) {
    report_failed_setup(job, MPI_Wtime() - start);
    return true;
  }
  rbamg_statistics statistics;
  if ((status != RBAMG_NOT_CONVERGED && !succeeded(job, status, NULL)) ||
      !succeeded(job, rbamg_solver_get_statistics(job->solver, &statistics), NULL) ||
      !write_solution(job)) {
    return false;
  }
  statistics.setup_seconds += job->system.order_seconds;
  rbamg_report_result(&job->report, job->solver, &statistics);
  job->converged = status == RBAMG_SUCCESS;
  return true;
}

static bool run(solve_job *job) {
  if (!succeeded(job, rbamg_solver_create(MPI_COMM_WORLD, &job->solver), NULL) ||
      !rbamg_request_configure(&job->request, job->solver, &job->error) || !load(job)) {
    return false;
  }
  rbamg_report_system(&job->report, system_name(&job->request.source), &job->system);
  return hand_over(job) && solve(job);
}

int rbamg_command_solve(int argc, char **argv) {
  if (rbamg_flags_mention(argc, argv, "--help") || rbamg_flags_mention(argc, argv, "-h")) {
    if (rbamg_rank() == 0) {
      rbamg_request_print_help(stdout);
    }
    return RBAMG_EXIT_SUCCESS;
  }
  solve_job job = {.json = rbamg_flags_mention(argc, argv, "--json")};
  bool done = rbamg_ranks_agree(
      rbamg_request_parse(argc, argv, &job.request, &job.error) &&
          (rbamg_rank() != 0 || rbamg_request_check_output(&job.request, &job.error)),
      &job.error);
  job.report = rbamg_report_open(job.json);
  done = done && run(&job);
  if (!done) {
    rbamg_report_error(&job.report, &job.error);
  }
  rbamg_solver_destroy(&job.solver);
  rbamg_dense_free(&job.x);
  rbamg_system_free(&job.system);
  rbamg_request_free(&job.request);
  if (!rbamg_report_close(&job.report)) {
    fputs("rbamg: cannot write to standard output\n", stderr);
    done = false;
  }
  if (!done) {
    return RBAMG_EXIT_BAD_INPUT;
  }
  return job.converged ? RBAMG_EXIT_SUCCESS : RBAMG_EXIT_NOT_CONVERGED;
}
