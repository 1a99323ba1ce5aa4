/* The subcommands. Each takes argv from its own name on and returns the exit status. */
#ifndef RBAMG_CLI_COMMANDS_H
#define RBAMG_CLI_COMMANDS_H

enum { RBAMG_EXIT_SUCCESS = 0, RBAMG_EXIT_NOT_CONVERGED = 1, RBAMG_EXIT_BAD_INPUT = 2 };

/* Collective over MPI_COMM_WORLD. */
int rbamg_command_solve(int argc, char **argv);

int rbamg_command_options(int argc, char **argv);

#endif
