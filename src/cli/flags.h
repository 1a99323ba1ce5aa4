/* Command-line flags, parsed and explained from one table. */
#ifndef RBAMG_CLI_FLAGS_H
#define RBAMG_CLI_FLAGS_H

#include "cli/message.h"

/* A table ends with an entry whose name is NULL. */
typedef struct {
  const char *name;
  const char *value; /* as the help shows it, or NULL for a flag that takes none */
  const char *help;
} rbamg_flag;

enum { RBAMG_NOT_A_FLAG = -1 };

typedef struct {
  int flag;          /* index in the table, or RBAMG_NOT_A_FLAG */
  const char *value; /* "" for a flag that takes none */
} rbamg_argument;

typedef struct {
  int count;
  rbamg_argument *items; /* the caller frees this, also after a failure */
} rbamg_arguments;

/* Reads argv from index 1. Takes "--name value" and "--name=value"; "--" ends the flags. */
bool rbamg_flags_parse(const rbamg_flag *flags, int argc, char **argv,
                       rbamg_arguments *arguments /* [out] */, rbamg_message *error);

/* The last value given for a flag, or NULL. */
const char *rbamg_flags_last(const rbamg_arguments *arguments, int flag);

/* Looks for a flag without parsing, so that it works on a faulty command line. */
bool rbamg_flags_mention(int argc, char **argv, const char *name);

void rbamg_flags_print(FILE *stream, const rbamg_flag *flags);

#endif
