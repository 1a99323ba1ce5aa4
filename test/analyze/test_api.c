/* The analysis through the public C API, without MPI_Init. */
#include <math.h>
#include <rbamg_analysis.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

/* The Laplacian on three points in base 1, with its first diagonal entry given in two parts. */
static const int64_t offsets[] = {1, 4, 7, 9};
static const int64_t columns[] = {1, 2, 1, 3, 2, 1, 2, 3};
static const double values[] = {1, -1, 1, -1, 2, -1, -1, 2};
static const rbamg_matrix laplacian = {3, NULL, offsets, columns, values, 1, RBAMG_REAL};
static const int is_coarse[] = {0, 1, 0};
static const rbamg_analysis_input valid = {&laplacian, is_coarse, NULL, NULL, 2, 0.5, 3};

static void figures_are_returned(void **state) {
  (void)state;
  rbamg_analysis *analysis = NULL;
  assert_int_equal(rbamg_analysis_create(&valid, &analysis), RBAMG_SUCCESS);
  rbamg_analysis_rate rate;
  assert_int_equal(rbamg_analysis_get_rate(analysis, RBAMG_FIGURE_RELAXATION, &rate), 0);
  assert_true(fabs(rate.rho - pow(0.5 + sqrt(2) / 4, 2)) < 1e-14);
  assert_string_equal(rate.reason, "");
  assert_true(rate.count > 1 && rate.errors[1] <= rate.rho);
  assert_int_equal(rbamg_analysis_get_rate(analysis, RBAMG_FIGURE_OPTIMAL, &rate), 0);
  assert_true(fabs(rate.rho - 0.25) < 1e-14);
  assert_int_equal(rbamg_analysis_get_rate(analysis, (rbamg_figure)7, &rate), RBAMG_ERROR_ARGUMENT);

  rbamg_analysis_flow flow;
  assert_int_equal(rbamg_analysis_get_flow(analysis, &flow), RBAMG_SUCCESS);
  assert_int_equal(flow.count, 4);
  assert_true(flow.distances[3] < flow.distances[0]);
  assert_int_equal(rbamg_analysis_destroy(&analysis), RBAMG_SUCCESS);
  assert_null(analysis);
  assert_int_equal(rbamg_analysis_get_flow(analysis, &flow), RBAMG_ERROR_ARGUMENT);
}

static void assert_refused(const rbamg_analysis_input *input, rbamg_status status,
                           const char *text) {
  rbamg_analysis *analysis = NULL;
  assert_int_equal(rbamg_analysis_create(input, &analysis), status);
  assert_null(analysis);
  assert_non_null(strstr(rbamg_error_text(), text));
}

static void bad_input_is_refused(void **state) {
  (void)state;
  assert_refused(NULL, RBAMG_ERROR_ARGUMENT, "NULL");
  rbamg_analysis_input input = valid;
  input.sweeps = 0;
  assert_refused(&input, RBAMG_ERROR_ARGUMENT, "sweeps");
  input = valid;
  input.damping = NAN;
  assert_refused(&input, RBAMG_ERROR_ARGUMENT, "damping");
  input = valid;
  input.r = &laplacian;
  assert_refused(&input, RBAMG_ERROR_ARGUMENT, "R has 3 rows and must have 1");
  input = valid;
  input.p = &laplacian;
  assert_refused(&input, RBAMG_ERROR_MATRIX, "an entry in column 2");

  rbamg_matrix a = laplacian;
  input = valid;
  input.a = &a;
  a.rows = rbamg_analysis_max_rows() + 1;
  assert_refused(&input, RBAMG_ERROR_ARGUMENT, "dense");
  a = laplacian;
  a.offsets = (const int64_t[]){1, 9, 7, 9};
  assert_refused(&input, RBAMG_ERROR_MATRIX, "offsets");
  a = laplacian;
  a.values = (const double[]){1, -1, 1, -1, 2, INFINITY, -1, 2};
  assert_refused(&input, RBAMG_ERROR_MATRIX, "A holds");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(figures_are_returned),
      cmocka_unit_test(bad_input_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
