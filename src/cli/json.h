/* JSON values, valid whatever goes in. */
#ifndef RBAMG_CLI_JSON_H
#define RBAMG_CLI_JSON_H

#include <stddef.h>
#include <stdio.h>

/* Bytes that are not UTF-8 become U+FFFD. */
void rbamg_json_string(FILE *stream, const char *text);
void rbamg_json_substring(FILE *stream, const char *text, size_t length);

/* Digits enough to read back exactly; null for NaN and Inf. */
void rbamg_json_number(FILE *stream, double value);

#endif
