#include "core/exchange.h"

#include "core/product.h"
#include "kernels/block.h"
#include "kernels/cancellation.h"

#include <string.h>

/* A row sum below this share of the diagonal is taken for decay. */
#define LEAST_EXCHANGE 0.03

/* So is one of which more than this share remains when the other equations follow. */
#define MOST_REMAINING 0.5

/* Equations with a smaller correlation keep weights of their own. */
#define LEAST_TIE 1e-3

/* Of the rows. Fewer than that lie at a boundary. */
#define LEAST_SHARE 0.05

typedef struct {
  const rbamg_sparse *A;
  const rbamg_nodes *nodes;
  const rbamg_csr *like;
  bool scaled;
  double *lost;                  /* of each row: the part of its sum that other equations gain */
  double *sums, *inverse, *work; /* for one node */
} exchange;

/* How closely two unknowns of a node move together, from 0 to 1, by its inverse block. */
static double correlation_of(const rbamg_nodes *nodes, int first, int r, int c) {
  const int size = nodes->size;
  const double *M = rbamg_inverse_block(nodes, first);
  const double correlation = M[r * size + c] / M[r * size + r] * M[c * size + r] / M[c * size + c];
  const bool definite = correlation <= 1 + LEAST_TIE;
  return r != c && correlation > LEAST_TIE && definite ? correlation : 0;
}

/* Whether equation r is tied to another, and its row sum may be what that one gains. */
static bool may_lose(const exchange *work, int first, int r) {
  bool tied = false;
  for (int c = 0; c < work->nodes->size; c++) {
    tied |= correlation_of(work->nodes, first, r, c) > 0;
  }
  if (!tied) {
    return false;
  }
  const rbamg_row_survey survey = rbamg_survey_row(rbamg_row_of(work->like, first + r), first + r);
  return survey.sum / survey.diagonal > LEAST_EXCHANGE;
}

/* The node's rows, summed by equation, are its reaction. */
static void sum_reaction(const exchange *work, int first) {
  const int size = work->nodes->size;
  double *unscaled = work->scaled ? work->inverse : work->sums;
  memset(unscaled, 0, (size_t)size * size * sizeof *unscaled);
  for (int r = 0; r < size; r++) {
    const rbamg_row row = rbamg_row_of(&work->A->local, first + r);
    for (int k = 0; k < row.length; k++) {
      unscaled[r * size + work->nodes->equation[row.column[k]]] += row.value[k];
    }
  }
  if (work->scaled) {
    rbamg_multiply_blocks(size, rbamg_inverse_block(work->nodes, first), unscaled, work->sums);
  }
  /* A larger diagonal makes a reaction regular that conserves something. */
  for (int r = 0, i = first; r < size; r++, i++) {
    work->sums[r * size + r] +=
        RBAMG_COARSE_NOISE * rbamg_survey_row(rbamg_row_of(work->like, i), i).diagonal;
  }
}

/* Returns whether any of the node's rows loses. */
static bool find_losses(const exchange *work, int first) {
  const int size = work->nodes->size;
  bool decays = false;
  for (int i = first; i < first + size; i++) {
    work->lost[i] = 0;
    decays |= may_lose(work, first, i - first);
  }
  if (!decays) {
    return false;
  }
  sum_reaction(work, first);
  if (!rbamg_invert_block(size, work->sums, work->inverse, work->work)) {
    return false;
  }
  bool loses = false;
  for (int r = 0, i = first; r < size; r++, i++) {
    const rbamg_row_survey survey = rbamg_survey_row(rbamg_row_of(work->like, i), i);
    const double remaining = rbamg_positive_part(1 / (work->inverse[r * size + r] * survey.sum));
    if (may_lose(work, first, r) && remaining < MOST_REMAINING) {
      work->lost[i] = (1 - remaining) * survey.sum;
      loses = true;
    }
  }
  return loses;
}

/* The factor of equation c's couplings in those of equation r. */
static double tie_of(const exchange *work, int first, int r, int c) {
  const int size = work->nodes->size;
  const double *M = rbamg_inverse_block(work->nodes, first);
  const double tie = work->lost[first + r] != 0 ? correlation_of(work->nodes, first, r, c) : 0;
  return tie == 0 || work->scaled ? tie : tie * M[c * size + c] / M[r * size + r];
}

/* Equation r's column at the node of column j, or -1 if this rank does not see it there. */
static int column_beside(const exchange *work, int j, int r) {
  const rbamg_halo *halo = &work->A->columns;
  const int shift = r - work->nodes->equation[j];
  const bool seen = j + shift >= 0 && j + shift < rbamg_halo_size(halo) &&
                    rbamg_halo_id(halo, j + shift) == rbamg_halo_id(halo, j) + shift;
  return seen ? j + shift : -1;
}

/* Leaves the row in the sums, and returns its number of touched columns. */
static int combine_row(const void *context, int i, rbamg_accumulator sums) {
  const exchange *work = context;
  const int r = work->nodes->equation[i];
  const double one = 1;
  int count = rbamg_accumulate(sums, 0, 1, rbamg_row_of(work->like, i));
  double added = work->lost[i];
  for (int c = 0; c < work->nodes->size; c++) {
    const double tie = tie_of(work, i - r, r, c);
    const rbamg_row row = rbamg_row_of(work->like, i - r + c);
    for (int k = 0; tie != 0 && k < row.length; k++) {
      const int j = column_beside(work, row.column[k], r);
      if (j >= 0 && j != i) {
        count = rbamg_accumulate(sums, count, tie * row.value[k], (rbamg_row){1, &j, &one});
        added += tie * row.value[k];
      }
    }
  }
  return rbamg_accumulate(sums, count, -added, (rbamg_row){1, &i, &one});
}

bool rbamg_allow_for_exchange(rbamg_pool *pool, const rbamg_sparse *A, const rbamg_nodes *nodes,
                              bool scaled, rbamg_csr *like) {
  const size_t size = (size_t)nodes->size;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_csr before = *like;
  const exchange work = {A,
                         nodes,
                         &before,
                         scaled,
                         RBAMG_NEW(&scratch, double, like->rows),
                         RBAMG_NEW(&scratch, double, size *size),
                         RBAMG_NEW(&scratch, double, size *size),
                         RBAMG_NEW(&scratch, double, size)};
  double rows = 0;
  for (int first = 0; rbamg_sound(pool) && first < like->rows; first += nodes->size) {
    rows += find_losses(&work, first) ? nodes->size : 0;
  }
  const bool many = rbamg_exceeds_per_row(A, rows, LEAST_SHARE);
  if (many && rows > 0 && rbamg_sound(pool)) {
    rbamg_collect_rows(pool, before.rows, rbamg_csr_entries(&before), &A->columns, combine_row,
                       &work, like);
    for (int i = 0; rbamg_sound(pool) && i < like->rows; i++) {
      const size_t first = like->start[i];
      rbamg_sort_row((int)(like->start[i + 1] - first), like->column + first, like->value + first);
    }
    rbamg_csr_release(pool, &before);
  }
  return rbamg_pool_close_after(&scratch, many);
}
