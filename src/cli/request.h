/* What the command line of `rbamg solve` asks for. */
#ifndef RBAMG_CLI_REQUEST_H
#define RBAMG_CLI_REQUEST_H

#include "cli/flags.h"
#include "cli/system.h"

#include <rbamg.h>

typedef struct {
  rbamg_arguments arguments;
  rbamg_source source;
  const char *output; /* or NULL */
} rbamg_request;

void rbamg_request_print_help(FILE *stream);

/* Free the request whether or not this succeeds. */
bool rbamg_request_parse(int argc, char **argv, rbamg_request *request /* [out] */,
                         rbamg_message *error);
void rbamg_request_free(rbamg_request *request);

/* Refuses, before the work starts, an output that cannot be written or would replace an input. */
bool rbamg_request_check_output(const rbamg_request *request, rbamg_message *error);

/* Whether a list or a setting may have MueLu write matrices, in the order of the rows. */
bool rbamg_request_may_export(const rbamg_request *request);

/* Collective. Gives the solver the XML lists, then each --set, then the named flags. */
bool rbamg_request_configure(const rbamg_request *request, rbamg_solver *solver,
                             rbamg_message *error);

#endif
