/* A libFuzzer target for the Matrix Market reader:
 *   CC=clang cmake -B build-fuzz -DRBAMG_WITH_TRILINOS=OFF -DRBAMG_SANITIZE=ON
 *   cmake --build build-fuzz --target fuzz_reader
 *   build-fuzz/bin/fuzz_reader -malloc_limit_mb=64 FOLDER_OF_SAMPLES */
#include "cli/files/matrix_market.h"

#include <math.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

static void check_sparse(const rbamg_global_rows *matrix) {
  for (int64_t row = 0; row < matrix->rows; row++) {
    for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
      if (matrix->columns[k] < 0 || matrix->columns[k] >= matrix->cols ||
          !isfinite(matrix->values[k * rbamg_doubles_per_value(matrix->is_complex)])) {
        abort();
      }
    }
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
  char path[] = P_tmpdir "/rbamg-fuzz-XXXXXX";
  const int descriptor = mkstemp(path);
  if (descriptor < 0 || write(descriptor, bytes, count) != (ssize_t)count) {
    abort();
  }
  rbamg_message error;
  rbamg_global_rows sparse;
  rbamg_dense dense;
  if (rbamg_read_sparse(path, &sparse, &error)) {
    check_sparse(&sparse);
    rbamg_global_rows_free(&sparse);
  }
  if (rbamg_read_dense(path, count % 2 ? 3 : -1, &dense, &error)) {
    rbamg_dense_free(&dense);
  }
  close(descriptor);
  unlink(path);
  return 0;
}
