#include "cli/files/matrix_market.h"
#include "cli/files/output.h"

static void print_banner(rbamg_output *output, const char *format, bool is_complex) {
  rbamg_output_print(output, "%%%%MatrixMarket matrix %s %s general\n", format,
                     is_complex ? "complex" : "real");
}

static void print_value(rbamg_output *output, const double *values, int64_t k, bool is_complex) {
  if (is_complex) {
    rbamg_output_print(output, "%.17g %.17g\n", values[2 * k], values[2 * k + 1]);
  } else {
    rbamg_output_print(output, "%.17g\n", values[k]);
  }
}

bool rbamg_write_sparse(const char *path, const rbamg_global_rows *matrix, rbamg_message *error) {
  rbamg_output *output = rbamg_output_open(path, error);
  if (!output) {
    return false;
  }
  print_banner(output, "coordinate", matrix->is_complex);
  rbamg_output_print(output, "%lld %lld %lld\n", (long long)matrix->rows, (long long)matrix->cols,
                     (long long)matrix->offsets[matrix->rows]);
  for (int64_t row = 0; row < matrix->rows; row++) {
    for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
      rbamg_output_print(output, "%lld %lld ", (long long)row + 1,
                         (long long)matrix->columns[k] + 1);
      print_value(output, matrix->values, k, matrix->is_complex);
    }
  }
  return rbamg_output_commit(output, error);
}

bool rbamg_write_dense(const char *path, const rbamg_dense *matrix, rbamg_message *error) {
  rbamg_output *output = rbamg_output_open(path, error);
  if (!output) {
    return false;
  }
  print_banner(output, "array", matrix->is_complex);
  rbamg_output_print(output, "%lld %lld\n", (long long)matrix->rows, (long long)matrix->cols);
  for (int64_t k = 0; k < matrix->rows * matrix->cols; k++) {
    print_value(output, matrix->values, k, matrix->is_complex);
  }
  return rbamg_output_commit(output, error);
}
