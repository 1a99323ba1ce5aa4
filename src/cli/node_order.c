#include "cli/node_order.h"

#include "cli/ranks.h"

#include <math.h>
#include <string.h>

/* A smaller matrix fits the caches, and gains little from more ranks. */
enum { FEWEST_ROWS = 20000 };

typedef struct {
  const rbamg_global_rows *matrix;
  rbamg_partition nodes;
} graph;

/* The part of a sample of the entries that joins two shares. `place` is NULL for the own order. */
static double cut_by(graph of, const int64_t *place, int shares) {
  enum { SAMPLES = 4093 };
  const int64_t *offsets = of.matrix->offsets;
  const int64_t share = of.nodes.blocks / shares + 1;
  double cut = 0;
  double entries = 1;
  for (int64_t sample = 0; sample < SAMPLES; sample++) {
    const int64_t row = sample * (of.matrix->rows - 1) / (SAMPLES - 1);
    const int64_t node = rbamg_block_of(of.nodes, row);
    for (int64_t k = offsets[row]; k < offsets[row + 1]; k++, entries++) {
      const int64_t other = rbamg_block_of(of.nodes, of.matrix->columns[k]);
      cut += place ? place[node] / share != place[other] / share : node / share != other / share;
    }
  }
  return cut / entries;
}

/* Appends the unseen nodes that the node's rows refer to. Returns the new end of the queue. */
static int64_t visit(graph of, int64_t node, bool *seen, int64_t *queue, int64_t tail) {
  enum { HUB_RATIO = 32 };
  const int64_t *offsets = of.matrix->offsets;
  /* A row that is coupled to much of the matrix would put all of that into one front. */
  const int64_t longest = HUB_RATIO * (offsets[of.matrix->rows] / of.matrix->rows + 1);
  for (int64_t r = 0; r < of.nodes.block_size; r++) {
    const int64_t *bounds = offsets + rbamg_file_row(of.nodes, node, r);
    const int64_t end = bounds[1] - bounds[0] > longest ? bounds[0] : bounds[1];
    for (int64_t k = bounds[0]; k < end; k++) {
      const int64_t other = queue[tail] = rbamg_block_of(of.nodes, of.matrix->columns[k]);
      tail += !seen[other];
      seen[other] = true;
    }
  }
  return tail;
}

/* Breadth first, and reversed: a node that depends on one side only is found before that side. */
static void search(graph of, bool *seen, int64_t *queue, int64_t *place) {
  enum { OFFSETS_AHEAD = 16, COLUMNS_AHEAD = 8 };
  const int64_t *offsets = of.matrix->offsets;
  for (int64_t seed = 0, head = 0, tail = 0; tail < of.nodes.blocks; seed++) {
    const int64_t first = tail;
    queue[tail] = seed;
    tail += !seen[seed];
    for (seen[seed] = true; head < tail; head++) {
      if (head + OFFSETS_AHEAD < tail) {
        __builtin_prefetch(offsets + rbamg_file_row(of.nodes, queue[head + OFFSETS_AHEAD], 0));
        __builtin_prefetch(of.matrix->columns +
                           offsets[rbamg_file_row(of.nodes, queue[head + COLUMNS_AHEAD], 0)]);
      }
      tail = visit(of, queue[head], seen, queue, tail);
    }
    for (int64_t k = first; k < tail; k++) {
      place[queue[k]] = first + (tail - 1 - k);
    }
  }
}

static double mean_length(graph of, int64_t first, int64_t end) {
  const int64_t *offsets = of.matrix->offsets;
  int64_t entries = 0;
  for (int64_t node = first; node < end; node++) {
    const int64_t row = rbamg_file_row(of.nodes, node, 0);
    entries += offsets[row + 1] - offsets[row];
  }
  return (double)entries / (double)(end - first);
}

/* As the vertices of a hierarchical basis do, which the library finds only in that place. */
static bool long_rows_lead(graph of) {
  enum { PART = 64 };
  const double clearly_longer = 1.25;
  const int64_t nodes = of.nodes.blocks;
  return nodes >= PART &&
         mean_length(of, 0, nodes / PART) > clearly_longer * mean_length(of, nodes / 2, nodes);
}

static bool have_same_columns(const rbamg_global_rows *matrix, int64_t row, int64_t other) {
  const int64_t *a = matrix->offsets + row, *b = matrix->offsets + other;
  return a[1] - a[0] == b[1] - b[0] && memcmp(matrix->columns + a[0], matrix->columns + b[0],
                                              (size_t)(a[1] - a[0]) * sizeof(int64_t)) == 0;
}

/* Such rows are one node's, in fields of unequal length. The library needs them on one rank. */
static bool parts_like_rows(graph of, int shares) {
  enum { SAMPLES = 61 };
  const int64_t share = of.nodes.blocks / shares + 1;
  int parted = 0;
  for (int64_t sample = 0; sample < SAMPLES; sample++) {
    const int64_t row = sample * (of.matrix->rows - 1) / (SAMPLES - 1);
    bool found = false;
    for (int64_t k = of.matrix->offsets[row]; !found && k < of.matrix->offsets[row + 1]; k++) {
      const int64_t other = of.matrix->columns[k];
      found = rbamg_block_of(of.nodes, row) / share != rbamg_block_of(of.nodes, other) / share &&
              have_same_columns(of.matrix, row, other);
    }
    parted += found;
  }
  return 3 * parted > SAMPLES;
}

static bool has_entry_of_diagonal_sign(const rbamg_global_rows *matrix, int64_t row) {
  const double least_share = 0.1;
  double diagonal = 0, sum = 0, magnitude = 0;
  for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
    diagonal += matrix->columns[k] == row ? matrix->values[k] : 0;
    sum += matrix->values[k];
    magnitude += fabs(matrix->values[k]);
  }
  return (magnitude + (diagonal > 0 ? sum : -sum)) / 2 > (1 + least_share) * fabs(diagonal);
}

/* The library tells the fields of a system without nodes by the order of its rows. */
static bool order_may_show_fields(graph of) {
  enum { SAMPLES = 61 };
  int opposed = 0;
  if (of.matrix->is_complex || of.nodes.block_size > 1) {
    return false;
  }
  for (int64_t sample = 0; sample < SAMPLES; sample++) {
    const int64_t row = sample * (of.matrix->rows - 1) / (SAMPLES - 1);
    opposed += has_entry_of_diagonal_sign(of.matrix, row);
  }
  return 5 * opposed > SAMPLES;
}

static int compare_nodes(const void *left, const void *right) {
  const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

/* Each node stays in its share, and gets the file's order back within it. */
static void restore_order_in_shares(rbamg_partition nodes, int shares, int64_t *order) {
  for (int share = 0; share < shares; share++) {
    const int64_t first = rbamg_first_row(nodes, share) / nodes.block_size;
    const int64_t count = rbamg_row_count(nodes, share) / nodes.block_size;
    qsort(order + first, (size_t)count, sizeof *order, compare_nodes);
  }
}

static int64_t *order_with_smaller_cut(graph of, int shares) {
  const double acceptable_cut = 0.1;
  const int64_t nodes = of.nodes.blocks;
  const bool order_tells = long_rows_lead(of) || order_may_show_fields(of);
  const bool matters = of.matrix->rows >= FEWEST_ROWS || order_tells || parts_like_rows(of, shares);
  const double own_cut = matters ? cut_by(of, NULL, shares) : 0;
  if (own_cut <= acceptable_cut) {
    return NULL;
  }
  bool *seen = rbamg_zeros(nodes, sizeof *seen);
  int64_t *place = rbamg_zeros(nodes, sizeof *place);
  int64_t *order = rbamg_zeros(nodes + 1, sizeof *order);
  bool better = false;
  if (seen && place && order) {
    search(of, seen, order, place);
    better = cut_by(of, place, shares) < own_cut / 2;
  }
  for (int64_t node = 0; better && node < nodes; node++) {
    order[place[node]] = node;
  }
  free(seen);
  free(place);
  if (!better) {
    free(order);
    return NULL;
  }
  if (order_tells) {
    restore_order_in_shares(of.nodes, shares, order);
  }
  return order;
}

int64_t *rbamg_better_node_order(const rbamg_global_rows *matrix, rbamg_partition nodes,
                                 int shares) {
  int64_t *order = order_with_smaller_cut((graph){matrix, nodes}, shares);
  if (order || !nodes.by_equation) {
    return order;
  }
  order = rbamg_zeros(nodes.blocks, sizeof *order);
  for (int64_t node = 0; order && node < nodes.blocks; node++) {
    order[node] = node;
  }
  return order;
}

bool rbamg_order_sparse_rows(const int64_t *order, rbamg_partition nodes,
                             rbamg_global_rows *matrix) {
  const int64_t width = rbamg_doubles_per_value(matrix->is_complex);
  const int64_t entries = matrix->offsets[matrix->rows];
  rbamg_global_rows moved = *matrix;
  moved.offsets = rbamg_zeros(matrix->rows + 1, sizeof(int64_t));
  moved.columns = rbamg_zeros(entries, sizeof(int64_t));
  moved.values = rbamg_zeros(entries * width, sizeof(double));
  if (!moved.offsets || !moved.columns || !moved.values) {
    rbamg_global_rows_free(&moved);
    return false;
  }
  for (int64_t row = 0; row < matrix->rows; row++) {
    const int64_t *from = matrix->offsets + rbamg_ordered_row(nodes, order, row);
    const int64_t to = moved.offsets[row];
    const size_t length = (size_t)(from[1] - from[0]);
    memcpy(moved.columns + to, matrix->columns + from[0], length * sizeof(int64_t));
    memcpy(moved.values + to * width, matrix->values + from[0] * width,
           length * width * sizeof(double));
    moved.offsets[row + 1] = to + (int64_t)length;
  }
  rbamg_global_rows_free(matrix);
  *matrix = moved;
  return true;
}

bool rbamg_order_dense_rows(const int64_t *order, rbamg_partition nodes, rbamg_ordering_way way,
                            rbamg_dense *matrix) {
  const int64_t width = rbamg_doubles_per_value(matrix->is_complex);
  double *moved = rbamg_zeros(matrix->rows * matrix->cols * width, sizeof(double));
  if (!moved) {
    return false;
  }
  for (int64_t first = 0; first < matrix->rows * matrix->cols; first += matrix->rows) {
    for (int64_t place = 0; place < matrix->rows; place++) {
      const int64_t in_file = rbamg_ordered_row(nodes, order, place);
      const int64_t from = first + (way == RBAMG_INTO_ORDER ? in_file : place);
      const int64_t to = first + (way == RBAMG_INTO_ORDER ? place : in_file);
      memcpy(moved + to * width, matrix->values + from * width, width * sizeof(double));
    }
  }
  free(matrix->values);
  matrix->values = moved;
  return true;
}
