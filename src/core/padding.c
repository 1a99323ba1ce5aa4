#include "core/padding.h"

#include "core/permutation.h"
#include "core/row_sorter.h"
#include "kernels/relaxation.h"

void rbamg_pad_vector(const rbamg_padding *padding, const double *given, double *padded) {
  for (int i = 0; i < padding->padded.owned; i++) {
    padded[i] = padding->origins[i] == RBAMG_ADDED_ROW ? 0 : given[padding->origins[i]];
  }
}

typedef struct {
  int rows;
  const int *row_origins;   /* NULL if all rows stay */
  const int *column_places; /* NULL if all columns stay; those of added rows go */
  const rbamg_layout *columns;
} selection;

/* Returns the new length. `index` has the new local index of each column. */
static int copy_row(rbamg_row row, const int *index, const rbamg_row_sorter *sorter, int *column,
                    double *value) {
  int kept = 0;
  for (int k = 0; k < row.length; k++) {
    sorter->columns[kept] = index[row.column[k]];
    kept += index[row.column[k]] >= 0;
  }
  const int length = rbamg_sort_columns(sorter, kept, column);
  memset(value, 0, length * sizeof *value);
  for (int k = 0, next = 0; k < row.length; k++) {
    if (index[row.column[k]] >= 0) {
      value[sorter->places[next++]] += row.value[k];
    }
  }
  return length;
}

/* An added row gets a 1 on the diagonal. */
static void copy_rows(const rbamg_csr *in, selection of, const int *index,
                      const rbamg_row_sorter *sorter, const rbamg_csr *out) {
  for (int i = 0; i < of.rows; i++) {
    const int origin = of.row_origins ? of.row_origins[i] : i;
    const size_t start = out->start[i];
    int length = 1;
    if (origin == RBAMG_ADDED_ROW) {
      out->column[start] = i;
      out->value[start] = 1;
    } else {
      length = copy_row(rbamg_row_of(in, origin), index, sorter, out->column + start,
                        out->value + start);
    }
    out->start[i + 1] = start + length;
  }
}

/* Collective. */
static bool copy_selection(rbamg_pool *pool, const rbamg_sparse *in, selection of,
                           rbamg_sparse *out) {
  const int owned = in->columns.layout.owned, size = rbamg_halo_size(&in->columns);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  int64_t *ids = RBAMG_NEW(&scratch, int64_t, size);
  int *index = RBAMG_NEW(&scratch, int, size);
  const rbamg_row_sorter sorter = rbamg_row_sorter_for(&scratch, rbamg_csr_longest_row(&in->local),
                                                       of.columns->owned + in->columns.ghosts);
  rbamg_csr_allocate(pool, of.rows, rbamg_csr_entries(&in->local) + of.rows, &out->local);
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  rbamg_renamed_columns(&in->columns, of.column_places, of.columns, ids);
  for (int j = 0; j < size; j++) {
    index[j] = ids[j] < 0  ? -1
               : j < owned ? (int)(ids[j] - of.columns->first)
                           : of.columns->owned + (j - owned);
  }
  copy_rows(&in->local, of, index, &sorter, &out->local);
  const rbamg_halo renamed = {
      .layout = *of.columns, .ghosts = in->columns.ghosts, .ghost_ids = ids + owned};
  return rbamg_pool_close_after(&scratch, rbamg_sparse_complete(pool, &renamed, of.columns, out));
}

/* CG needs a diagonal of one sign, and a node's block is inverted best in like units. */
static void level_added_rows(const rbamg_padding *padding, const rbamg_csr *A) {
  for (int i = 0; i < A->rows; i++) {
    if (padding->origins[i] == RBAMG_ADDED_ROW) {
      int given = i - i % padding->node_size;
      while (padding->origins[given] == RBAMG_ADDED_ROW) {
        given++;
      }
      const double diagonal = rbamg_survey_row(rbamg_row_of(A, given), given).diagonal;
      A->value[A->start[i]] = isnormal(diagonal) ? diagonal : 1;
    }
  }
}

bool rbamg_pad_matrix(rbamg_pool *pool, const rbamg_padding *padding, const rbamg_sparse *A,
                      rbamg_sparse *padded) {
  const selection of = {padding->padded.owned, padding->origins, padding->places, &padding->padded};
  if (!copy_selection(pool, A, of, padded)) {
    return false;
  }
  level_added_rows(padding, &padded->local);
  return true;
}

bool rbamg_unpad_prolongator(rbamg_pool *pool, const rbamg_padding *padding, const rbamg_sparse *P,
                             rbamg_sparse *unpadded) {
  const selection of = {padding->given.owned, padding->places, NULL, &P->columns.layout};
  return copy_selection(pool, P, of, unpadded);
}

bool rbamg_unpad_restriction(rbamg_pool *pool, const rbamg_padding *padding, const rbamg_sparse *R,
                             rbamg_sparse *unpadded) {
  const selection of = {R->local.rows, NULL, padding->origins, &padding->given};
  return copy_selection(pool, R, of, unpadded);
}
