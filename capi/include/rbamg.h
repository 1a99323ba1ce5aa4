/* RBAMG: relaxation-based algebraic multigrid. The C API, valid as C99 and as C++.
 *
 * Create a solver, give it options and a matrix, set it up, solve or apply, destroy it.
 * A call marked "collective" must be made by every rank of the solver's communicator, and returns
 * the same status and error text on all of them. The library copies the arrays that it is given,
 * never aborts and lets no exception out. */
#ifndef RBAMG_H
#define RBAMG_H

#include <mpi.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_solver rbamg_solver;

typedef enum rbamg_status {
  RBAMG_SUCCESS = 0,
  RBAMG_NOT_CONVERGED = 1,  /* the solve ran, and the true residual missed the tolerance */
  RBAMG_ERROR_ARGUMENT = 2, /* a null pointer, a bad size, or calls out of order */
  RBAMG_ERROR_OPTION = 3,   /* an unknown name, a value out of range, an unreadable XML list */
  RBAMG_ERROR_MATRIX = 4,   /* bad indices, NaN or Inf, an empty row */
  RBAMG_ERROR_SETUP = 5,    /* valid input on which no hierarchy could be built */
  RBAMG_ERROR_MEMORY = 6,
  RBAMG_ERROR_INTERNAL = 7
} rbamg_status;

/* A complex number is two doubles, real part first. */
typedef enum rbamg_field { RBAMG_REAL = 0, RBAMG_COMPLEX = 1 } rbamg_field;

/* One rank's rows of a matrix, as CSR. Columns may be unsorted; duplicates are summed. */
typedef struct rbamg_matrix {
  int64_t rows;           /* rows on this rank; may be 0 */
  const int64_t *row_ids; /* global index of each row, or NULL: numbered in rank order from base */
  const int64_t *offsets; /* rows + 1 positions in columns and values, starting at base */
  const int64_t *columns; /* global indices */
  const double *values;
  int base; /* 0 or 1 */
  rbamg_field field;
} rbamg_matrix;

typedef enum rbamg_reason {
  RBAMG_REASON_CONVERGED = 0,
  RBAMG_REASON_MAX_ITERATIONS = 1,
  RBAMG_REASON_STAGNATED = 2, /* the true residual stopped falling */
  RBAMG_REASON_BREAKDOWN = 3, /* NaN, Inf or a failure inside the Krylov method */
  RBAMG_REASON_NOT_SOLVED = 4 /* no solve since the last setup */
} rbamg_reason;

/* The last setup and solve. With several right-hand sides, the worst of them. The strings belong
 * to the solver and last until its next setup or solve. */
typedef struct rbamg_statistics {
  rbamg_reason reason;
  int iterations;
  int levels;
  double relative_residual; /* |b - Ax| / |b|, recomputed from x */
  double operator_complexity;
  double grid_complexity;
  double setup_seconds;
  double solve_seconds;
  const char *krylov;    /* the method that ran: "cg", "gmres", "bicgstab" or "none" */
  const char *notes;     /* fallbacks taken and options without effect, one to a line; or "" */
  const char *diagnosis; /* after a failed solve: the level, the cause, what to try; or "" */
} rbamg_statistics;

typedef struct rbamg_level_statistics {
  int64_t rows;
  int64_t nonzeros;
  int ranks;              /* ranks that own rows of this level */
  double compatible_rate; /* estimate of rho(K), or -1 where it was not measured */
} rbamg_level_statistics;

/* P maps level + 1 to level, and R maps level to level + 1. */
typedef enum rbamg_operator {
  RBAMG_OPERATOR_A = 0,
  RBAMG_OPERATOR_P = 1,
  RBAMG_OPERATOR_R = 2
} rbamg_operator;

/* One row of the option table. The strings are static. */
typedef struct rbamg_option_info {
  const char *name;
  const char *type; /* "int", "double", "bool" or "string", as in XML */
  const char *default_value;
  const char *range;
  const char *meaning;
} rbamg_option_info;

/* Called on every rank after each iteration, with the Krylov method's own estimate. */
typedef void (*rbamg_monitor)(int iteration, double relative_residual, void *context);

const char *rbamg_version(void);

/* The text of the calling thread's last error; valid until that thread's next call. */
const char *rbamg_error_text(void);

int rbamg_option_count(void);
rbamg_status rbamg_option_get_info(int index, rbamg_option_info *info /* [out] */);

/* The consecutive rows that a setup would find to be a node in a whole matrix; 1 for a scalar or
 * complex one. A setup finds it only if every rank has whole nodes, so ask before sharing the rows
 * out. */
rbamg_status rbamg_find_block_size(const rbamg_matrix *matrix /* [in] */, int *size /* [out] */);

/* Where that size is 1: the number of fields, if the rows are ordered by equation, and else 1. Each
 * rank then needs all fields' rows of its nodes, ordered by node or by equation. */
rbamg_status rbamg_find_field_count(const rbamg_matrix *matrix /* [in] */, int *count /* [out] */);

/* Collective. MPI must be initialized; the communicator is duplicated. */
rbamg_status rbamg_solver_create(MPI_Comm comm, rbamg_solver **solver /* [out] */);

/* Collective. Sets *solver to NULL, which is also accepted. */
rbamg_status rbamg_solver_destroy(rbamg_solver **solver /* [in,out] */);

/* Collective. A later setting overrides an earlier one. Only rank 0 reads the file. */
rbamg_status rbamg_solver_set_option(rbamg_solver *solver, const char *name, const char *value);
rbamg_status rbamg_solver_set_xml_file(rbamg_solver *solver, const char *path);
rbamg_status rbamg_solver_set_xml_string(rbamg_solver *solver, const char *xml);

/* The value that was set for an option of RBAMG or a flat key of MueLu, or its default.
 * The string belongs to the solver and lasts until the next such call. */
rbamg_status rbamg_solver_get_option(const rbamg_solver *solver, const char *name,
                                     const char **value /* [out] */);

/* Collective. Replaces any earlier matrix, with its hierarchy, near-null vectors, coordinates and
 * splitting, which must all be given after it. A call that fails changes nothing. */
rbamg_status rbamg_solver_set_matrix(rbamg_solver *solver, const rbamg_matrix *matrix /* [in] */);

/* Collective. New values, in the order given to rbamg_solver_set_matrix. The next setup keeps
 * what "reuse: type" says. */
rbamg_status rbamg_solver_update_values(rbamg_solver *solver, const double *values /* [in] */);

/* Collective. Several vectors are stored one after another, each with this rank's rows.
 * Coordinates are real and have one entry for each node of "number of equations" rows, which must
 * be set before. A count of 0 removes them. */
rbamg_status rbamg_solver_set_near_null(rbamg_solver *solver, int count,
                                        const double *vectors /* [in] */);
rbamg_status rbamg_solver_set_coordinates(rbamg_solver *solver, int dimensions,
                                          const double *coordinates /* [in] */);

/* Collective. Prescribes the finest level's coarse points: nonzero for each of this rank's rows
 * that is one. NULL on all ranks lets setup choose again. */
rbamg_status rbamg_solver_set_splitting(rbamg_solver *solver, const int *is_coarse /* [in] */);

/* NULL removes the monitor. */
rbamg_status rbamg_solver_set_monitor(rbamg_solver *solver, rbamg_monitor monitor, void *context);

/* Collective. Builds the hierarchy. Solve and apply call it when it is out of date. */
rbamg_status rbamg_solver_setup(rbamg_solver *solver);

/* Collective. Solves Ax = b for count right-hand sides, starting from the guess in x. It may set
 * up anew, if a hierarchy that "reuse: type" has kept does not converge, or as
 * "rbamg: fit slow errors" and "rbamg: patches" say. */
rbamg_status rbamg_solver_solve(rbamg_solver *solver, int count, const double *b /* [in] */,
                                double *x /* [in,out] */);

/* Collective. One cycle from a zero guess, for use inside the caller's own Krylov method. */
rbamg_status rbamg_solver_apply(rbamg_solver *solver, int count, const double *r /* [in] */,
                                double *z /* [out] */);

rbamg_status rbamg_solver_get_statistics(const rbamg_solver *solver,
                                         rbamg_statistics *statistics /* [out] */);

/* Level 0 is the finest. */
rbamg_status rbamg_solver_get_level(const rbamg_solver *solver, int level,
                                    rbamg_level_statistics *statistics /* [out] */);

/* Collective. This rank's rows of a level's operator, real and with base 0. The finest
 * level is numbered in rank order, with two rows for each complex one. The arrays belong to the
 * solver and last until its next export, setup or destruction. */
rbamg_status rbamg_solver_export(rbamg_solver *solver, int level, rbamg_operator which,
                                 rbamg_matrix *matrix /* [out] */);

/* Collective. 1 for each of this rank's rows of the level that is a coarse point, else 0. */
rbamg_status rbamg_solver_export_splitting(rbamg_solver *solver, int level,
                                           int *is_coarse /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
