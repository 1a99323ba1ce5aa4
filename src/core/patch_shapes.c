#include "core/patch_shapes.h"

#include "core/sparse.h"

#include <stdlib.h>

enum { HUB_RATIO = 32, MOST_LAYERS = 12, MOST_GROWTH = 4 };

/* More would leave the same memory for smaller patches, and gain nothing. */
static const double overlap_share = 0.4;

bool rbamg_patch_shapes_create(rbamg_pool *pool, const rbamg_overlap *A,
                               rbamg_patch_shapes *shapes) {
  const int rows = A->own.rows + A->ghost.rows;
  const size_t entries = rbamg_csr_entries(&A->own) + rbamg_csr_entries(&A->ghost);
  const double longest = HUB_RATIO * ((double)entries / rbamg_larger_int(rows, 1));
  *shapes = (rbamg_patch_shapes){A, rows, (int)rbamg_smaller(longest, INT32_MAX),
                                 RBAMG_NEW_ZEROED(pool, bool, rows), RBAMG_NEW(pool, int, rows)};
  return rbamg_sound(pool);
}

static void set_marks(const rbamg_patch_shapes *shapes, int count, const int *rows, bool value) {
  for (int k = 0; k < count; k++) {
    shapes->is_marked[rows[k]] = value;
  }
}

static bool is_hub(const rbamg_patch_shapes *shapes, int i) {
  return rbamg_overlap_row(shapes->A, i).length > shapes->longest_row;
}

static rbamg_row neighbours_of(const rbamg_patch_shapes *shapes, int i) {
  return is_hub(shapes, i) ? (rbamg_row){0} : rbamg_overlap_row(shapes->A, i);
}

/* A breadth-first search within the rows, from the last of them. */
static int search_from_end(const rbamg_patch_shapes *shapes, int count, int *rows) {
  int *queue = shapes->found;
  int middle_front = 0;
  set_marks(shapes, count, rows, true);
  for (int head = 0, tail = 0, seed = count - 1; head < count; head++) {
    for (; tail == head; seed--) {
      queue[tail] = rows[seed];
      tail += shapes->is_marked[rows[seed]];
      shapes->is_marked[rows[seed]] = false;
    }
    middle_front = head == count / 2 ? tail - head : middle_front;
    const rbamg_row row = neighbours_of(shapes, queue[head]);
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      if (j < shapes->rows && shapes->is_marked[j]) {
        shapes->is_marked[j] = false;
        queue[tail++] = j;
      }
    }
  }
  memcpy(rows, queue, (size_t)count * sizeof *rows);
  return middle_front;
}

int rbamg_order_by_fronts(const rbamg_patch_shapes *shapes, int count, int *rows) {
  search_from_end(shapes, count, rows);
  return search_from_end(shapes, count, rows);
}

static int add_neighbours(const rbamg_patch_shapes *shapes, int i, int size, int64_t most) {
  const rbamg_row row = neighbours_of(shapes, i);
  for (int k = 0; k < row.length && size < most; k++) {
    const int j = row.column[k];
    if (j < shapes->rows && !shapes->is_marked[j] && !is_hub(shapes, j)) {
      shapes->is_marked[j] = true;
      shapes->found[size++] = j;
    }
  }
  return size;
}

static int compare_rows(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

int rbamg_widen_patch(const rbamg_patch_shapes *shapes, int count, const int *rows) {
  memcpy(shapes->found, rows, (size_t)count * sizeof *rows);
  set_marks(shapes, count, rows, true);
  int size = count;
  for (int layer = 0, next = 0; layer < MOST_LAYERS; layer++) {
    const int inner = size;
    for (; next < inner; next++) {
      size = add_neighbours(shapes, shapes->found[next], size, (int64_t)MOST_GROWTH * count);
    }
    /* The next layer would be as large as this one. */
    if ((size - count) + (double)(size - inner) > overlap_share * count) {
      break;
    }
  }
  set_marks(shapes, size, shapes->found, false);
  qsort(shapes->found, size, sizeof *shapes->found, compare_rows);
  return size;
}
