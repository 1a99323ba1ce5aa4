#include "scratch.h"

#include "cli/files/number.h"

#include <math.h>

static uint64_t next_random(uint64_t *state) {
  *state ^= *state << 13;
  *state ^= *state >> 7;
  *state ^= *state << 17;
  return *state;
}

static void assert_reads(const char *text, double expected) {
  double value = NAN;
  assert_ptr_equal(rbamg_parse_real(text, &value), text + strlen(text));
  if (value != expected || !signbit(value) != !signbit(expected)) {
    fail_msg("%s gives %a, not %a", text, value, expected);
  }
}

static void reads_c_and_fortran_notation(void **state) {
  (void)state;
  assert_reads("12.", 12);
  assert_reads("-.5", -0.5);
  assert_reads("+007", 7);
  assert_reads("-0.0", -0.0);
  assert_reads("1.5D+02", 150);
  assert_reads("1.5d-2", 0.015);
  assert_reads("1.5Q0", 1.5);
  assert_reads("0.25-100", 0.25e-100);
  assert_reads("0.25+100", 0.25e100);
  assert_reads("0e999999999999", 0);
  assert_reads("1e-999999999999", 0);
  assert_reads("1e999999999999", INFINITY);
}

static void stops_where_the_number_ends(void **state) {
  (void)state;
  double value = 0;
  const char *none[] = {"", ".", "-", "e5", "nan", "inf", "--1"};
  for (size_t k = 0; k < sizeof none / sizeof none[0]; k++) {
    assert_null(rbamg_parse_real(none[k], &value));
  }
  assert_string_equal(rbamg_parse_real("1,5", &value), ",5");
  assert_string_equal(rbamg_parse_real("1e+", &value), "e+");
  assert_string_equal(rbamg_parse_real("1.0-2.0", &value), "-2.0");
  assert_string_equal(rbamg_parse_real("1-100", &value), "-100");
}

static void counts_do_not_wrap(void **state) {
  (void)state;
  int64_t value = 0;
  assert_string_equal(rbamg_parse_count("4294967297 ", &value), " ");
  assert_int_equal(value, 4294967297);
  assert_non_null(rbamg_parse_count("18446744073709551617", &value));
  assert_int_equal(value, INT64_MAX);
}

static void rounds_ties_and_extremes_correctly(void **state) {
  (void)state;
  assert_reads("9007199254740993", 9007199254740992.0);
  assert_reads("9007199254740995", 9007199254740996.0);
  assert_reads("1e23", 1e23);
  assert_reads("2.2250738585072011e-308", 2.2250738585072011e-308);
  assert_reads("4.9e-324", 0x1p-1074);
  assert_reads("1.7976931348623157e308", 1.7976931348623157e308);
  assert_reads("1.7976931348623159e308", INFINITY);
  char just_past_a_tie[1100];
  snprintf(just_past_a_tie, sizeof just_past_a_tie, "9007199254740993.%01000d", 1);
  assert_reads(just_past_a_tie, 9007199254740994.0);
}

/* Midpoints between neighbouring doubles, cut to a few digits, are where rounding goes wrong. */
static void agrees_with_strtod_near_random_midpoints(void **state) {
  (void)state;
  uint64_t seed = 20;
  for (int trial = 0; trial < 200000; trial++) {
    const int exponent = (int)(next_random(&seed) % 2040) - 1074;
    const double low = ldexp((double)(next_random(&seed) >> 11), exponent);
    const long double midpoint = ((long double)low + nextafter(low, INFINITY)) / 2;
    char text[64];
    snprintf(text, sizeof text, "%.*Le", (int)(next_random(&seed) % 23), midpoint);
    assert_reads(text, strtod(text, NULL));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(reads_c_and_fortran_notation), cmocka_unit_test(stops_where_the_number_ends),
      cmocka_unit_test(counts_do_not_wrap), cmocka_unit_test(rounds_ties_and_extremes_correctly),
      cmocka_unit_test(agrees_with_strtod_near_random_midpoints)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
