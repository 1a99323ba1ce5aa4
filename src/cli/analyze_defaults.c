/* The splitting, P and R that the solver would use on its finest level. */
#include "cli/analyze_subject.h"
#include "cli/whole_matrix.h"

#include <math.h>
#include <string.h>

static bool succeeded(rbamg_status status, rbamg_message *error) {
  return status == RBAMG_SUCCESS ||
         RBAMG_FAIL(error, "no default splitting, P or R: %s", rbamg_error_text());
}

static bool copy_matrix(const rbamg_matrix *from, int64_t cols, rbamg_global_rows *to,
                        rbamg_message *error) {
  const int64_t entries = from->offsets[from->rows];
  *to = (rbamg_global_rows){.rows = from->rows, .cols = cols};
  to->offsets = rbamg_zeros(from->rows + 1, sizeof *to->offsets);
  to->columns = rbamg_zeros(entries, sizeof *to->columns);
  to->values = rbamg_zeros(entries, sizeof *to->values);
  if (!to->offsets || !to->columns || !to->values) {
    return RBAMG_FAIL(error, "out of memory");
  }
  memcpy(to->offsets, from->offsets, (size_t)(from->rows + 1) * sizeof *to->offsets);
  for (int64_t at = 0; at < entries; at++) {
    to->columns[at] = from->columns[at];
    to->values[at] = from->values[at];
  }
  return true;
}

static double diagonal_entry(const rbamg_global_rows *a, int64_t row) {
  double sum = 0;
  for (int64_t at = a->offsets[row]; at < a->offsets[row + 1]; at++) {
    sum += a->columns[at] == row ? a->values[at] : 0;
  }
  return sum;
}

static bool export_operator(rbamg_solver *solver, rbamg_operator which, int64_t cols,
                            rbamg_global_rows *to, rbamg_message *error) {
  rbamg_matrix exported;
  return succeeded(rbamg_solver_export(solver, 0, which, &exported), error) &&
         copy_matrix(&exported, cols, to, error);
}

static bool export_transfer(rbamg_solver *solver, rbamg_subject *subject, rbamg_message *error) {
  if (!subject->p.offsets &&
      !export_operator(solver, RBAMG_OPERATOR_P, rbamg_subject_coarse_rows(subject), &subject->p,
                       error)) {
    return false;
  }
  rbamg_global_rows *r = &subject->r;
  if (r->offsets) {
    return true;
  }
  if (!export_operator(solver, RBAMG_OPERATOR_R, subject->a.rows, r, error)) {
    return false;
  }
  /* The solver's R acts on the residual, so ours is R D; the damping only scales it. */
  for (int64_t at = 0; at < r->offsets[r->rows]; at++) {
    r->values[at] *= diagonal_entry(&subject->a, r->columns[at]);
  }
  return true;
}

/* The comparison matrix has |a_ii| on its diagonal and -|a_ij| off it. */
static bool set_comparison_matrix(rbamg_solver *solver, const rbamg_global_rows *a,
                                  rbamg_message *error) {
  double *values = rbamg_zeros(a->offsets[a->rows], sizeof *values);
  double *sums = rbamg_zeros(2 * a->cols, sizeof *sums);
  for (int64_t i = 0; values && sums && i < a->rows; i++) {
    for (int64_t at = 2 * a->offsets[i]; at < 2 * a->offsets[i + 1]; at++) {
      sums[2 * a->columns[at / 2] + at % 2] += a->values[at];
    }
    /* The first of several entries in one place takes their whole sum. */
    for (int64_t at = a->offsets[i]; at < a->offsets[i + 1]; at++) {
      double *sum = sums + 2 * a->columns[at];
      values[at] = (a->columns[at] == i ? 1 : -1) * hypot(sum[0], sum[1]);
      sum[0] = sum[1] = 0;
    }
  }
  rbamg_matrix matrix = rbamg_whole_matrix(a);
  matrix.values = values;
  matrix.field = RBAMG_REAL;
  const bool set = values && sums ? succeeded(rbamg_solver_set_matrix(solver, &matrix), error)
                                  : RBAMG_FAIL(error, "out of memory");
  free(values);
  free(sums);
  return set;
}

static bool set_up(rbamg_solver *solver, const rbamg_subject *subject, rbamg_message *error) {
  const rbamg_matrix matrix = rbamg_whole_matrix(&subject->a);
  return succeeded(rbamg_solver_set_option(solver, "max levels", "2"), error) &&
         succeeded(rbamg_solver_set_option(solver, "coarse: max size", "1"), error) &&
         succeeded(rbamg_solver_set_option(solver, "number of equations", "1"), error) &&
         (subject->a.is_complex ? set_comparison_matrix(solver, &subject->a, error)
                                : succeeded(rbamg_solver_set_matrix(solver, &matrix), error)) &&
         (!subject->is_coarse ||
          succeeded(rbamg_solver_set_splitting(solver, subject->is_coarse), error)) &&
         succeeded(rbamg_solver_setup(solver), error);
}

static bool take_from_solver(rbamg_solver *solver, rbamg_subject *subject, rbamg_message *error) {
  rbamg_statistics statistics;
  if (!set_up(solver, subject, error) ||
      !succeeded(rbamg_solver_get_statistics(solver, &statistics), error)) {
    return false;
  }
  const bool coarsened = statistics.levels > 1;
  if (!subject->is_coarse) {
    subject->is_coarse = rbamg_zeros(subject->a.rows, sizeof *subject->is_coarse);
    if (!subject->is_coarse) {
      return RBAMG_FAIL(error, "out of memory");
    }
    if (!coarsened) {
      subject->note = "the solver does not coarsen this matrix, so all points are fine";
      return true;
    }
    if (!succeeded(rbamg_solver_export_splitting(solver, 0, subject->is_coarse), error)) {
      return false;
    }
  } else if (!coarsened) {
    subject->note = "the solver builds no level on this splitting, so the default P and R are two "
                    "Jacobi sweeps from injection";
    return true;
  }
  return subject->a.is_complex || export_transfer(solver, subject, error);
}

bool rbamg_subject_complete(rbamg_subject *subject, rbamg_message *error) {
  if (subject->p.offsets && subject->r.offsets) {
    return true;
  }
  if (subject->a.is_complex) {
    subject->note = "the matrix is complex, so the default splitting is that of its moduli, and "
                    "the default P and R are two Jacobi sweeps from injection";
    if (subject->is_coarse) {
      return true;
    }
  }
  rbamg_solver *solver = NULL;
  const bool taken = succeeded(rbamg_solver_create(MPI_COMM_SELF, &solver), error) &&
                     take_from_solver(solver, subject, error);
  rbamg_solver_destroy(&solver);
  return taken;
}
