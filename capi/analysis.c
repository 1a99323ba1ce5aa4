#include "rbamg_analysis.h"

#include "error.h"
#include "theory/analysis.h"
#include "theory/flow.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_ROWS = 1200, MAX_SWEEPS = 100, DEFAULT_TRANSFER_DEPTH = 2 };

_Static_assert((int)RBAMG_FIGURE_OPTIMAL == (int)RBAMG_DENSE_FIGURE_OPTIMAL,
               "both lists of figures have one order");

struct rbamg_analysis {
  rbamg_dense_report report;
};

int rbamg_analysis_max_rows(void) {
  return MAX_ROWS;
}

static rbamg_status check_matrix(const rbamg_matrix *matrix, const char *name, int64_t rows,
                                 int64_t columns) {
  if (matrix->rows != rows) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "%s has %lld rows and must have %lld", name,
                      (long long)matrix->rows, (long long)rows);
  }
  const int base = matrix->base;
  if (matrix->row_ids || !matrix->offsets || (base != 0 && base != 1) ||
      matrix->offsets[0] != base ||
      (matrix->field != RBAMG_REAL && matrix->field != RBAMG_COMPLEX)) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT,
                      "%s needs no row_ids, a base of 0 or 1, offsets that start at the base, and "
                      "a real or complex field",
                      name);
  }
  if (matrix->offsets[rows] > base && (!matrix->columns || !matrix->values)) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the columns or values of %s are NULL", name);
  }
  for (int64_t i = 0; i < rows; i++) {
    if (matrix->offsets[i + 1] < matrix->offsets[i]) {
      return rbamg_fail(RBAMG_ERROR_MATRIX, "the offsets of %s fall at row %lld", name,
                        (long long)i + base);
    }
  }
  for (int64_t at = 0; at < matrix->offsets[rows] - base; at++) {
    if (matrix->columns[at] < base || matrix->columns[at] >= columns + base) {
      return rbamg_fail(RBAMG_ERROR_MATRIX, "%s has %lld columns, and an entry in column %lld",
                        name, (long long)columns, (long long)matrix->columns[at]);
    }
  }
  return RBAMG_SUCCESS;
}

static int count_coarse(const rbamg_analysis_input *input) {
  int coarse = 0;
  for (int64_t i = 0; i < input->a->rows; i++) {
    coarse += input->is_coarse[i] != 0;
  }
  return coarse;
}

static rbamg_status check_input(const rbamg_analysis_input *input) {
  const int64_t rows = input->a->rows;
  if (rows < 1 || rows > MAX_ROWS) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT,
                      "A has %lld rows; the analysis is dense and takes 1 to %d", (long long)rows,
                      MAX_ROWS);
  }
  if (input->sweeps < 1 || input->sweeps > MAX_SWEEPS) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the number of sweeps is %d and must be from 1 to %d",
                      input->sweeps, MAX_SWEEPS);
  }
  if (!(input->damping > 0) || !isfinite(input->damping)) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the damping is %g and must be positive and finite",
                      input->damping);
  }
  if (input->flow_steps < 0) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the number of flow steps is %d", input->flow_steps);
  }
  rbamg_status status = check_matrix(input->a, "A", rows, rows);
  if (status == RBAMG_SUCCESS && input->p) {
    status = check_matrix(input->p, "P", rows, count_coarse(input));
  }
  if (status == RBAMG_SUCCESS && input->r) {
    status = check_matrix(input->r, "R", count_coarse(input), rows);
  }
  return status;
}

static rbamg_dense_matrix densify(rbamg_dense_arena *arena, const rbamg_matrix *matrix, int columns,
                                  const char *name) {
  const bool is_complex = matrix->field == RBAMG_COMPLEX;
  const rbamg_dense_matrix dense = rbamg_dense_zeros(arena, (int)matrix->rows, columns, is_complex);
  const int base = matrix->base;
  for (int i = 0; i < dense.rows; i++) {
    for (int64_t at = matrix->offsets[i] - base; at < matrix->offsets[i + 1] - base; at++) {
      const double *value = matrix->values + (is_complex ? 2 * at : at);
      rbamg_dense_add_entry(dense, i, (int)(matrix->columns[at] - base), value[0],
                            is_complex ? value[1] : 0);
    }
  }
  rbamg_dense_require_finite(arena, dense, name);
  return dense;
}

/* Fills in those of P and R that the input leaves out. */
static void default_transfer(rbamg_dense_arena *arena, const rbamg_analysis_input *input,
                             rbamg_dense_matrix a, rbamg_dense_matrix *p, rbamg_dense_matrix *r) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix a_hat =
      rbamg_dense_relaxation_create(arena, a, rbamg_dense_jacobi(arena, a, 1)).a_hat;
  const rbamg_dense_basis unit = rbamg_dense_basis_injection(arena, a.rows, input->is_coarse);
  if (!input->p) {
    *p =
        rbamg_dense_flow(arena, a_hat, &unit, RBAMG_DENSE_FLOW_FROZEN, DEFAULT_TRANSFER_DEPTH, 1).p;
  }
  if (!input->r) {
    *r = rbamg_dense_flow_restriction(arena, a_hat, &unit, RBAMG_DENSE_FLOW_FROZEN,
                                      DEFAULT_TRANSFER_DEPTH, 1);
  }
  const void *kept[] = {p->values, r->values};
  rbamg_dense_rewind_except(arena, mark, 2, kept);
}

static rbamg_dense_model build_model(rbamg_dense_arena *arena, const rbamg_analysis_input *input) {
  const int rows = (int)input->a->rows;
  const rbamg_dense_matrix a = densify(arena, input->a, rows, "A");
  rbamg_dense_matrix p = {0};
  rbamg_dense_matrix r = {0};
  if (input->p) {
    p = densify(arena, input->p, count_coarse(input), "P");
  }
  if (input->r) {
    r = densify(arena, input->r, rows, "R");
  }
  if (!input->p || !input->r) {
    default_transfer(arena, input, a, &p, &r);
  }
  const rbamg_dense_relaxation relaxation =
      rbamg_dense_relaxation_create(arena, a, rbamg_dense_jacobi(arena, a, input->damping));
  const rbamg_dense_basis basis = rbamg_dense_basis_local(arena, p, input->is_coarse);
  return rbamg_dense_model_create(arena, &relaxation, &basis, r, input->sweeps);
}

rbamg_status rbamg_analysis_create(const rbamg_analysis_input *input, rbamg_analysis **analysis) {
  if (analysis) {
    *analysis = NULL;
  }
  if (!analysis || !input || !input->a || !input->is_coarse) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT,
                      "the input, its matrix, its splitting or the result is NULL");
  }
  rbamg_status status = check_input(input);
  if (status != RBAMG_SUCCESS) {
    return status;
  }
  rbamg_analysis *result = malloc(sizeof *result);
  if (!result) {
    return rbamg_out_of_memory();
  }
  rbamg_dense_arena arena = {0};
  const rbamg_dense_model model = build_model(&arena, input);
  rbamg_dense_analyze(&arena, &model, input->flow_steps, &result->report);
  if (rbamg_dense_failed(&arena)) {
    status = rbamg_fail(arena.status == RBAMG_DENSE_OUT_OF_MEMORY ? RBAMG_ERROR_MEMORY
                                                                  : RBAMG_ERROR_MATRIX,
                        "%s", arena.cause);
    free(result);
  } else {
    *analysis = result;
  }
  rbamg_dense_release(&arena);
  return status;
}

rbamg_status rbamg_analysis_destroy(rbamg_analysis **analysis) {
  if (analysis) {
    free(*analysis);
    *analysis = NULL;
  }
  return RBAMG_SUCCESS;
}

rbamg_status rbamg_analysis_get_rate(const rbamg_analysis *analysis, rbamg_figure figure,
                                     rbamg_analysis_rate *rate) {
  if (!analysis || !rate) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the analysis or the result is NULL");
  }
  if ((unsigned)figure >= RBAMG_DENSE_FIGURE_COUNT) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "there is no figure %d", (int)figure);
  }
  const rbamg_dense_rate *found = &analysis->report.rates[figure];
  *rate = (rbamg_analysis_rate){found->rho, found->reason, found->error_count, found->errors};
  return RBAMG_SUCCESS;
}

rbamg_status rbamg_analysis_get_flow(const rbamg_analysis *analysis, rbamg_analysis_flow *flow) {
  if (!analysis || !flow) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the analysis or the result is NULL");
  }
  const rbamg_dense_flow_course *course = &analysis->report.flow;
  *flow = (rbamg_analysis_flow){course->count,     course->steps,          course->energies,
                                course->distances, course->mean_distances, course->defects,
                                course->reason};
  return RBAMG_SUCCESS;
}
