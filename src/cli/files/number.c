#include "cli/files/number.h"

#include <float.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum {
  WORD_DIGITS = 19,     /* as many as 64 bits always hold */
  DECIDING_DIGITS = 800 /* a tie between two doubles has at most 768 */
};

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

static bool is_sign(char c) {
  return c == '+' || c == '-';
}

/* When both factors are exact as doubles, one operation rounds correctly. */
static bool round_short(uint64_t digits, int64_t exponent, double *value) {
  static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (FLT_EVAL_METHOD != 0 || digits >> DBL_MANT_DIG || exponent < -22 || exponent > 22) {
    return false;
  }
  *value = exponent < 0 ? (double)digits / powers[-exponent] : (double)digits * powers[exponent];
  return true;
}

/* digits * 10^exponent in extended precision. The result stands only if both ends of its error
 * interval round to the same double, which fails for about one value in a hundred. */
static bool round_extended(uint64_t digits, int64_t exponent, double *value) {
#if LDBL_MANT_DIG == 64 || LDBL_MANT_DIG == 113
  static const long double small[] = {1e0L, 1e1L, 1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,
                                      1e8L, 1e9L, 1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L};
  static const long double large[] = {
      1e-320L, 1e-304L, 1e-288L, 1e-272L, 1e-256L, 1e-240L, 1e-224L, 1e-208L, 1e-192L, 1e-176L,
      1e-160L, 1e-144L, 1e-128L, 1e-112L, 1e-96L,  1e-80L,  1e-64L,  1e-48L,  1e-32L,  1e-16L,
      1e0L,    1e16L,   1e32L,   1e48L,   1e64L,   1e80L,   1e96L,   1e112L,  1e128L,  1e144L,
      1e160L,  1e176L,  1e192L,  1e208L,  1e224L,  1e240L,  1e256L,  1e272L};
  if (exponent < -320 || exponent >= 288) {
    return false;
  }
  const int64_t index = exponent + 320;
  const long double estimate = (long double)digits * small[index % 16] * large[index / 16];
  const long double margin = estimate * (4 * LDBL_EPSILON);
  *value = (double)(estimate - margin);
  return *value == (double)(estimate + margin);
#else
  (void)digits, (void)exponent, (void)value;
  return false;
#endif
}

/* strtod on the digits alone: without a decimal point the locale plays no part. */
static double round_exactly(const char *begin, const char *end, int64_t exponent) {
  char text[DECIDING_DIGITS + 32];
  size_t length = 0;
  bool inexact = false;
  for (const char *c = begin; c < end; c++) {
    if (*c == '.' || (*c == '0' && length == 0)) {
      continue;
    }
    if (length < DECIDING_DIGITS) {
      text[length++] = *c;
    } else {
      inexact |= *c != '0';
      exponent++;
    }
  }
  snprintf(text + length, sizeof text - length, "%ce%lld", inexact ? '1' : '0',
           (long long)exponent - 1);
  return strtod(text, NULL);
}

/* Returns text itself when there is no exponent. Fortran drops the letter to fit three digits. */
static const char *parse_exponent(const char *text, bool has_point, int64_t *exponent) {
  const char letter = (char)(*text | 0x20);
  const char *c = text;
  if (letter == 'e' || letter == 'd' || letter == 'q') {
    c++;
  } else if (!(has_point && is_sign(c[0]) && is_digit(c[1]) && is_digit(c[2]) && is_digit(c[3]) &&
               !is_digit(c[4]))) {
    return text;
  }
  const bool negative = *c == '-';
  c += is_sign(*c);
  if (!is_digit(*c)) {
    return text;
  }
  int64_t size = 0;
  for (; is_digit(*c); c++) {
    size = size > 100000000 ? size : 10 * size + (*c - '0');
  }
  *exponent += negative ? -size : size;
  return c;
}

/* Appends a run of digits. Past WORD_DIGITS significant ones, the sum wraps and is not used. */
static inline const char *append_digits(const char *c, uint64_t *digits, int64_t *significant) {
  while (*significant == 0 && *c == '0') {
    c++;
  }
  const char *first = c;
  uint64_t sum = *digits;
  for (; is_digit(*c); c++) {
    sum = 10 * sum + (uint64_t)(*c - '0');
  }
  *digits = sum;
  *significant += c - first;
  return c;
}

const char *rbamg_parse_real(const char *text, double *value) {
  const char *begin = text + is_sign(*text);
  uint64_t digits = 0;
  int64_t significant = 0, exponent = 0;
  const char *end = append_digits(begin, &digits, &significant);
  const bool has_point = *end == '.';
  if (has_point) {
    const char *fraction = end + 1;
    end = append_digits(fraction, &digits, &significant);
    exponent = fraction - end;
  }
  if (end - begin == has_point) {
    return NULL;
  }
  const char *after = parse_exponent(end, has_point, &exponent);
  double size = 0;
  if (significant > WORD_DIGITS ||
      !(round_short(digits, exponent, &size) || round_extended(digits, exponent, &size))) {
    size = round_exactly(begin, end, exponent);
  }
  *value = *text == '-' ? -size : size;
  return after;
}
