#include "core/partial_nodes.h"

#include "core/field_sums.h"
#include "core/node_matching.h"
#include "core/node_search.h"
#include "core/permutation.h"
#include "core/unknown_labels.h"

enum { MOST_ROWS = 1 << 30 };

/* Of the rows. More are no matter of boundaries, but of unlike functions in one element. */
#define MOST_GROWTH 1.5

/* Of the rows. More belong to an unknown that the groups lack, as where zeros were dropped. */
#define MOST_GUESSED 0.12

/* Even a weak drive needs nodes, since it doubles on each level. */
#define LEAST_DRIVE 1e-3

/* Collective. Where a few nodes lack rows, most of the later ones may seem whole by chance. But
 * dropped zeros make whole nodes uneven too. */
static bool contradicts_whole_nodes(const rbamg_row_groups *of) {
  const double least_misplaced = 0.25;
  double excess = 0;
  for (int i = 0; i < of->T.A->local.rows; i++) {
    if (!of->T.decoupled[i]) {
      excess += (of->unknown[i] != i % of->size) - (of->settled[i] ? 0 : least_misplaced);
    }
  }
  return rbamg_reduced(of->T.A->columns.network, RBAMG_SUM, excess) > 0;
}

/* Returns the padded rows. A group that has an unknown twice is two nodes. */
static int64_t place_groups(const rbamg_row_groups *of, int *places) {
  int64_t first = 0;
  for (int group = 0; group < of->count; group++) {
    int seen[RBAMG_LARGEST_NODE] = {0}, nodes = 0;
    for (int k = of->start[group]; k < of->start[group + 1]; k++) {
      const int c = +of->unknown[of->members[k]];
      places[of->members[k]] = (int)(first + (int64_t)seen[c]++ * of->size + c);
      nodes = seen[c] > nodes ? seen[c] : nodes;
    }
    first += (int64_t)nodes * of->size;
  }
  return first;
}

/* But for a few, as where two nodes have the same neighbours. */
static bool are_consecutive(const rbamg_row_groups *of) {
  const int rows = of->T.A->local.rows;
  int breaks = 0;
  for (int k = 1; k < rows; k++) {
    breaks += of->members[k] != of->members[k - 1] + 1;
  }
  return breaks <= rows / 4;
}

typedef struct {
  const rbamg_csr *A;
  const rbamg_padding *padding;
  const int64_t *ids;
} padded_rows;

static bool read_padded(const void *matrix, int64_t row, int64_t k, rbamg_global_entry *entry) {
  const padded_rows *view = matrix;
  const int origin = view->padding->origins[row];
  if (origin == RBAMG_ADDED_ROW) {
    *entry = (rbamg_global_entry){view->padding->padded.first + row, 1};
    return k == 0;
  }
  const rbamg_row given = rbamg_row_of(view->A, origin);
  if (k < given.length) {
    *entry = (rbamg_global_entry){view->ids[given.column[k]], given.value[k]};
  }
  return k < given.length;
}

/* Collective. Leaves the node size at 1 if the copy would be too large, or is not allowed. */
static bool pad(rbamg_pool *pool, const rbamg_row_groups *of, bool may_reorder,
                rbamg_padding *found) {
  const rbamg_sparse *A = of->T.A;
  const int64_t rows = place_groups(of, found->places);
  double counts[2] = {(double)rows, rows >= MOST_ROWS || !(may_reorder || are_consecutive(of))};
  rbamg_reduce(A->columns.network, RBAMG_SUM, 2, counts);
  if (counts[0] > MOST_GROWTH * (double)A->columns.layout.total || counts[1] > 0) {
    return true;
  }
  found->origins = RBAMG_NEW(pool, int, rows);
  found->given = rbamg_layout_copy(pool, &A->columns.layout);
  if (!rbamg_layout_create(pool, (int)rows, &found->padded)) {
    return false;
  }
  for (int i = 0; i < rows; i++) {
    found->origins[i] = RBAMG_ADDED_ROW;
  }
  for (int i = 0; i < A->local.rows; i++) {
    found->origins[found->places[i]] = i;
  }
  found->node_size = of->size;
  return true;
}

/* Collective. Elements of high order and of DG have groups too, and fail the search for nodes.
 * `ids` is room for those of own rows and ghosts. */
static bool shows_nodes(const rbamg_sparse *A, const rbamg_padding *padding, int64_t *ids) {
  rbamg_renamed_columns(&A->columns, padding->places, &padding->padded, ids);
  const padded_rows view = {&A->local, padding, ids};
  const rbamg_row_reader reader = {&view, padding->padded.first, padding->padded.owned,
                                   padding->padded.bounds, read_padded};
  return rbamg_node_size_in(&reader, A->columns.network) == padding->node_size;
}

/* Collective. */
static bool find_nodes(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_sparse *A,
                       rbamg_node_clues clues, int size, rbamg_padding *found) {
  rbamg_row_groups of;
  int64_t *ids = RBAMG_NEW(scratch, int64_t, rbamg_halo_size(&A->columns));
  found->places = RBAMG_NEW(pool, int, A->local.rows);
  if (!rbamg_form_groups(scratch, A, clues.positions, size, &of)) {
    return false;
  }
  /* Setup will refuse such a row. */
  if (rbamg_on_any_rank(A->columns.network,
                        of.T.first_singular_row >= 0 || of.T.first_broken_row >= 0)) {
    return true;
  }
  double guessed = 0;
  if (!rbamg_label_unknowns(scratch, &of, &guessed)) {
    return false;
  }
  if (guessed > MOST_GUESSED * (double)A->columns.layout.total ||
      (clues.apparent_size > 1 && !contradicts_whole_nodes(&of))) {
    return true;
  }
  if (!pad(pool, &of, clues.may_reorder, found)) {
    return false;
  }
  if (found->node_size > 1 && !shows_nodes(A, found, ids)) {
    found->node_size = 1;
  }
  return true;
}

bool rbamg_find_partial_nodes(rbamg_pool *pool, const rbamg_sparse *A, rbamg_node_clues clues,
                              rbamg_padding *found) {
  *found = (rbamg_padding){.node_size = 1};
  const int size = rbamg_size_of_whole_node(A);
  if (size == 1 || (clues.apparent_size > 1 &&
                    (size != clues.apparent_size || !rbamg_has_uneven_node(A, size)))) {
    return true;
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, find_nodes(pool, &scratch, A, clues, size, found));
}

bool rbamg_find_nodes_of_fields(rbamg_pool *pool, const rbamg_fields *fields, bool may_reorder,
                                rbamg_padding *found) {
  *found = (rbamg_padding){.node_size = 1};
  if (!rbamg_fields_drive_each_other(&fields->T, fields->field, LEAST_DRIVE)) {
    return true;
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_row_groups nodes;
  found->places = RBAMG_NEW(pool, int, fields->T.A->local.rows);
  return rbamg_pool_close_after(&scratch,
                                rbamg_match_nodes(&scratch, fields, &nodes) &&
                                    (nodes.size == 1 || pad(pool, &nodes, may_reorder, found)));
}
