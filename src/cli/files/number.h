/* Decimal numbers, read the same way in every locale. */
#ifndef RBAMG_CLI_FILES_NUMBER_H
#define RBAMG_CLI_FILES_NUMBER_H

#include <stddef.h>
#include <stdint.h>

/* Each reads the number that starts at text and returns its end, or NULL if there is none. */

/* Digits after an optional plus. More than 18 of them are read as INT64_MAX. */
static inline const char *rbamg_parse_count(const char *text, int64_t *value /* [out] */) {
  const char *first = text + (*text == '+'), *end = first;
  uint64_t sum = 0;
  for (unsigned digit; (digit = (unsigned char)*end - (unsigned)'0') <= 9; end++) {
    sum = 10 * sum + digit;
  }
  *value = end - first > 18 ? INT64_MAX : (int64_t)sum;
  return end > first ? end : NULL;
}

/* C and Fortran notation (1.5e3, 1.5D+3, 1.5-300), correctly rounded; infinite on overflow. */
const char *rbamg_parse_real(const char *text, double *value /* [out] */);

#endif
