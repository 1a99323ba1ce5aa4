#include "core/element_scaling.h"

#include "core/product.h"
#include "kernels/block.h"

typedef struct {
  int first, size;
} block;

static block block_of(const rbamg_element_scaling *scaling, int i) {
  const int start = i - (i + scaling->shift) % scaling->size;
  const int first = rbamg_larger_int(start, 0);
  const int left = scaling->rows - start;
  return (block){first, start + (left < scaling->size ? left : scaling->size) - first};
}

static double *inverse_of(const rbamg_element_scaling *scaling, block at) {
  return scaling->inverse + (size_t)at.first * scaling->size;
}

typedef struct {
  const rbamg_csr *A;
  const rbamg_element_scaling *scaling;
  rbamg_accumulator columns;
  double *entries, *work; /* for one block */
} scaler;

/* False for a singular block, whose inverse becomes the identity. */
static bool invert(const scaler *work, block at) {
  double *inverse = inverse_of(work->scaling, at);
  rbamg_diagonal_block(work->A, at.first, at.size, work->entries);
  if (rbamg_invert_block(at.size, work->entries, inverse, work->work)) {
    return true;
  }
  for (int k = 0; k < at.size * at.size; k++) {
    inverse[k] = k % (at.size + 1) == 0;
  }
  return false;
}

/* Lists the columns of all rows of the block in rising order, and returns their number. */
static int list_columns(const scaler *work, block at) {
  int count = 0;
  for (int i = at.first; i < at.first + at.size; i++) {
    count = rbamg_accumulate(work->columns, count, 0, rbamg_row_of(work->A, i));
  }
  rbamg_discard(work->columns, count);
  int *listed = work->columns.touched;
  rbamg_sort_row(count, listed, work->columns.sum); /* which holds only zeros */
  return count;
}

/* Appends the rows of a block. Within an inverted one, all but the diagonal is rounding. */
static void write_rows(const scaler *work, block at, bool inverted, int count,
                       const rbamg_csr *out) {
  const double *factor = inverse_of(work->scaling, at);
  double *sum = work->columns.sum;
  size_t next = out->start[at.first];
  for (int i = at.first; i < at.first + at.size; i++) {
    for (int c = 0; c < at.size; c++, factor++) {
      const rbamg_row row = rbamg_row_of(work->A, at.first + c);
      for (int k = 0; k < row.length; k++) {
        sum[row.column[k]] += *factor * row.value[k];
      }
    }
    for (int k = 0; k < count; k++) {
      const int j = work->columns.touched[k];
      if (!inverted || j == i || j < at.first || j >= at.first + at.size) {
        out->column[next] = j;
        out->value[next++] = sum[j];
      }
      sum[j] = 0;
    }
    out->start[i + 1] = next;
  }
}

bool rbamg_scale_by_elements(rbamg_pool *pool, const rbamg_sparse *A, int size,
                             rbamg_element_scaling *scaling, rbamg_sparse *scaled) {
  const int rows = A->local.rows;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  *scaling = (rbamg_element_scaling){size, rows, (int)(A->columns.layout.first % size),
                                     RBAMG_NEW(pool, double, (size_t)rows *size)};
  const scaler work = {&A->local, scaling, rbamg_accumulator_for(&scratch, &A->columns),
                       RBAMG_NEW(&scratch, double, (size_t)size *size),
                       RBAMG_NEW(&scratch, double, size)};
  rbamg_csr *out = &scaled->local;
  size_t capacity = rbamg_csr_entries(&A->local);
  rbamg_csr_allocate(pool, rows, capacity, out);
  for (int i = 0; rbamg_sound(pool) && i < rows; i += block_of(scaling, i).size) {
    const block at = block_of(scaling, i);
    const int count = list_columns(&work, at);
    if (rbamg_csr_reserve(pool, out, &capacity, out->start[i] + (size_t)at.size * count)) {
      write_rows(&work, at, invert(&work, at), count, out);
    }
  }
  rbamg_pool_close(&scratch);
  if (rbamg_sound(pool)) {
    rbamg_csr_resize(pool, out, rbamg_csr_entries(out));
  }
  return rbamg_sparse_complete(pool, &A->columns, &A->columns.layout, scaled);
}

void rbamg_scale_vector(const rbamg_element_scaling *scaling, const double *b, double *scaled) {
  for (int i = 0; i < scaling->rows;) {
    const block at = block_of(scaling, i);
    const double *factor = inverse_of(scaling, at);
    for (; i < at.first + at.size; i++, factor += at.size) {
      double sum = 0;
      for (int c = 0; c < at.size; c++) {
        sum += factor[c] * b[at.first + c];
      }
      scaled[i] = sum;
    }
  }
}

static int add_row_of_inverse(const void *context, int i, rbamg_accumulator sums) {
  const rbamg_element_scaling *scaling = context;
  const block at = block_of(scaling, i);
  const double *values = inverse_of(scaling, at) + (size_t)(i - at.first) * at.size;
  int count = 0;
  for (int c = 0; c < at.size; c++) {
    const int column = at.first + c;
    count = rbamg_accumulate(sums, count, 1,
                             (rbamg_row){.length = 1, .column = &column, .value = values + c});
  }
  return count;
}

static int add_row_of_identity(const void *context, int i, rbamg_accumulator sums) {
  (void)context;
  const double one = 1;
  return rbamg_accumulate(sums, 0, 1, (rbamg_row){.length = 1, .column = &i, .value = &one});
}

bool rbamg_scale_restriction(rbamg_pool *pool, const rbamg_element_scaling *scaling,
                             const rbamg_sparse *R, rbamg_sparse *product) {
  const rbamg_halo *fine = &R->columns;
  const int rows = scaling->rows;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse inverse = {0};
  rbamg_sparse identity = {0};
  rbamg_collect_rows(&scratch, rows, (size_t)rows * scaling->size, fine, add_row_of_inverse,
                     scaling, &inverse.local);
  rbamg_collect_rows(&scratch, rows, rows, fine, add_row_of_identity, NULL, &identity.local);
  return rbamg_pool_close_after(
      &scratch, rbamg_sparse_complete(&scratch, fine, &fine->layout, &inverse) &&
                    rbamg_sparse_complete(&scratch, fine, &fine->layout, &identity) &&
                    rbamg_coarse_product(pool, R, &inverse, &identity, 1, product));
}
