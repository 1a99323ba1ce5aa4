/* cmocka, and a fresh working directory for the files of one test program. */
#ifndef RBAMG_TEST_FILES_SCRATCH_H
#define RBAMG_TEST_FILES_SCRATCH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "cli/files/matrix_market.h"

#include <ftw.h>
#include <string.h>
#include <unistd.h>

static inline int enter_scratch(void **state) {
  static char folder[] = "scratch-XXXXXX";
  *state = folder;
  return mkdtemp(folder) ? chdir(folder) : -1;
}

static inline int remove_entry(const char *path, const struct stat *status, int kind,
                               struct FTW *walk) {
  (void)status, (void)kind, (void)walk;
  return remove(path);
}

static inline int leave_scratch(void **state) {
  return chdir("..") == 0 ? nftw(*state, remove_entry, 4, FTW_DEPTH | FTW_PHYS) : -1;
}

static inline void put_bytes(const char *path, const void *bytes, size_t count) {
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, count, file), count);
  assert_int_equal(fclose(file), 0);
}

static inline void assert_mentions(const rbamg_message *error, const char *part) {
  if (!strstr(error->text, part)) {
    fail_msg("\"%s\" is not in: %s", part, error->text);
  }
}

/* Both readers must give `expected`, which is stored row after row. */
static inline void assert_file_holds(const char *path, int64_t rows, int64_t cols, bool is_complex,
                                     const double *expected) {
  rbamg_message error;
  rbamg_global_rows sparse = {0};
  rbamg_dense dense = {0};
  if (!rbamg_read_sparse(path, &sparse, &error) || !rbamg_read_dense(path, -1, &dense, &error)) {
    fail_msg("%s", error.text);
    return;
  }
  assert_true(sparse.rows == rows && sparse.cols == cols && sparse.is_complex == is_complex);
  assert_true(dense.rows == rows && dense.cols == cols && dense.is_complex == is_complex);
  const int64_t width = rbamg_doubles_per_value(is_complex);
  for (int64_t at = 0; at < rows * cols * width; at++) {
    const int64_t row = at / width / cols, column = at / width % cols, part = at % width;
    double sum = 0;
    for (int64_t k = sparse.offsets[row]; k < sparse.offsets[row + 1]; k++) {
      sum += sparse.columns[k] == column ? sparse.values[k * width + part] : 0;
    }
    assert_true(sum == expected[at]);
    assert_true(dense.values[(column * rows + row) * width + part] == expected[at]);
  }
  rbamg_global_rows_free(&sparse);
  rbamg_dense_free(&dense);
}

static inline void assert_file_refused(const char *path, const char *place, const char *cause) {
  rbamg_message error;
  rbamg_global_rows sparse;
  assert_false(rbamg_read_sparse(path, &sparse, &error));
  assert_mentions(&error, path);
  assert_mentions(&error, place);
  assert_mentions(&error, cause);
}

#endif
