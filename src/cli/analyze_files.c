/* Reads the files of an analysis, and checks them against each other. */
#include "cli/analyze_subject.h"
#include "cli/files/matrix_market.h"

#include <math.h>
#include <rbamg_analysis.h>

enum { NO_COLUMN = -1 };

/* An entry this close to 0 or 1 passes for it, since P may come out of a computation. */
static const double identity_tolerance = 1e-10;

void rbamg_subject_free(rbamg_subject *subject) {
  rbamg_global_rows_free(&subject->a);
  rbamg_global_rows_free(&subject->p);
  rbamg_global_rows_free(&subject->r);
  free(subject->is_coarse);
  subject->is_coarse = NULL;
}

int64_t rbamg_subject_coarse_rows(const rbamg_subject *subject) {
  int64_t count = 0;
  for (int64_t i = 0; i < subject->a.rows; i++) {
    count += subject->is_coarse[i];
  }
  return count;
}

/* A complex file without imaginary parts is read as real. */
static bool read_matrix(const char *path, rbamg_global_rows *matrix, rbamg_message *error) {
  if (!rbamg_read_sparse(path, matrix, error)) {
    return false;
  }
  const int64_t entries = matrix->offsets[matrix->rows];
  bool narrow = matrix->is_complex;
  for (int64_t at = 0; narrow && at < entries; at++) {
    narrow = matrix->values[2 * at + 1] == 0;
  }
  for (int64_t at = 0; narrow && at < entries; at++) {
    matrix->values[at] = matrix->values[2 * at];
  }
  matrix->is_complex = matrix->is_complex && !narrow;
  return true;
}

static bool read_system(const char *path, rbamg_global_rows *a, rbamg_message *error) {
  if (!read_matrix(path, a, error)) {
    return false;
  }
  if (a->rows != a->cols || a->rows < 1) {
    return RBAMG_FAIL(error, "%s: the matrix is %lld by %lld, and must be square and not empty",
                      path, (long long)a->rows, (long long)a->cols);
  }
  return a->rows <= rbamg_analysis_max_rows() ||
         RBAMG_FAIL(error,
                    "%s has %lld rows; the analysis is dense and takes at most %d. Analyze the "
                    "same problem on a coarser mesh",
                    path, (long long)a->rows, rbamg_analysis_max_rows());
}

static bool read_splitting(const char *path, rbamg_subject *subject, rbamg_message *error) {
  rbamg_dense flags;
  if (!rbamg_read_dense(path, subject->a.rows, &flags, error)) {
    return false;
  }
  bool valid = flags.cols == 1 || RBAMG_FAIL(error, "%s has %lld columns; a splitting has one",
                                             path, (long long)flags.cols);
  for (int64_t i = 0; valid && i < flags.rows; i++) {
    const double *flag = flags.values + i * rbamg_doubles_per_value(flags.is_complex);
    subject->is_coarse[i] = flag[0] == 1;
    valid =
        ((flag[0] == 0 || flag[0] == 1) && (!flags.is_complex || flag[1] == 0)) ||
        RBAMG_FAIL(error, "%s: row %lld must be 0 (fine) or 1 (coarse)", path, (long long)i + 1);
  }
  rbamg_dense_free(&flags);
  return valid;
}

/* The column of the 1 if the row is a unit vector. sums has room for a complex row. */
static int64_t unit_column(const rbamg_global_rows *p, int64_t row, double *sums) {
  const int64_t width = rbamg_doubles_per_value(p->is_complex);
  for (int64_t at = p->offsets[row] * width; at < p->offsets[row + 1] * width; at++) {
    sums[2 * p->columns[at / width] + at % width] += p->values[at];
  }
  int64_t column = NO_COLUMN;
  int nonzeros = 0;
  for (int64_t j = 0; j < p->cols; j++) {
    nonzeros += hypot(sums[2 * j], sums[2 * j + 1]) > identity_tolerance;
    column = hypot(sums[2 * j] - 1, sums[2 * j + 1]) <= identity_tolerance ? j : column;
    sums[2 * j] = sums[2 * j + 1] = 0;
  }
  return nonzeros == 1 ? column : NO_COLUMN;
}

/* Finds for each column of P the row that is its unit vector: among the coarse rows if the
 * splitting is given, else among all, which gives the splitting. Rows count from 1 in owners. */
static bool match_identity_rows(const rbamg_subject_paths *paths, rbamg_subject *subject,
                                double *sums, int64_t *owners, rbamg_message *error) {
  const rbamg_global_rows *p = &subject->p;
  for (int64_t i = 0; i < p->rows; i++) {
    if (paths->coarse && !subject->is_coarse[i]) {
      continue;
    }
    const int64_t column = unit_column(p, i, sums);
    if (paths->coarse && (column == NO_COLUMN || owners[column])) {
      return RBAMG_FAIL(error, "%s: the coarse rows must be the identity, and row %lld is not",
                        paths->p, (long long)i + 1);
    }
    if (column == NO_COLUMN) {
      continue;
    }
    if (owners[column]) {
      return RBAMG_FAIL(error,
                        "%s: the splitting is ambiguous, as rows %lld and %lld could both be the "
                        "coarse point of column %lld; give --coarse",
                        paths->p, (long long)owners[column], (long long)i + 1,
                        (long long)column + 1);
    }
    owners[column] = i + 1;
    subject->is_coarse[i] = 1;
  }
  for (int64_t j = 0; j < p->cols; j++) {
    if (!owners[j]) {
      return RBAMG_FAIL(error,
                        "%s: the coarse rows must be the identity, and no row is the unit vector "
                        "of column %lld",
                        paths->p, (long long)j + 1);
    }
  }
  return true;
}

static bool read_prolongation(const rbamg_subject_paths *paths, rbamg_subject *subject,
                              rbamg_message *error) {
  const rbamg_global_rows *p = &subject->p;
  if (!read_matrix(paths->p, &subject->p, error)) {
    return false;
  }
  if (p->rows != subject->a.rows || p->cols > p->rows) {
    return RBAMG_FAIL(error, "%s: P is %lld by %lld, and must have %lld rows and no more columns",
                      paths->p, (long long)p->rows, (long long)p->cols, (long long)subject->a.rows);
  }
  if (paths->coarse && p->cols != rbamg_subject_coarse_rows(subject)) {
    return RBAMG_FAIL(error, "%s has %lld columns, but %s has %lld coarse points", paths->p,
                      (long long)p->cols, paths->coarse,
                      (long long)rbamg_subject_coarse_rows(subject));
  }
  double *sums = rbamg_zeros(2 * p->cols, sizeof *sums);
  int64_t *owners = rbamg_zeros(p->cols, sizeof *owners);
  const bool matched = sums && owners ? match_identity_rows(paths, subject, sums, owners, error)
                                      : RBAMG_FAIL(error, "out of memory");
  free(sums);
  free(owners);
  return matched;
}

static bool read_restriction(const char *path, rbamg_subject *subject, rbamg_message *error) {
  const rbamg_global_rows *r = &subject->r;
  return read_matrix(path, &subject->r, error) &&
         (r->cols == subject->a.rows ||
          RBAMG_FAIL(error, "%s: R is %lld by %lld, and must have %lld columns", path,
                     (long long)r->rows, (long long)r->cols, (long long)subject->a.rows));
}

bool rbamg_subject_read(const rbamg_subject_paths *paths, rbamg_subject *subject,
                        rbamg_message *error) {
  *subject = (rbamg_subject){.note = NULL};
  if (!read_system(paths->a, &subject->a, error)) {
    return false;
  }
  if (paths->coarse || paths->p) {
    subject->is_coarse = rbamg_zeros(subject->a.rows, sizeof *subject->is_coarse);
    if (!subject->is_coarse) {
      return RBAMG_FAIL(error, "out of memory");
    }
  }
  return (!paths->coarse || read_splitting(paths->coarse, subject, error)) &&
         (!paths->p || read_prolongation(paths, subject, error)) &&
         (!paths->r || read_restriction(paths->r, subject, error));
}
