/* Backward Euler for heat carried by a wind that speeds up, on a periodic grid. The values of the
 * matrix change at every step and its pattern does not, so each setup reuses the one before, and
 * each solve starts from the last solution. The scheme conserves heat, which is checked. */
#include <rbamg.h>
#include <stdio.h>
#include <string.h>

enum { SIDE = 128, ROWS = SIDE * SIDE, STENCIL = 5, STEPS = 10 };

static int64_t offsets[ROWS + 1], columns[ROWS][STENCIL];
static double values[ROWS][STENCIL], u[ROWS], previous[ROWS];

static void check(rbamg_status status) {
  if (status != RBAMG_SUCCESS) {
    fprintf(stderr, "%s\n", rbamg_error_text());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
}

/* Each row holds the point, then its west, east, south and north neighbours. */
static void assemble(int first, int rows, double wind) {
  const double diffusion = 20;
  for (int i = 0; i < rows; i++) {
    const int row = first + i, start = row - row % SIDE;
    const int64_t stencil[STENCIL] = {row, start + (row + SIDE - 1) % SIDE,
                                      start + (row + 1) % SIDE, (row + ROWS - SIDE) % ROWS,
                                      (row + SIDE) % ROWS};
    const double weights[STENCIL] = {1 + 4 * diffusion + wind, -diffusion - wind, -diffusion,
                                     -diffusion, -diffusion};
    memcpy(columns[i], stencil, sizeof stencil);
    memcpy(values[i], weights, sizeof weights);
    offsets[i + 1] = offsets[i] + STENCIL;
  }
}

static double total_heat(int rows) {
  double heat = 0;
  for (int i = 0; i < rows; i++) {
    heat += u[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, &heat, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return heat;
}

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const int first = ROWS * rank / ranks, rows = ROWS * (rank + 1) / ranks - first;
  u[0] = rank == 0;

  const rbamg_matrix a = {
      .rows = rows, .offsets = offsets, .columns = columns[0], .values = values[0]};
  rbamg_solver *solver;
  check(rbamg_solver_create(MPI_COMM_WORLD, &solver));
  check(rbamg_solver_set_option(solver, "reuse: type", "RP"));
  for (int step = 0; step < STEPS; step++) {
    assemble(first, rows, 10 + step);
    check(step == 0 ? rbamg_solver_set_matrix(solver, &a)
                    : rbamg_solver_update_values(solver, a.values));
    memcpy(previous, u, sizeof u);
    check(rbamg_solver_solve(solver, 1, previous, u));

    rbamg_statistics statistics;
    check(rbamg_solver_get_statistics(solver, &statistics));
    if (rank == 0) {
      printf("step %d: setup %.4f s, %d iterations\n", step, statistics.setup_seconds,
             statistics.iterations);
    }
  }
  check(rbamg_solver_destroy(&solver));

  const double heat = total_heat(rows);
  MPI_Finalize();
  return !(heat > 1 - 1e-5 && heat < 1 + 1e-5);
}
