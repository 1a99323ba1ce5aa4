/* The rbamg command: starts MPI and hands over to a subcommand. */
#include "cli/analyze.h"
#include "cli/commands.h"
#include "cli/ranks.h"

#include <rbamg.h>
#include <signal.h>
#include <string.h>

static const char usage[] =
    "Usage: rbamg COMMAND [ARGUMENT]...\n"
    "Relaxation-based algebraic multigrid for sparse linear systems. Runs under mpirun too.\n"
    "\n"
    "Commands:\n"
    "  solve      solve Ax = b from Matrix Market files, or a model problem\n"
    "  analyze    show what relaxation and a splitting can achieve on a small matrix\n"
    "  options    list the options, with their defaults and ranges\n"
    "\n"
    "  rbamg COMMAND --help    explain a command\n"
    "  rbamg --version         print the version\n"
    "\n"
    "Examples:\n"
    "  rbamg solve A.mtx --rhs b.mtx --output x.mtx\n"
    "  mpirun -n 2 rbamg solve --problem recirc-4 --size 1000\n";

/* Without a launcher Open MPI would start a daemon and probe the networks, which takes longer than
 * a small solve and fails where ssh is missing. The user's own settings win. */
static void spare_a_lone_process_the_network(void) {
  static const char *const launchers[] = {
      "OMPI_COMM_WORLD_SIZE", "PMIX_RANK",   "PMI_RANK",   "PMI_FD",
      "SLURM_STEP_ID",        "ALPS_APP_PE", "FLUX_JOB_ID"};
  for (size_t k = 0; k < sizeof launchers / sizeof launchers[0]; k++) {
    if (getenv(launchers[k])) {
      return;
    }
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  /* Lone processes would share one scratch folder, which one removes while another is starting. */
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}

/* Kokkos's OpenMP back end otherwise prints advice on binding in every run, even on one thread. */
static void leave_threads_unbound(void) {
  if (!getenv("OMP_NUM_THREADS") && !getenv("OMP_PLACES")) {
    setenv("OMP_PROC_BIND", "false", 0);
  }
}

static bool is(const char *word, const char *name) {
  return strcmp(word, name) == 0;
}

static int run_on_one_rank(int argc, char **argv) {
  if (argc == 0) {
    fputs(usage, stderr);
    return RBAMG_EXIT_BAD_INPUT;
  }
  if (is(argv[0], "--help") || is(argv[0], "-h") || is(argv[0], "help")) {
    fputs(usage, stdout);
    return RBAMG_EXIT_SUCCESS;
  }
  if (is(argv[0], "--version")) {
    printf("rbamg %s\n", rbamg_version());
    return RBAMG_EXIT_SUCCESS;
  }
  if (is(argv[0], "options")) {
    return rbamg_command_options(argc, argv);
  }
  if (is(argv[0], "analyze")) {
    return rbamg_command_analyze(argc, argv);
  }
  fprintf(stderr, "rbamg: unknown command \"%s\"; the commands are solve, analyze and options\n",
          argv[0]);
  return RBAMG_EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
  /* A file-size limit then fails the write, and the unfinished file is removed. MPI writes too. */
  signal(SIGXFSZ, SIG_IGN);
  /* Unbuffered, a long message leaves in pieces, of which Open MPI 5's launcher can lose one. */
  setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
  spare_a_lone_process_the_network();
  leave_threads_unbound();
  int thread_support = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &thread_support);

  int status = RBAMG_EXIT_SUCCESS;
  if (argc > 1 && is(argv[1], "solve")) {
    status = rbamg_command_solve(argc - 1, argv + 1);
  } else if (rbamg_rank() == 0) {
    status = run_on_one_rank(argc - 1, argv + 1);
  }
  if (fflush(stdout) != 0 || ferror(stdout)) {
    fputs("rbamg: cannot write to standard output\n", stderr);
    status = RBAMG_EXIT_BAD_INPUT;
  }
  MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
  MPI_Finalize();
  return status;
}
