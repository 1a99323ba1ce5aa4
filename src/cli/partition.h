/* A matrix's rows as blocks, which go to the ranks whole and in shares as equal as that allows. */
#ifndef RBAMG_CLI_PARTITION_H
#define RBAMG_CLI_PARTITION_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int64_t blocks, block_size;
  bool by_equation; /* the file has all blocks' first rows, then all second ones, and so on */
} rbamg_partition;

static inline int64_t rbamg_file_row(rbamg_partition of, int64_t block, int64_t r) {
  return of.by_equation ? r * of.blocks + block : block * of.block_size + r;
}

static inline int64_t rbamg_block_of(rbamg_partition of, int64_t file_row) {
  return of.by_equation ? file_row % of.blocks : file_row / of.block_size;
}

/* The file's row that comes to this place, once the blocks are in the given order. */
static inline int64_t rbamg_ordered_row(rbamg_partition of, const int64_t *order, int64_t place) {
  return rbamg_file_row(of, order[place / of.block_size], place % of.block_size);
}

#endif
