#include "core/sparse.h"

#include "core/threads.h"
#include "core/vectors.h"
#include "kernels/prefetch.h"

int rbamg_csr_longest_row(const rbamg_csr *matrix) {
  size_t longest = 0;
  for (int i = 0; i < matrix->rows; i++) {
    const size_t length = matrix->start[i + 1] - matrix->start[i];
    longest = length > longest ? length : longest;
  }
  return (int)longest;
}

void rbamg_mark_read_rows(const rbamg_sparse *matrix, const bool *marked, bool *read) {
  memset(read, 0, (size_t)rbamg_halo_size(&matrix->columns) * sizeof *read);
  for (int i = 0; i < matrix->local.rows; i++) {
    const rbamg_row row = marked[i] ? rbamg_row_of(&matrix->local, i) : (rbamg_row){0};
    read[i] |= marked[i];
    for (int k = 0; k < row.length; k++) {
      read[row.column[k]] = true;
    }
  }
  for (int k = 0; k < matrix->columns.sends; k++) {
    read[matrix->columns.sent[k]] = true;
  }
}

/* Few rows have ghosts, so the scan is over blocks of entries, which the compiler vectorizes. */
int rbamg_next_row_with_ghosts(const rbamg_sparse *matrix, int first) {
  enum { BLOCK = 32 };
  const rbamg_csr A = matrix->local;
  const int owned = matrix->columns.layout.owned;
  if (matrix->columns.ghosts == 0) {
    return A.rows;
  }
  const size_t entries = rbamg_csr_entries(&A);
  size_t k = A.start[first];
  for (; k + BLOCK <= entries; k += BLOCK) {
    int ghosts = 0;
    for (size_t e = 0; e < BLOCK; e++) {
      ghosts += A.column[k + e] >= owned;
    }
    if (ghosts > 0) {
      break;
    }
  }
  while (k < entries && A.column[k] < owned) {
    k++;
  }
  int i = first;
  while (i < A.rows && A.start[i + 1] <= k) {
    i++;
  }
  return i;
}

bool rbamg_csr_allocate(rbamg_pool *pool, int rows, size_t capacity, rbamg_csr *matrix) {
  return rbamg_csr_allocate_up_to(pool, rows, capacity, capacity, matrix);
}

bool rbamg_csr_allocate_up_to(rbamg_pool *pool, int rows, size_t capacity, size_t expected,
                              rbamg_csr *matrix) {
  matrix->rows = rows;
  matrix->start = RBAMG_NEW(pool, size_t, (size_t)rows + 1);
  matrix->column = RBAMG_RESERVE(pool, int, capacity, expected);
  matrix->value = RBAMG_RESERVE(pool, double, capacity, expected);
  if (matrix->start) {
    matrix->start[0] = 0;
  }
  return rbamg_sound(pool);
}

bool rbamg_csr_resize(rbamg_pool *pool, rbamg_csr *matrix, size_t capacity) {
  matrix->column = rbamg_pool_resize(pool, matrix->column, capacity, sizeof(int));
  matrix->value = rbamg_pool_resize(pool, matrix->value, capacity, sizeof(double));
  return rbamg_sound(pool);
}

void rbamg_csr_release(rbamg_pool *pool, rbamg_csr *matrix) {
  rbamg_pool_release(pool, matrix->start);
  rbamg_pool_release(pool, matrix->column);
  rbamg_pool_release(pool, matrix->value);
  *matrix = (rbamg_csr){0};
}

typedef struct {
  rbamg_csr A;
  const double *x;
  double *y;
} vector_product;

static inline double term_of(const vector_product *at, size_t k) {
  return at->A.value[k] * at->x[at->A.column[k]];
}

static void multiply_part(void *context, rbamg_part part) {
  enum { ENTRIES_AHEAD = 768 };
  const vector_product at = *(const vector_product *)context;
  size_t k = at.A.start[part.first];
  for (int i = part.first; i < part.end; i++) {
    const size_t end = at.A.start[i + 1];
    RBAMG_PREFETCH(at.A.column + k, ENTRIES_AHEAD * sizeof(int));
    RBAMG_PREFETCH(at.A.value + k, ENTRIES_AHEAD * sizeof(double));
    double front = 0;
    double back = 0;
    for (; k + 4 <= end; k += 4) {
      RBAMG_PREFETCH(at.A.column + k + 4, ENTRIES_AHEAD * sizeof(int));
      RBAMG_PREFETCH(at.A.value + k + 4, ENTRIES_AHEAD * sizeof(double));
      front += term_of(&at, k) + term_of(&at, k + 1);
      back += term_of(&at, k + 2) + term_of(&at, k + 3);
    }
    for (; k < end; k++) {
      front += term_of(&at, k);
    }
    at.y[i] = front + back;
  }
}

void rbamg_sparse_multiply(const rbamg_sparse *A, const double *x, double *work, double *y) {
  if (A->columns.plan) {
    rbamg_add_scaled(A->columns.layout.owned, 1, x, 0, NULL, work);
    rbamg_halo_update(&A->columns, work, sizeof *work);
  }
  rbamg_for_parts(A->local.rows, multiply_part,
                  &(vector_product){A->local, A->columns.plan ? work : x, y});
}

/* Columns below `settled` keep their number. */
static void renumber_columns(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_halo *built_with,
                             int settled, rbamg_sparse *matrix) {
  rbamg_csr *local = &matrix->local;
  const int moving = rbamg_halo_size(built_with) - settled;
  int *slot = RBAMG_NEW_ZEROED(scratch, int, moving);
  int64_t *ids = RBAMG_NEW(scratch, int64_t, moving);
  int *indices = RBAMG_NEW(scratch, int, moving);
  int *rows = RBAMG_NEW(scratch, int, local->rows);
  if (!rbamg_sound(pool)) {
    return;
  }
  int used = 0;
  int affected = 0;
  for (int i = 0; i < local->rows; i++) {
    size_t k = local->start[i + 1];
    for (; k > local->start[i] && local->column[k - 1] >= settled; k--) {
      const int column = local->column[k - 1];
      if (slot[column - settled] == 0) {
        ids[used] = rbamg_halo_id(built_with, column);
        slot[column - settled] = ++used;
      }
    }
    if (k < local->start[i + 1]) {
      rows[affected++] = i;
    }
  }
  if (!rbamg_halo_include(pool, &matrix->columns, used, ids, indices)) {
    return;
  }
  for (int r = 0; r < affected; r++) {
    const size_t end = local->start[rows[r] + 1];
    size_t k = end;
    for (; k > local->start[rows[r]] && local->column[k - 1] >= settled; k--) {
      local->column[k - 1] = indices[slot[local->column[k - 1] - settled] - 1];
    }
    rbamg_sort_row((int)(end - k), local->column + k, local->value + k);
  }
}

bool rbamg_sparse_complete(rbamg_pool *pool, const rbamg_halo *built_with,
                           const rbamg_layout *layout, rbamg_sparse *matrix) {
  const rbamg_layout *before = &built_with->layout;
  const int settled =
      before->first == layout->first && before->owned <= layout->owned ? before->owned : 0;
  matrix->columns = (rbamg_halo){.layout = rbamg_layout_copy(pool, layout)};
  if (rbamg_sound(pool) &&
      rbamg_csr_resize(pool, &matrix->local, rbamg_csr_entries(&matrix->local)) &&
      rbamg_halo_size(built_with) > settled) {
    rbamg_pool scratch = rbamg_pool_open(pool->context);
    renumber_columns(pool, &scratch, built_with, settled, matrix);
    rbamg_pool_close(&scratch);
  }
  return rbamg_halo_connect(pool, &matrix->columns);
}
