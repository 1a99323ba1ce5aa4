#include "core/locality.h"

#include "core/memory.h"
#include "kernels/prefetch.h"

#include <stdlib.h>
#include <string.h>

/* A line of eight columns is a cache line of a vector. Rows within NEAR of each other share the
 * caches anyway. */
enum { LINE = 8, NEAR = 16384, WINDOWS = 32, WINDOW_ROWS = 256 };

typedef struct {
  size_t columns, lines; /* distinct within a window */
} sample;

/* A bit for each column, all clear. */
static unsigned char *new_marks(int columns) {
  const size_t lines = (size_t)columns / LINE + 1;
  unsigned char *marks = rbamg_allocate(lines, 1);
  return marks ? memset(marks, 0, lines) : NULL;
}

/* Returns whether the column was unmarked. */
static inline bool mark(unsigned char *marks, unsigned column) {
  const unsigned before = marks[column / LINE];
  marks[column / LINE] = (unsigned char)(before | 1U << column % LINE);
  return !(before >> column % LINE & 1);
}

static void add_window(const rbamg_csr *A, int first, unsigned char *marks, sample *seen) {
  for (int i = first; i < first + WINDOW_ROWS; i++) {
    const rbamg_row row = rbamg_row_of(A, i);
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      if (j < A->rows) {
        seen->lines += marks[j / LINE] == 0;
        seen->columns += mark(marks, j);
      }
    }
  }
  for (size_t k = A->start[first]; k < A->start[first + WINDOW_ROWS]; k++) {
    marks[(A->column[k] < A->rows ? A->column[k] : 0) / LINE] = 0;
  }
}

static int first_row_of(const rbamg_csr *A, int64_t window) {
  return (int)(window * (A->rows - WINDOW_ROWS) / (WINDOWS - 1));
}

static bool reaches_far(const rbamg_csr *A) {
  size_t entries = 0;
  size_t far_entries = 0;
  for (int window = 0; window < WINDOWS; window++) {
    const int first = first_row_of(A, window);
    for (int i = first; i < first + WINDOW_ROWS; i++) {
      const rbamg_row row = rbamg_row_of(A, i);
      for (int k = 0; k < row.length; k++) {
        const bool own = row.column[k] < A->rows;
        entries += own;
        far_entries += own & (abs(row.column[k] - i) > NEAR);
      }
    }
  }
  return 4 * far_entries > entries;
}

static bool wastes_lines(const rbamg_csr *A) {
  unsigned char *marks = new_marks(A->rows);
  sample seen = {0};
  for (int window = 0; marks && window < WINDOWS; window++) {
    add_window(A, first_row_of(A, window), marks, &seen);
  }
  rbamg_release(marks);
  return 3 * seen.columns < 2 * (LINE * seen.lines);
}

/* Both signs are needed. The planes of a large grid are far apart but fill their lines, and a
 * space-filling curve leaves lines half used but stays near. */
bool rbamg_is_scattered(const rbamg_csr *A) {
  return A->rows > NEAR && reaches_far(A) && wastes_lines(A);
}

/* The count of the nodes stands for all ghosts. */
static inline int node_of_column(rbamg_node_rows nodes, int j) {
  return j >= nodes.count * nodes.size ? nodes.count
         : nodes.by_equation           ? j % nodes.count
                                       : j / nodes.size;
}

static inline void place_node(rbamg_node_rows nodes, int node, int place, int *position) {
  for (int r = 0; r < nodes.size; r++) {
    position[rbamg_row_of_node(nodes, node, r)] = place * nodes.size + r;
  }
}

/* A node's other rows reach the same nodes, unless they are boundary values. */
static inline rbamg_row longest_row_of(const rbamg_csr *A, rbamg_node_rows nodes, int node) {
  rbamg_row longest = rbamg_row_of(A, rbamg_row_of_node(nodes, node, 0));
  for (int r = 1; r < nodes.size; r++) {
    const rbamg_row row = rbamg_row_of(A, rbamg_row_of_node(nodes, node, r));
    longest = row.length > longest.length ? row : longest;
  }
  return longest;
}

static inline void search(const rbamg_csr A, rbamg_node_rows nodes, unsigned char *marks,
                          int *queue, int *position) {
  enum { START_AHEAD = 16, ROW_AHEAD = 8, HUB_RATIO = 32 };
  /* A row that is coupled to much of the matrix would put all of that into one front. */
  const size_t longest = HUB_RATIO * (A.start[A.rows] / A.rows + 1);
  mark(marks, nodes.count);
  for (int seed = 0, head = 0, tail = 0; tail < nodes.count; seed++) {
    const int first = tail;
    queue[tail] = seed;
    for (tail += mark(marks, seed); head < tail; head++) {
      if (head + START_AHEAD < tail) {
        RBAMG_PREFETCH(A.start + rbamg_row_of_node(nodes, queue[head + START_AHEAD], 0), 0);
        rbamg_prefetch_columns(
            rbamg_row_of(&A, rbamg_row_of_node(nodes, queue[head + ROW_AHEAD], 0)));
      }
      const rbamg_row row = longest_row_of(&A, nodes, queue[head]);
      for (int k = 0, length = (size_t)row.length > longest ? 0 : row.length; k < length; k++) {
        const int j = queue[tail] = node_of_column(nodes, row.column[k]);
        tail += mark(marks, j);
      }
    }
    /* Each patch is reversed, since a row that depends on one side only is found before what it
     * depends on. */
    for (int k = first; k < tail; k++) {
      place_node(nodes, queue[k], first + (tail - 1 - k), position);
    }
  }
}

static bool number_by_fronts(const rbamg_csr *A, rbamg_node_rows nodes, int *position) {
  unsigned char *marks = new_marks(A->rows);
  int *queue = rbamg_allocate((size_t)A->rows + 1, sizeof *queue);
  const bool sound = marks && queue;
  if (sound && A->rows > 0 && nodes.size == 1) {
    search(*A, (rbamg_node_rows){A->rows, 1, false}, marks, queue,
           position); /* without divisions */
  } else if (sound && A->rows > 0) {
    search(*A, nodes, marks, queue, position);
  }
  rbamg_release(marks);
  rbamg_release(queue);
  return sound;
}

bool rbamg_number_rows(const rbamg_csr *A, rbamg_row_order order, int *position) {
  const rbamg_node_rows nodes = {A->rows / order.node_size, order.node_size, order.by_equation};
  if (order.by_fronts) {
    return number_by_fronts(A, nodes, position);
  }
  for (int node = 0; node < nodes.count; node++) {
    place_node(nodes, node, node, position);
  }
  return true;
}
