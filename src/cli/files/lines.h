/* The lines of a text file or pipe, whatever its compression (gzip or none), encoding (any that
 * extends ASCII, UTF-16, UTF-32) and line ends (LF, CRLF, CR). */
#ifndef RBAMG_CLI_FILES_LINES_H
#define RBAMG_CLI_FILES_LINES_H

#include "cli/message.h"

#include <stdint.h>

enum { RBAMG_MAX_LINE_BYTES = 1 << 20 };

typedef struct rbamg_lines rbamg_lines;

/* NULL on failure. The path and the message must outlive the result. */
rbamg_lines *rbamg_lines_open(const char *path, rbamg_message *error);
void rbamg_lines_close(rbamg_lines *lines);

/* Sets *line to the next line without its end, valid until the next call, or to NULL at the end of
 * the file. */
bool rbamg_lines_next(rbamg_lines *lines, const char **line /* [out] */);

/* The number of the line last returned. */
int64_t rbamg_lines_number(const rbamg_lines *lines);

/* A bound on the file's characters; INT64_MAX for a pipe. */
int64_t rbamg_lines_size_bound(const rbamg_lines *lines);

#endif
