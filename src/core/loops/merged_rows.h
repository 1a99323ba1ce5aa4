/* A few successive rows, as a dense matrix over the columns that any of them has. */
#ifndef RBAMG_CORE_LOOPS_MERGED_ROWS_H
#define RBAMG_CORE_LOOPS_MERGED_ROWS_H

#include "core/loops/node_sizes.h"
#include "core/sparse.h"

typedef struct {
  size_t length;
  const int *column;
  const double *value; /* of row r and column[k] at r * stride + k */
  size_t stride;
} rbamg_merged_rows;

/* One thread's room to merge rows. */
typedef struct {
  size_t most_columns;
  int *place; /* of each tile in the list, counted from 1; 0 between uses */
  int *column;
  double *value;
} rbamg_merge_room;

static inline rbamg_merge_room rbamg_merge_room_for(rbamg_pool *scratch, const rbamg_halo *columns,
                                                    int rows, int longest_row, int width) {
  const size_t all = (size_t)rbamg_halo_size(columns) + width;
  const size_t entries = (size_t)rows * longest_row * width;
  const size_t most = entries < all ? entries : all;
  return (rbamg_merge_room){most, RBAMG_NEW_ZEROED(scratch, int, all / width),
                            RBAMG_RESERVE(scratch, int, most, 0),
                            RBAMG_RESERVE(scratch, double, most *rows, 0)};
}

RBAMG_INLINE bool rbamg_has_whole_tiles(rbamg_row row, unsigned width) {
  unsigned misfit = (unsigned)row.length % width;
  for (size_t k = 0; width > 1 && k + width <= (size_t)row.length; k += width) {
    const unsigned start = (unsigned)row.column[k] / width * width;
    for (unsigned c = 0; c < width; c++) {
      misfit |= (unsigned)row.column[k + c] ^ (start + c);
    }
  }
  return misfit == 0;
}

/* Columns come in tiles: `width` successive ones, from a multiple of it. Rows that are so already
 * are used in place. */
RBAMG_INLINE rbamg_merged_rows rbamg_merge_rows(const rbamg_csr *matrix, int first, int rows,
                                                unsigned width, rbamg_merge_room room) {
  const rbamg_row top = rbamg_row_of(matrix, first);
  bool alike = true;
  for (int r = 1; alike && r < rows; r++) {
    alike = rbamg_same_columns(top, rbamg_row_of(matrix, first + r));
  }
  if (alike && rbamg_has_whole_tiles(top, width)) {
    return (rbamg_merged_rows){(size_t)top.length, top.column, top.value, (size_t)top.length};
  }
  const size_t most = (matrix->start[first + rows] - matrix->start[first]) * width;
  const size_t stride = most < room.most_columns ? most : room.most_columns;
  size_t count = 0;
  for (int r = 0; r < rows; r++) {
    const rbamg_row row = rbamg_row_of(matrix, first + r);
    for (int k = 0; k < row.length; k++) {
      const unsigned tile = (unsigned)row.column[k] / width;
      if (room.place[tile] == 0) {
        room.place[tile] = (int)count + 1;
        for (unsigned c = 0; c < width; c++, count++) {
          room.column[count] = (int)(tile * width + c);
          for (int other = 0; other < rows; other++) {
            room.value[other * stride + count] = 0;
          }
        }
      }
      room.value[r * stride + room.place[tile] - 1 + (unsigned)row.column[k] % width] =
          row.value[k];
    }
  }
  for (size_t k = 0; k < count; k += width) {
    room.place[(unsigned)room.column[k] / width] = 0;
  }
  return (rbamg_merged_rows){count, room.column, room.value, stride};
}

/* Multiplies the rows by a block, or by its transpose. The product is stored by columns. */
RBAMG_INLINE void rbamg_multiply_merged(int size, const double *block, bool transposed,
                                        rbamg_merged_rows rows, double *restrict product) {
  const size_t down = transposed ? 1 : (size_t)size;
  const size_t across = transposed ? (size_t)size : 1;
  for (size_t k = 0; k < rows.length; k++, product += size) {
    for (int r = 0; r < size; r++) {
      product[r] = 0;
    }
    for (int c = 0; c < size; c++) {
      const double value = rows.value[c * rows.stride + k];
      /* Large nodes often meet in like equations only. */
      if (size <= RBAMG_LARGEST_SMALL_NODE || value != 0) {
        for (int r = 0; r < size; r++) {
          product[r] += block[r * down + c * across] * value;
        }
      }
    }
  }
}

#endif
