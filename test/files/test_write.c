#include "scratch.h"

#include "cli/files/output.h"

#include <glob.h>
#include <locale.h>
#include <signal.h>
#include <sys/resource.h>

static double values[] = {0.1, -1.0 / 3, 1.7976931348623157e308, 4.9e-324};
static const rbamg_dense column = {4, 1, false, values};

static void assert_no_leftovers(void) {
  glob_t found;
  assert_int_equal(glob(".rbamg-*", 0, NULL, &found), GLOB_NOMATCH);
  globfree(&found);
}

static void values_read_back_exactly(void **state) {
  (void)state;
  rbamg_message error;
  assert_true(rbamg_write_dense("x.mtx", &column, &error));
  assert_file_holds("x.mtx", 4, 1, false, values);
  assert_true(rbamg_write_dense("x.mtx.gz", &(rbamg_dense){2, 1, true, values}, &error));
  assert_file_holds("x.mtx.gz", 2, 1, true, values);
  int64_t offsets[] = {0, 0, 2}, columns[] = {1, 0};
  const rbamg_global_rows sparse = {2, 2, false, offsets, columns, values};
  assert_true(rbamg_write_sparse("a.mtx", &sparse, &error));
  assert_file_holds("a.mtx", 2, 2, false, (const double[]){0, 0, values[1], values[0]});
  assert_no_leftovers();
}

static void a_decimal_comma_locale_changes_nothing(void **state) {
  if (!setlocale(LC_NUMERIC, "comma")) {
    skip();
  }
  assert_string_equal(localeconv()->decimal_point, ",");
  values_read_back_exactly(state);
  setlocale(LC_NUMERIC, "C");
}

static void a_failed_write_keeps_the_old_file(void **state) {
  (void)state;
  rbamg_message error;
  assert_true(rbamg_write_dense("x.mtx", &(rbamg_dense){1, 1, false, values}, &error));
  struct rlimit usual;
  assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
  signal(SIGXFSZ, SIG_IGN);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){80, usual.rlim_max}), 0);
  const bool written = rbamg_write_dense("x.mtx", &column, &error);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
  assert_false(written);
  assert_mentions(&error, "x.mtx: cannot write: File too large");
  assert_file_holds("x.mtx", 1, 1, false, values);
  assert_no_leftovers();
}

static void a_link_and_a_mode_survive(void **state) {
  (void)state;
  rbamg_message error;
  struct stat status;
  assert_int_equal(mkdir("folder", 0777), 0);
  assert_int_equal(symlink("../target.mtx", "folder/link.mtx"), 0);
  assert_true(rbamg_write_dense("folder/link.mtx", &column, &error));
  assert_int_equal(chmod("target.mtx", 0600), 0);
  assert_true(rbamg_write_dense("folder/link.mtx", &column, &error));
  assert_true(lstat("folder/link.mtx", &status) == 0 && S_ISLNK(status.st_mode));
  assert_true(stat("target.mtx", &status) == 0 && (status.st_mode & 0777) == 0600);
  assert_file_holds("target.mtx", 4, 1, false, values);
}

static void the_early_check_leaves_no_trace(void **state) {
  (void)state;
  rbamg_message error;
  assert_true(rbamg_output_check("new.mtx", &error));
  assert_int_not_equal(access("new.mtx", F_OK), 0);
  assert_false(rbamg_output_check("absent/x.mtx", &error));
  assert_mentions(&error, "No such file");
  assert_false(rbamg_output_check(".", &error));
  assert_mentions(&error, "directory");
  assert_no_leftovers();
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(values_read_back_exactly),
                                     cmocka_unit_test(a_decimal_comma_locale_changes_nothing),
                                     cmocka_unit_test(a_failed_write_keeps_the_old_file),
                                     cmocka_unit_test(a_link_and_a_mode_survive),
                                     cmocka_unit_test(the_early_check_leaves_no_trace)};
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
