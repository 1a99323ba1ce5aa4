#include "core/transpose.h"

#include "core/reach.h"
#include "kernels/prefetch.h"

#include <string.h>

/* Each thread makes one range of the result's rows, from the parts that reach it. */
typedef struct {
  rbamg_csr matrix, transpose;
  const double *row_scale;
  rbamg_reach reach;
  int ranges;
  size_t entries[RBAMG_MOST_THREADS]; /* in each range */
} transposition;

/* The count of row j goes to start[j + 1]. */
static void count_range(void *context, int index, int thread) {
  (void)thread;
  transposition *work = context;
  const rbamg_csr in = work->matrix;
  const rbamg_part range = rbamg_part_of(work->transpose.rows, work->ranges, index);
  size_t *restrict count = work->transpose.start + 1;
  size_t entries = 0;
  memset(count + range.first, 0, (size_t)(range.end - range.first) * sizeof *count);
  for (int p = 0; p < work->reach.parts; p++) {
    const rbamg_part part = rbamg_part_of(in.rows, work->reach.parts, p);
    const size_t end = rbamg_reaches(&work->reach, p, range) ? in.start[part.end] : 0;
    for (size_t k = in.start[part.first]; k < end; k++) {
      if (rbamg_part_holds(range, in.column[k])) {
        count[in.column[k]]++;
        entries++;
      }
    }
  }
  work->entries[index] = entries;
}

/* Row j's cursor is start[j + 1], so it ends as the start of the next row. */
static void fill_range(void *context, int index, int thread) {
  (void)thread;
  const transposition *work = context;
  const rbamg_csr in = work->matrix;
  const rbamg_part range = rbamg_part_of(work->transpose.rows, work->ranges, index);
  const double *row_scale = work->row_scale;
  size_t *restrict cursor = work->transpose.start + 1;
  int *restrict column = work->transpose.column;
  double *restrict value = work->transpose.value;
  size_t next = 0;
  for (int earlier = 0; earlier < index; earlier++) {
    next += work->entries[earlier];
  }
  for (int j = range.first; j < range.end; j++) {
    const size_t count = cursor[j];
    cursor[j] = next;
    next += count;
  }
  for (int p = 0; p < work->reach.parts; p++) {
    const rbamg_part part = rbamg_part_of(in.rows, work->reach.parts, p);
    const int end_row = rbamg_reaches(&work->reach, p, range) ? part.end : 0;
    for (int i = part.first; i < end_row; i++) {
      const double scale = row_scale ? row_scale[i] : 1;
      for (size_t k = in.start[i], end = in.start[i + 1]; k < end; k++) {
        const int j = in.column[k];
        if (rbamg_part_holds(range, j)) {
          const size_t place = cursor[j]++;
          RBAMG_PREFETCH(cursor + j, 256);
          RBAMG_PREFETCH(column + place, 256);
          RBAMG_PREFETCH(value + place, 512);
          column[place] = i;
          value[place] = scale * in.value[k];
        }
      }
    }
  }
}

bool rbamg_csr_transpose(rbamg_pool *pool, const rbamg_csr *matrix, int columns,
                         const double *row_scale, rbamg_csr *transpose) {
  if (!rbamg_csr_allocate(pool, columns, rbamg_csr_entries(matrix), transpose)) {
    return false;
  }
  const int threads = rbamg_threads_for(matrix->rows);
  transposition work = {*matrix, *transpose, row_scale, rbamg_reach_of(matrix, columns, 1),
                        threads, {0}};
  rbamg_for_each(threads, threads, count_range, &work);
  rbamg_for_each(threads, threads, fill_range, &work);
  return true;
}
