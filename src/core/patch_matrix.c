#include "core/patch_matrix.h"

#include "core/vectors.h"

/* Keeps the last pivot of a singular patch above its rounding. */
static const double diagonal_growth = 1 + 1e-13;

/* Convection acts alike in both directions. Unlike fields mostly do not, and suffer if damped. */
static const double most_imbalance = 8;

/* Below this, a row counts as a constraint. */
static const double least_firmness = 1e-6;

/* Rounding grows by its inverse, so this about balances the two errors. */
static const double trace = 1e-8;

static int rows_of(const rbamg_overlap *A) {
  return A->own.rows + A->ghost.rows;
}

bool rbamg_patch_source_create(rbamg_pool *pool, const rbamg_overlap *A,
                               rbamg_patch_source *source) {
  *source = (rbamg_patch_source){A, RBAMG_NEW(pool, int, rows_of(A))};
  for (int i = 0; source->place && i < rows_of(A); i++) {
    source->place[i] = -1;
  }
  return rbamg_sound(pool);
}

size_t rbamg_entries_of_rows(const rbamg_overlap *A, int count, const int *rows) {
  size_t entries = 0;
  for (int k = 0; k < count; k++) {
    entries += rbamg_overlap_row(A, rows[k]).length;
  }
  return entries;
}

static double entry_in(rbamg_row row, int j) {
  for (int k = 0; k < row.length; k++) {
    if (row.column[k] == j) {
      return row.value[k];
    }
  }
  return 0;
}

/* The diagonal entry over the row's largest. */
static double firmness_of(rbamg_row row, int i) {
  const double diagonal = fabs(entry_in(row, i));
  return diagonal > 0 ? diagonal / rbamg_largest_magnitude(row.length, row.value) : 0;
}

/* Row j, or an empty one if it is not here. A much longer row than i's is a hub, and not worth a
 * search. */
static rbamg_row row_of_neighbour(const rbamg_overlap *A, int i, int j) {
  enum { HUB_RATIO = 32 };
  const rbamg_row row = j < rows_of(A) ? rbamg_overlap_row(A, j) : (rbamg_row){0};
  return row.length / HUB_RATIO > rbamg_overlap_row(A, i).length ? (rbamg_row){0} : row;
}

/* A_ji / A_jj, or 0. */
static double returned_share(rbamg_row row_j, int i, int j) {
  const double diagonal = entry_in(row_j, j);
  return diagonal == 0 ? 0 : entry_in(row_j, i) / diagonal;
}

static bool is_inside(const rbamg_patch_source *source, int j) {
  return j < rows_of(source->A) && source->place[j] >= 0;
}

/* A fixed value at an outflow would reflect the waves of a central scheme, so the row takes its
 * neighbour there for itself. */
static double diagonal_with_outflow(const rbamg_patch_source *source, int i, double diagonal) {
  const rbamg_row row = rbamg_overlap_row(source->A, i);
  double outflow = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    const double share = is_inside(source, j) ? 0 : row.value[k] / diagonal;
    const double opposed = share > 0 ? -returned_share(row_of_neighbour(source->A, i, j), i, j) : 0;
    const bool is_downstream = share < most_imbalance * opposed && opposed < most_imbalance * share;
    outflow += is_downstream ? row.value[k] : 0;
  }
  return diagonal_growth * diagonal + outflow;
}

/* Of a constraint, such as the divergence: what eliminating the neighbours outside would leave,
 * which settles the level of the pressure. A trace of the same for those inside makes it a pivot in
 * any order, so that the factors keep their predicted size. */
static double diagonal_of_constraint(const rbamg_patch_source *source, int i, double diagonal) {
  const rbamg_row row = rbamg_overlap_row(source->A, i);
  const double firmness = firmness_of(row, i);
  double inside = 0;
  double outside = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    const rbamg_row other = row_of_neighbour(source->A, i, j);
    /* If both rows of a pair took a trace, the product of the two could be large. */
    if (firmness_of(other, j) > 2 * firmness) {
      *(is_inside(source, j) ? &inside : &outside) -= row.value[k] * returned_share(other, i, j);
    }
  }
  const double closed = diagonal + outside;
  return fabs(closed) < trace * fabs(inside) ? trace * inside : closed;
}

/* Returns the length. */
static int cut_row(const rbamg_patch_source *source, int i, double shift, int *column,
                   double *value) {
  const rbamg_row row = rbamg_overlap_row(source->A, i);
  int length = 1;
  for (int k = 0; k < row.length; k++) {
    if (row.column[k] != i && is_inside(source, row.column[k])) {
      column[length] = source->place[row.column[k]];
      value[length++] = row.value[k];
    }
  }
  const double given = entry_in(row, i);
  const double diagonal = firmness_of(row, i) < least_firmness
                              ? diagonal_of_constraint(source, i, given)
                              : diagonal_with_outflow(source, i, given);
  column[0] = source->place[i];
  value[0] = diagonal + copysign(shift * rbamg_largest_magnitude(row.length, row.value), diagonal);
  return length;
}

bool rbamg_cut_patch_matrix(rbamg_pool *pool, const rbamg_patch_source *source, int count,
                            const int *rows, double shift, rbamg_int_csr *matrix) {
  const size_t room = rbamg_entries_of_rows(source->A, count, rows) + count;
  *matrix = (rbamg_int_csr){count, RBAMG_NEW(pool, int, (size_t)count + 1),
                            RBAMG_NEW(pool, int, room), RBAMG_NEW(pool, double, room)};
  if (!rbamg_sound(pool)) {
    return false;
  }
  for (int k = 0; k < count; k++) {
    source->place[rows[k]] = k;
  }
  matrix->start[0] = 0;
  for (int k = 0; k < count; k++) {
    const int first = matrix->start[k];
    matrix->start[k + 1] =
        first + cut_row(source, rows[k], shift, matrix->column + first, matrix->value + first);
  }
  for (int k = 0; k < count; k++) {
    source->place[rows[k]] = -1;
  }
  return true;
}
