#include "core/row_groups.h"

#include "core/node_search.h"
#include "core/permutation.h"

enum { LARGEST = RBAMG_LARGEST_NODE, LARGEST_GROUP = 8 * LARGEST, SAMPLES = 192 };

/* Of the rows. */
#define LEAST_IN_WHOLE_NODES 0.4
#define LEAST_IN_SINGLE_NODES 0.2
#define MOST_IN_LARGER_GROUPS 0.08

/* The rows of i's group are among its columns. Returns their number. */
static int find_group(const rbamg_csr *A, int i, int *members) {
  const rbamg_row row = rbamg_row_of(A, i);
  int count = 0;
  for (int k = 0; k < row.length && count < LARGEST_GROUP; k++) {
    const int j = row.column[k];
    if (j < A->rows && rbamg_same_columns(row, rbamg_row_of(A, j))) {
      members[count++] = j;
    }
  }
  return count;
}

/* The size of most groups. Many larger ones mean a further field of lower degree, which would have
 * no neighbours in most nodes. */
int rbamg_size_of_whole_node(const rbamg_sparse *A) {
  double rows_in[LARGEST + 2] = {0};
  const int stride = 1 + A->local.rows / SAMPLES;
  for (int sample = 0; sample < A->local.rows / stride; sample++) {
    int members[LARGEST_GROUP];
    const int count = find_group(&A->local, rbamg_sampled_row(sample, stride), members);
    rows_in[count <= LARGEST ? count : LARGEST + 1] += stride;
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, LARGEST + 2, rows_in);
  const double rows = (double)A->columns.layout.total;
  double in_larger = rows_in[LARGEST + 1];
  int size = LARGEST;
  for (; size > 1 && rows_in[size] <= LEAST_IN_WHOLE_NODES * rows; size--) {
    in_larger += rows_in[size];
  }
  /* An edge of a cubic element has two nodes. */
  const bool paired = size > 2 && size % 2 == 0 && rows_in[size / 2] > LEAST_IN_SINGLE_NODES * rows;
  return in_larger > MOST_IN_LARGER_GROUPS * rows ? 1 : paired ? size / 2 : size;
}

bool rbamg_has_uneven_node(const rbamg_sparse *A, int size) {
  bool uneven = false;
  for (int first = 0; !uneven && first < A->local.rows; first += size) {
    rbamg_row before = {0};
    for (int i = first; i < first + size; i++) {
      const rbamg_row row = rbamg_row_of(&A->local, i);
      uneven |= before.length > 1 && row.length > 1 && !rbamg_same_columns(before, row);
      before = row.length > 1 ? row : before;
    }
  }
  return rbamg_on_any_rank(A->columns.network, uneven);
}

static void sort_by_caller(const int *callers_row, int count, int *members) {
  for (int k = 1; k < count; k++) {
    for (int at = k; at > 0 && callers_row[members[at - 1]] > callers_row[members[at]]; at--) {
      const int moved = members[at];
      members[at] = members[at - 1];
      members[at - 1] = moved;
    }
  }
}

/* Several nodes with the same columns can be told apart if their rows follow each other. */
static bool are_whole_nodes(const rbamg_row_groups *of, const int *callers_row, const int *members,
                            int count) {
  const int span = callers_row[members[count - 1]] - callers_row[members[0]];
  return count == of->size || (count % of->size == 0 && span == count - 1);
}

/* A whole node has its unknowns in order. */
static void form_groups(const int *callers_row, bool *taken, rbamg_row_groups *of) {
  const rbamg_csr *A = &of->T.A->local;
  of->start[0] = 0;
  for (int i = 0; i < A->rows; i++) {
    if (taken[i]) {
      continue;
    }
    int found[LARGEST_GROUP], count = 1;
    int *members = of->members + of->start[of->count];
    taken[members[0] = i] = true;
    for (int k = 0, alike = find_group(A, i, found); k < alike && count < LARGEST_GROUP; k++) {
      if (!taken[found[k]]) {
        taken[members[count++] = found[k]] = true;
      }
    }
    sort_by_caller(callers_row, count, members);
    const bool whole = are_whole_nodes(of, callers_row, members, count);
    for (int r = 0; r < count; r++) {
      of->unknown[members[r]] = (signed char)(whole ? r % of->size : RBAMG_NO_UNKNOWN);
      of->settled[members[r]] = whole;
    }
    of->start[of->count + 1] = of->start[of->count] + count;
    of->count++;
  }
}

bool rbamg_form_groups(rbamg_pool *pool, const rbamg_sparse *A, const int *positions, int size,
                       rbamg_row_groups *groups) {
  const int rows = A->local.rows;
  *groups =
      (rbamg_row_groups){.size = size,
                         .start = RBAMG_NEW(pool, int, rows + 1),
                         .members = RBAMG_NEW(pool, int, rows),
                         .unknown = RBAMG_NEW(pool, signed char, rbamg_halo_size(&A->columns)),
                         .settled = RBAMG_NEW(pool, bool, rows)};
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  bool *taken = RBAMG_NEW_ZEROED(&scratch, bool, rows);
  int *callers_row = RBAMG_NEW(&scratch, int, rows);
  if (!rbamg_agree(pool) || !rbamg_propagator_create(pool, A, &groups->T)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  rbamg_invert_positions(rows, positions, callers_row);
  form_groups(callers_row, taken, groups);
  return rbamg_pool_close_after(&scratch, true);
}
