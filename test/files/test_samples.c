/* The format samples in RBAMG_DATA_DIR/mm-format. */
#include "scratch.h"

#include <glob.h>

enum { SKIPPED = 77 };

static void only_the_invalid_samples_are_refused(void **state) {
  (void)state;
  glob_t found;
  assert_int_equal(glob("*.mtx", 0, NULL, &found), 0);
  for (size_t k = 0; k < found.gl_pathc; k++) {
    const char *path = found.gl_pathv[k];
    rbamg_message error;
    rbamg_global_rows matrix;
    if (strstr(path, "invalid_") == path) {
      assert_file_refused(path, ": line ", "");
    } else if (rbamg_read_sparse(path, &matrix, &error)) {
      rbamg_global_rows_free(&matrix);
    } else {
      fail_msg("%s", error.text);
    }
  }
  globfree(&found);
}

static void loose_layouts_give_the_same_values(void **state) {
  (void)state;
  const char *paths[] = {"nist_ex1_more_freeformat.mtx",
                         "windows_lineendings_nist_ex1_more_freeformat.mtx"};
  rbamg_message error;
  rbamg_dense tidy, loose;
  assert_true(rbamg_read_dense("nist_ex1.mtx", 5, &tidy, &error));
  for (size_t k = 0; k < sizeof paths / sizeof paths[0]; k++) {
    assert_true(rbamg_read_dense(paths[k], 5, &loose, &error));
    assert_memory_equal(tidy.values, loose.values, 25 * sizeof(double));
    rbamg_dense_free(&loose);
  }
  rbamg_dense_free(&tidy);
}

static void symmetric_storage_equals_its_expansion(void **state) {
  (void)state;
  rbamg_message error;
  rbamg_dense expanded;
  assert_true(rbamg_read_dense("coordinate_symmetric_row_general.mtx", 3, &expanded, &error));
  assert_file_holds("coordinate_symmetric_row.mtx", 3, 3, false, expanded.values);
  rbamg_dense_free(&expanded);
}

int main(void) {
  const char *data = getenv("RBAMG_DATA_DIR");
  if (!data || chdir(data) != 0 || chdir("mm-format") != 0) {
    return SKIPPED;
  }
  const struct CMUnitTest tests[] = {cmocka_unit_test(only_the_invalid_samples_are_refused),
                                     cmocka_unit_test(loose_layouts_give_the_same_values),
                                     cmocka_unit_test(symmetric_storage_equals_its_expansion)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
