/* The order of a row's columns without a sort, whose branches cannot be predicted: by counting for
 * a short row, and through a set of bits for a long one. */
#ifndef RBAMG_CORE_LOOPS_COLUMN_SET_H
#define RBAMG_CORE_LOOPS_COLUMN_SET_H

#include "core/pool.h"

#include <string.h>

enum { RBAMG_RANKED_AT_ONCE = 8, RBAMG_LONGEST_RANKED = 64, RBAMG_SET_BITS = 64 };

/* For the eight columns from `first` on, counts the smaller ones. Reads past the list's end. */
static inline void rbamg_rank_columns(int count, const int *columns, int first, int *places) {
  typedef int quad __attribute__((vector_size(4 * sizeof(int))));
  quad low, high;
  memcpy(&low, columns + first, sizeof low);
  memcpy(&high, columns + first + 4, sizeof high);
  quad below_low = {0}, below_high = {0};
  for (int k = 0; k < count; k++) {
    below_low -= low > columns[k];
    below_high -= high > columns[k];
  }
  memcpy(places, &below_low, sizeof below_low);
  memcpy(places + 4, &below_high, sizeof below_high);
}

/* Empty between rows. */
typedef struct {
  uint64_t *word;     /* a bit for each column */
  uint64_t *occupied; /* a bit for each word */
} rbamg_column_set;

static inline rbamg_column_set rbamg_column_set_for(rbamg_pool *scratch, int columns) {
  const size_t words = (size_t)columns / RBAMG_SET_BITS + 1;
  return (rbamg_column_set){RBAMG_NEW_ZEROED(scratch, uint64_t, words),
                            RBAMG_NEW_ZEROED(scratch, uint64_t, words / RBAMG_SET_BITS + 1)};
}

/* Writes the distinct columns in rising order, in place or elsewhere. */
static inline void rbamg_order_columns(rbamg_column_set set, int count, const int *columns,
                                       int *ordered) {
  uint32_t least = UINT32_MAX;
  for (int k = 0; k < count; k++) {
    const uint32_t j = (uint32_t)columns[k];
    const uint32_t w = j / RBAMG_SET_BITS;
    set.word[w] |= UINT64_C(1) << j % RBAMG_SET_BITS;
    set.occupied[w / RBAMG_SET_BITS] |= UINT64_C(1) << w % RBAMG_SET_BITS;
    least = w < least ? w : least;
  }
  const int *end = ordered + count;
  for (uint32_t group = least / RBAMG_SET_BITS; ordered < end; group++) {
    for (uint64_t words = set.occupied[group]; words != 0; words &= words - 1) {
      const uint32_t w = group * RBAMG_SET_BITS + __builtin_ctzll(words);
      for (uint64_t bits = set.word[w]; bits != 0; bits &= bits - 1) {
        *ordered++ = (int)(w * RBAMG_SET_BITS) + __builtin_ctzll(bits);
      }
      set.word[w] = 0;
    }
    set.occupied[group] = 0;
  }
}

#endif
