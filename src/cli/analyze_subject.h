/* What is analyzed: a matrix with a splitting, P and R, from files or from the solver. */
#ifndef RBAMG_CLI_ANALYZE_SUBJECT_H
#define RBAMG_CLI_ANALYZE_SUBJECT_H

#include "cli/matrices.h"
#include "cli/message.h"

#include <rbamg.h>

/* All but a may be NULL. */
typedef struct {
  const char *a, *coarse, *p, *r;
} rbamg_subject_paths;

/* A part that is missing has NULL arrays. */
typedef struct {
  rbamg_global_rows a, p, r;
  int *is_coarse;
  const char *note; /* which default was replaced, and by what; or NULL */
} rbamg_subject;

/* Reads the files and checks that they fit together. Free the subject after a failure too. */
bool rbamg_subject_read(const rbamg_subject_paths *paths, rbamg_subject *subject /* [out] */,
                        rbamg_message *error);

/* Takes what is missing from the solver. P and R stay missing where it has none to offer. */
bool rbamg_subject_complete(rbamg_subject *subject, rbamg_message *error);

void rbamg_subject_free(rbamg_subject *subject);

int64_t rbamg_subject_coarse_rows(const rbamg_subject *subject);

#endif
