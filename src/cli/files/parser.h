/* The syntax of Matrix Market: a header, then the entries as the file stores them. */
#ifndef RBAMG_CLI_FILES_PARSER_H
#define RBAMG_CLI_FILES_PARSER_H

#include "cli/files/lines.h"

typedef enum { RBAMG_MM_REAL, RBAMG_MM_INTEGER, RBAMG_MM_COMPLEX, RBAMG_MM_PATTERN } rbamg_mm_field;

typedef enum {
  RBAMG_MM_GENERAL,
  RBAMG_MM_SYMMETRIC,
  RBAMG_MM_SKEW,
  RBAMG_MM_HERMITIAN
} rbamg_mm_symmetry;

typedef struct {
  int32_t row, column; /* from 0 */
} rbamg_mm_position;

typedef struct {
  const char *path;
  rbamg_message *error;
  rbamg_lines *lines;

  bool is_vector, is_array;
  rbamg_mm_field field;
  rbamg_mm_symmetry symmetry;
  int64_t rows, cols, promised;

  int64_t count, capacity;
  rbamg_mm_position *positions;
  double *values;
} rbamg_mm_file;

/* Reads up to the size line. Close the file whether or not this succeeds. */
bool rbamg_mm_open(rbamg_mm_file *file /* [out] */, const char *path, rbamg_message *error);

/* Memory grows with the entries found, never with what the header says. */
bool rbamg_mm_read_entries(rbamg_mm_file *file);

void rbamg_mm_close(rbamg_mm_file *file);

/* Like RBAMG_FAIL, with the file and its current line in front. */
#define RBAMG_MM_FAIL(file, ...)                                                                   \
  (RBAMG_FAIL((file)->error, __VA_ARGS__), rbamg_mm_locate(file), false)
void rbamg_mm_locate(const rbamg_mm_file *file);

#endif
