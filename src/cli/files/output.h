/* A text file that appears whole or not at all. It is written beside its destination and renamed;
 * a device or pipe is written directly. A name that ends in ".gz" is compressed. */
#ifndef RBAMG_CLI_FILES_OUTPUT_H
#define RBAMG_CLI_FILES_OUTPUT_H

#include "cli/message.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_output rbamg_output;

/* Finds out early, and without a trace, whether the file could be created. */
bool rbamg_output_check(const char *path, rbamg_message *error);

/* NULL on failure. The path must outlive the result. */
rbamg_output *rbamg_output_open(const char *path, rbamg_message *error);

/* printf in the C locale, for up to 4,000 characters. A failure is reported by the commit. */
__attribute__((format(printf, 2, 3))) void rbamg_output_print(rbamg_output *output,
                                                              const char *format, ...);

/* Puts the file in place, or removes it if any write failed. Frees the output. */
bool rbamg_output_commit(rbamg_output *output, rbamg_message *error);

#ifdef __cplusplus
}
#endif
#endif
