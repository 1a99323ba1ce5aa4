#include <rbamg.h>

/* Only C can turn a Fortran handle into an MPI_Comm, whose type differs between MPI libraries. */
rbamg_status rbamg_fortran_solver_create(int comm, rbamg_solver **solver) {
  int initialized = 0, finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return rbamg_solver_create(initialized && !finalized ? MPI_Comm_f2c(comm) : MPI_COMM_NULL,
                             solver);
}
