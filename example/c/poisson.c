/* Solves the 5-point Poisson problem on any number of ranks, and checks the known solution x = 1.
 *   cc poisson.c $(pkg-config --cflags --libs rbamg) && mpirun -n 2 ./a.out */
#include <rbamg.h>
#include <stdio.h>

enum { SIDE = 200, ROWS = SIDE * SIDE };

static int64_t offsets[ROWS + 1], columns[5 * ROWS];
static double values[5 * ROWS], b[ROWS], x[ROWS];

static void check(rbamg_status status) {
  if (status != RBAMG_SUCCESS) {
    fprintf(stderr, "%s\n", rbamg_error_text());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
}

/* This rank's rows as CSR with global columns, and b = A 1. */
static void assemble(int first, int rows) {
  int64_t count = 0;
  for (int i = 0; i < rows; i++) {
    const int row = first + i;
    const int stencil[] = {row, row - SIDE, row + SIDE, row % SIDE > 0 ? row - 1 : -1,
                           row % SIDE < SIDE - 1 ? row + 1 : -1};
    for (int k = 0; k < 5; k++) {
      if (stencil[k] >= 0 && stencil[k] < ROWS) {
        columns[count] = stencil[k];
        values[count] = k == 0 ? 4 : -1;
        b[i] += values[count++];
      }
    }
    offsets[i + 1] = count;
  }
}

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const int first = ROWS * rank / ranks, rows = ROWS * (rank + 1) / ranks - first;
  assemble(first, rows);

  const rbamg_matrix a = {.rows = rows, .offsets = offsets, .columns = columns, .values = values};
  rbamg_solver *solver;
  rbamg_statistics statistics;
  check(rbamg_solver_create(MPI_COMM_WORLD, &solver));
  check(rbamg_solver_set_option(solver, "solver: tolerance", "1e-10"));
  check(rbamg_solver_set_matrix(solver, &a));
  check(rbamg_solver_solve(solver, 1, b, x));
  check(rbamg_solver_get_statistics(solver, &statistics));
  if (rank == 0) {
    printf("%d levels, %d %s iterations, residual %.1e\n", statistics.levels, statistics.iterations,
           statistics.krylov, statistics.relative_residual);
  }
  check(rbamg_solver_destroy(&solver));

  int wrong = 0;
  for (int i = 0; i < rows; i++) {
    wrong |= !(x[i] > 1 - 1e-6 && x[i] < 1 + 1e-6);
  }
  MPI_Finalize();
  return wrong;
}
