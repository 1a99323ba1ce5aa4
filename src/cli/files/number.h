/* Decimal numbers, read the same way in every locale. */
#ifndef RBAMG_CLI_FILES_NUMBER_H
#define RBAMG_CLI_FILES_NUMBER_H

#include <stdint.h>

/* Each reads the number that starts at text and returns its end, or NULL if there is none. */

/* Digits after an optional plus. A value above 10^18 is read as INT64_MAX. */
const char *rbamg_parse_count(const char *text, int64_t *value /* [out] */);

/* C and Fortran notation (1.5e3, 1.5D+3, 1.5-300), correctly rounded; infinite on overflow. */
const char *rbamg_parse_real(const char *text, double *value /* [out] */);

#endif
