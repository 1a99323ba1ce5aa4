#include "core/translations.h"

#include "core/node_search.h"
#include "kernels/relaxation.h"

enum { MOST_UNKNOWNS = 3, LONGEST_RUN = 12, SAMPLES = 96, UNKNOWN = -1 };

/* Shares of the rows. */
#define LEAST_IN_WHOLE_NODES 0.6
#define LEAST_BALANCED 0.6

/* Of a row's couplings to the other unknowns: their size beside the diagonal, and their sum beside
 * their size. */
#define LEAST_UNLIKE 0.2
#define MOST_UNBALANCED 0.01

static bool continues_run(const rbamg_csr *A, int i) {
  return i > 0 && i < A->rows && rbamg_same_columns(rbamg_row_of(A, i - 1), rbamg_row_of(A, i));
}

/* The rows from i on that have the same columns. */
static int run_from(const rbamg_csr *A, int i) {
  int length = 1;
  while (length < LONGEST_RUN && continues_run(A, i + length)) {
    length++;
  }
  return length;
}

static int run_around(const rbamg_csr *A, int i) {
  int first = i;
  while (i - first < LONGEST_RUN && continues_run(A, first)) {
    first--;
  }
  return run_from(A, first);
}

/* Collective. The length of most runs, or 1. */
static int rows_of_whole_node(const rbamg_sparse *A) {
  double rows_in[LONGEST_RUN + 1] = {0};
  const int stride = 1 + A->local.rows / SAMPLES;
  for (int sample = 0; sample < A->local.rows / stride; sample++) {
    rows_in[run_around(&A->local, rbamg_sampled_row(sample, stride))] += stride;
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, LONGEST_RUN + 1, rows_in);
  int size = MOST_UNKNOWNS;
  while (size > 1 && rows_in[size] <= LEAST_IN_WHOLE_NODES * (double)A->columns.layout.total) {
    size--;
  }
  return size;
}

static void label_whole_nodes(const rbamg_csr *A, int size, signed char *label) {
  for (int first = 0, length = 0; first < A->rows; first += length) {
    length = run_from(A, first);
    for (int r = 0; r < length; r++) {
      label[first + r] = (signed char)(length % size == 0 ? r % size : UNKNOWN);
    }
  }
}

typedef struct {
  double sum[MOST_UNKNOWNS], magnitude[MOST_UNKNOWNS];
} label_sums;

/* Of row i of T. */
static label_sums sum_by_label(const rbamg_csr *A, int i, const signed char *label) {
  const rbamg_row row = rbamg_row_of(A, i);
  const double diagonal = rbamg_survey_row(row, i).diagonal;
  const double factor = diagonal != 0 ? -1 / diagonal : 0;
  label_sums sums = {0};
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    if (j != i && label[j] != UNKNOWN) {
      sums.sum[label[j]] += factor * row.value[k];
      sums.magnitude[label[j]] += fabs(factor * row.value[k]);
    }
  }
  return sums;
}

/* Whether a translation of another unknown exerts no force on the row, though its parts do. */
static bool is_balanced(label_sums sums, int own) {
  double unbalanced = 0, unlike = 0;
  for (int c = 0; c < MOST_UNKNOWNS; c++) {
    unbalanced += c == own ? 0 : fabs(sums.sum[c]);
    unlike += c == own ? 0 : sums.magnitude[c];
  }
  const double coupling = unlike + sums.magnitude[own];
  return coupling > RBAMG_LEAST_COUPLING && unlike > LEAST_UNLIKE &&
         unbalanced < MOST_UNBALANCED * unlike;
}

/* Collective. The elements of nodal DG are runs too, and fail here. */
static bool most_rows_are_balanced(const rbamg_sparse *A, const signed char *label) {
  const int stride = 1 + A->local.rows / SAMPLES;
  double rows = 0;
  for (int sample = 0; sample < A->local.rows / stride; sample++) {
    const int i = rbamg_sampled_row(sample, stride);
    rows += is_balanced(sum_by_label(&A->local, i, label), label[i]) ? stride : 0;
  }
  return rbamg_reduced(A->columns.network, RBAMG_SUM, rows) >
         LEAST_BALANCED * (double)A->columns.layout.total;
}

/* Collective. A row of T sums to 1 over its own unknown, and to 0 over each other one. */
static void follow_neighbours(const rbamg_sparse *A, int size, bool all_rows, signed char *label) {
  for (int i = 0; i < A->local.rows; i++) {
    if (all_rows || label[i] == UNKNOWN) {
      const label_sums sums = sum_by_label(&A->local, i, label);
      int best = 0;
      for (int c = 1; c < size; c++) {
        best = sums.sum[c] > sums.sum[best] ? c : best;
      }
      label[i] = (signed char)best;
    }
  }
  rbamg_halo_update(&A->columns, label, sizeof *label);
}

static bool find_translations(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_sparse *A,
                              int size, rbamg_near_null *found) {
  const int rows = A->local.rows;
  signed char *label = RBAMG_NEW(scratch, signed char, rbamg_halo_size(&A->columns));
  if (!rbamg_agree(pool)) {
    return false;
  }
  label_whole_nodes(&A->local, size, label);
  rbamg_halo_update(&A->columns, label, sizeof *label);
  follow_neighbours(A, size, false, label);
  if (!most_rows_are_balanced(A, label)) {
    return true;
  }
  /* A few runs are no nodes, or have their rows in another order. */
  follow_neighbours(A, size, true, label);
  *found =
      (rbamg_near_null){size, (size_t)rows, RBAMG_NEW_ZEROED(pool, double, (size_t)size *rows)};
  for (int i = 0; found->values && i < rows; i++) {
    rbamg_near_null_vector(found, label[i])[i] = 1;
  }
  return rbamg_agree(pool);
}

bool rbamg_find_translations(rbamg_pool *pool, const rbamg_sparse *A, rbamg_near_null *found) {
  *found = (rbamg_near_null){0};
  const int size = rows_of_whole_node(A);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch,
                                size == 1 || find_translations(pool, &scratch, A, size, found));
}
