#include "hypre_peer.h"

#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <_hypre_parcsr_ls.h>

#include <stdio.h>
#include <string.h>

struct rbamg_hypre {
  int64_t rows;
  HYPRE_IJMatrix matrix;
  HYPRE_IJVector vectors[2];
  HYPRE_ParCSRMatrix A;
  HYPRE_ParVector r, z;
  HYPRE_Solver solver;
};

static bool copy_rows(rbamg_hypre *peer, const rbamg_global_rows *matrix, HYPRE_BigInt first) {
  const int64_t entries = matrix->offsets[matrix->rows];
  HYPRE_Int *lengths = rbamg_zeros(matrix->rows, sizeof *lengths);
  HYPRE_BigInt *rows = rbamg_zeros(matrix->rows, sizeof *rows);
  HYPRE_BigInt *columns = rbamg_zeros(entries, sizeof *columns);
  const bool allocated = lengths && rows && columns;
  if (allocated) {
    for (int64_t i = 0; i < matrix->rows; i++) {
      lengths[i] = (HYPRE_Int)(matrix->offsets[i + 1] - matrix->offsets[i]);
      rows[i] = first + (HYPRE_BigInt)i;
    }
    for (int64_t k = 0; k < entries; k++) {
      columns[k] = (HYPRE_BigInt)matrix->columns[k];
    }
    const HYPRE_BigInt last = first + (HYPRE_BigInt)matrix->rows - 1;
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, first, last, first, last, &peer->matrix);
    HYPRE_IJMatrixSetObjectType(peer->matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixSetRowSizes(peer->matrix, lengths);
    HYPRE_IJMatrixInitialize(peer->matrix);
    HYPRE_IJMatrixAddToValues(peer->matrix, (HYPRE_Int)matrix->rows, lengths, rows, columns,
                              matrix->values);
    HYPRE_IJMatrixAssemble(peer->matrix);
    HYPRE_IJMatrixGetObject(peer->matrix, (void **)&peer->A);
  }
  free(lengths);
  free(rows);
  free(columns);
  return allocated;
}

static HYPRE_ParVector make_vector(HYPRE_BigInt first, int64_t rows, HYPRE_IJVector *owner) {
  void *vector = NULL;
  HYPRE_IJVectorCreate(MPI_COMM_WORLD, first, first + (HYPRE_BigInt)rows - 1, owner);
  HYPRE_IJVectorSetObjectType(*owner, HYPRE_PARCSR);
  HYPRE_IJVectorInitialize(*owner);
  HYPRE_IJVectorAssemble(*owner);
  HYPRE_IJVectorGetObject(*owner, &vector);
  return vector;
}

static void choose_air(HYPRE_Solver solver) {
  enum { DOWN = 1, UP = 2, COARSEST = 3, F_POINTS = -1, C_POINTS = 1 };
  HYPRE_BoomerAMGSetRestriction(solver, 15); /* distance 1.5 */
  HYPRE_BoomerAMGSetInterpType(solver, 100); /* one-point */
  HYPRE_BoomerAMGSetCoarsenType(solver, 10); /* HMIS */
  HYPRE_BoomerAMGSetStrongThreshold(solver, 0.25);
  HYPRE_BoomerAMGSetStrongThresholdR(solver, 0.05);
  HYPRE_BoomerAMGSetADropTol(solver, 1e-4);
  HYPRE_BoomerAMGSetADropType(solver, -1); /* by the largest entry of the row */
  HYPRE_BoomerAMGSetRelaxType(solver, 3);  /* forward Gauss-Seidel */
  HYPRE_BoomerAMGSetCycleNumSweeps(solver, 0, DOWN);
  HYPRE_BoomerAMGSetCycleNumSweeps(solver, 3, UP);
  HYPRE_BoomerAMGSetCycleNumSweeps(solver, 1, COARSEST);
  /* hypre takes these over. */
  HYPRE_Int **points = hypre_CTAlloc(HYPRE_Int *, 4, HYPRE_MEMORY_HOST);
  for (int leg = DOWN; leg <= COARSEST; leg++) {
    points[leg] = hypre_CTAlloc(HYPRE_Int, 3, HYPRE_MEMORY_HOST);
  }
  points[UP][0] = points[UP][1] = F_POINTS;
  points[UP][2] = C_POINTS;
  HYPRE_BoomerAMGSetGridRelaxPoints(solver, points);
}

rbamg_hypre *rbamg_hypre_create(const rbamg_global_rows *matrix, int64_t first_row, bool air) {
  /* AIR warns of every local solve that misses its tolerance; the writes should not be timed. */
  static char output[1 << 16];
  setvbuf(stdout, output, _IOFBF, sizeof output);
  HYPRE_Init();
  rbamg_hypre *peer = rbamg_zeros(1, sizeof *peer);
  if (!peer || !copy_rows(peer, matrix, (HYPRE_BigInt)first_row)) {
    free(peer);
    return NULL;
  }
  peer->rows = matrix->rows;
  peer->r = make_vector((HYPRE_BigInt)first_row, peer->rows, &peer->vectors[0]);
  peer->z = make_vector((HYPRE_BigInt)first_row, peer->rows, &peer->vectors[1]);
  HYPRE_BoomerAMGCreate(&peer->solver);
  /* With no tolerance, hypre computes no residual norms around the cycle. */
  HYPRE_BoomerAMGSetTol(peer->solver, 0);
  HYPRE_BoomerAMGSetMaxIter(peer->solver, 1);
  if (air) {
    choose_air(peer->solver);
  }
  return peer;
}

void rbamg_hypre_destroy(rbamg_hypre *peer) {
  HYPRE_BoomerAMGDestroy(peer->solver);
  HYPRE_IJVectorDestroy(peer->vectors[0]);
  HYPRE_IJVectorDestroy(peer->vectors[1]);
  HYPRE_IJMatrixDestroy(peer->matrix);
  free(peer);
  HYPRE_Finalize();
}

bool rbamg_hypre_setup(rbamg_hypre *peer) {
  return HYPRE_BoomerAMGSetup(peer->solver, peer->A, peer->r, peer->z) == 0;
}

static double *swap_data(HYPRE_ParVector vector, double *data) {
  hypre_Vector *local = hypre_ParVectorLocalVector(vector);
  double *before = hypre_VectorData(local);
  hypre_VectorData(local) = data;
  return before;
}

void rbamg_hypre_apply(rbamg_hypre *peer, const double *r, double *z) {
  memset(z, 0, (size_t)peer->rows * sizeof *z);
  double *own_r = swap_data(peer->r, (double *)r);
  double *own_z = swap_data(peer->z, z);
  HYPRE_BoomerAMGSolve(peer->solver, peer->A, peer->r, peer->z);
  swap_data(peer->r, own_r);
  swap_data(peer->z, own_z);
}

int rbamg_hypre_levels(const rbamg_hypre *peer) {
  return hypre_ParAMGDataNumLevels((hypre_ParAMGData *)peer->solver);
}

void rbamg_hypre_level(const rbamg_hypre *peer, int level, int64_t *rows, int64_t *nonzeros) {
  hypre_ParCSRMatrix *A = hypre_ParAMGDataAArray((hypre_ParAMGData *)peer->solver)[level];
  hypre_ParCSRMatrixSetDNumNonzeros(A);
  *rows = hypre_ParCSRMatrixGlobalNumRows(A);
  *nonzeros = (int64_t)hypre_ParCSRMatrixDNumNonzeros(A);
}
