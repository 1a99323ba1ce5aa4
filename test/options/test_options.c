#include "core/options.h"

#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static const rbamg_option count = {"a: count", RBAMG_OPTION_INT, 1, "1", 1, INT_MAX, NULL, ""};
static const rbamg_option share = {"a: share", RBAMG_OPTION_DOUBLE, 1, "0", 0, 1, NULL, ""};
static const rbamg_option flag = {"a: flag", RBAMG_OPTION_BOOL, 1, "true", 0, 0, NULL, ""};
static const rbamg_option kind = {"a: kind", RBAMG_OPTION_STRING, 1, "cg", 0, 0, "cg|gmres|g", ""};

static void assert_reads(const rbamg_option *option, const char *text, double expected) {
  double value = -1;
  char message[256];
  assert_true(rbamg_parse_option(option, text, &value, message, sizeof message));
  assert_true(value == expected);
}

static void assert_refuses(const rbamg_option *option, const char *text, const char *words) {
  double value = 0;
  char message[256] = "";
  assert_false(rbamg_parse_option(option, text, &value, message, sizeof message));
  assert_non_null(strstr(message, option->name));
  assert_non_null(strstr(message, words));
}

static void every_default_is_valid_and_every_name_unique(void **state) {
  (void)state;
  for (int i = 0; i < rbamg_option_table_size; i++) {
    const rbamg_option *option = &rbamg_option_table[i];
    double value = 0;
    assert_ptr_equal(rbamg_find_option(option->name), option);
    assert_true(rbamg_parse_option(option, option->default_value, &value, NULL, 0));
  }
  assert_null(rbamg_find_option("rbamg:"));
}

static void values_are_read(void **state) {
  (void)state;
  assert_reads(&count, " 12 ", 12);
  assert_reads(&count, "1e3", 1000);
  assert_reads(&share, ".25", 0.25);
  assert_reads(&share, "1", 1);
  assert_reads(&flag, "TRUE", 1);
  assert_reads(&flag, "0", 0);
  assert_reads(&kind, "g", 2);
}

static void bad_values_are_explained(void **state) {
  (void)state;
  assert_refuses(&count, "1.5", "whole number");
  assert_refuses(&count, "0", "1 or more");
  assert_refuses(&count, "3000000000", "at most");
  assert_refuses(&count, "", "a number");
  assert_refuses(&count, "3 levels", "a number");
  assert_refuses(&share, "0,5", "decimal point");
  assert_refuses(&share, "nan", "a number");
  assert_refuses(&share, "1.01", "0 to 1");
  assert_refuses(&flag, "maybe", "true or false");
  assert_refuses(&kind, "gmers", "did you mean \"gmres\"");
  assert_refuses(&kind, "CG", "did you mean \"cg\"");
}

static void distance_counts_edits(void **state) {
  (void)state;
  assert_int_equal(rbamg_spelling_distance("Sweeps", "sweeps"), 0);
  assert_int_equal(rbamg_spelling_distance("swepes", "sweeps"), 1);
  assert_int_equal(rbamg_spelling_distance("kitten", "sitting"), 3);
  assert_int_equal(rbamg_spelling_distance("", "flow"), 4);
}

static void the_nearest_name_is_found(void **state) {
  (void)state;
  assert_string_equal(rbamg_nearest_option("solver: tolerence", ~0U)->name, "solver: tolerance");
  assert_string_equal(rbamg_nearest_option("restart", ~0U)->name, "solver: restart");
  assert_true(rbamg_nearest_option("restart", RBAMG_FOR_SMOOTHER)->readers & RBAMG_FOR_SMOOTHER);
  assert_null(rbamg_nearest_option("restart", 0));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_default_is_valid_and_every_name_unique),
      cmocka_unit_test(values_are_read),
      cmocka_unit_test(bad_values_are_explained),
      cmocka_unit_test(distance_counts_edits),
      cmocka_unit_test(the_nearest_name_is_found),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
