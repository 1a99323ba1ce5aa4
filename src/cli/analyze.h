/* The analyze subcommand. It runs on one rank and returns the exit status. */
#ifndef RBAMG_CLI_ANALYZE_H
#define RBAMG_CLI_ANALYZE_H

int rbamg_command_analyze(int argc, char **argv);

#endif
