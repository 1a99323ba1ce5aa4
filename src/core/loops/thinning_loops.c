#include "core/loops/thinning_loops.h"

#include "kernels/prefetch.h"

#include <string.h>

enum { LONGEST_ROW = 1024 };

/* With more positive entries than this share of the diagonal, as under central convection, the
 * small entries matter. */
#define MOST_POSITIVE_SHARE 0.5

/* A size is the top of a double without its sign: a logarithm, with 16 steps to a factor of two.
 * Each leg of a path must be a little larger than the entry, and their geometric mean twice it. */
enum { SIZE_SHIFT = 48, PLACE_SHIFT = 32, LEG_MARGIN = 4, PATH_MARGIN = 32 };

static inline uint64_t word_of(double value, int place) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return (bits & (UINT64_C(0x7FFF) << SIZE_SHIFT)) | ((uint64_t)place << PLACE_SHIFT);
}

static inline int size_in(uint64_t word) {
  return (int)(word >> SIZE_SHIFT);
}

static inline int place_in(uint64_t word) {
  return (uint16_t)(word >> PLACE_SHIFT);
}

rbamg_thinning_survey rbamg_survey_for_thinning(rbamg_row row, double sign) {
  double least = 0;
  double most = 0;
  double sum = 0;
  double magnitude = 0;
  for (int k = 0; k < row.length; k++) {
    const double entry = sign * row.value[k];
    least = rbamg_smaller(least, entry);
    most = rbamg_larger(most, entry); /* the diagonal, in any row that passes */
    sum += entry;
    magnitude += fabs(entry);
  }
  const bool passes =
      row.length <= LONGEST_ROW && 0.5 * (magnitude + sum) <= (1 + MOST_POSITIVE_SHARE) * most;
  return (rbamg_thinning_survey){passes ? -least : 0, sign * sum};
}

/* The number of entries of a sorted row in the columns below j. */
static inline int entries_before(rbamg_row row, int j) {
  if (row.length == 0 || row.column[row.length - 1] < j) {
    return row.length;
  }
  int k = 0;
  for (int left = row.length; left > 1; left -= left / 2) {
    k += (row.column[k + left / 2 - 1] < j) * (left / 2);
  }
  return k;
}

static inline rbamg_row part_in_play(const rbamg_thinning *work, int i) {
  rbamg_row row = rbamg_row_of(&work->A, i);
  row.length = entries_before(row, work->symmetric ? i : work->A.rows);
  return row;
}

static inline void offer(rbamg_links *links, uint64_t word) {
#pragma GCC unroll 8
  for (int n = 0; n < RBAMG_LINKS; n++) {
    const uint64_t held = links->word[n];
    links->word[n] = held > word ? held : word;
    word = held > word ? word : held;
  }
}

void rbamg_find_links(void *thinning, rbamg_part part, int thread) {
  (void)thread;
  const rbamg_thinning work = *(const rbamg_thinning *)thinning;
  int large[LONGEST_ROW] = {0};
  for (int i = part.first; i < part.end; i++) {
    const rbamg_thinning_survey survey =
        rbamg_survey_for_thinning(rbamg_row_of(&work.A, i), work.sign);
    const double bound = work.bound[i] = work.threshold * survey.largest;
    const rbamg_row row = part_in_play(&work, i);
    work.row_sum[i] = survey.sum;
    int count = 0;
    for (int k = 0; bound > 0 && k < row.length; k++) {
      large[count] = k;
      count += -work.sign * row.value[k] >= bound;
    }
    for (int n = 0; n < count; n++) {
      const int j = row.column[large[n]];
      const uint64_t word = word_of(row.value[large[n]], large[n]);
      RBAMG_PREFETCH(work.links + j, 256);
      offer(work.links + j, word | (uint32_t)i);
      if (work.symmetric) {
        offer(work.links + i, word | (uint32_t)j);
      }
    }
  }
}

/* The sum of the words of A_ik and A_kj, for the k with the largest product. */
static inline uint64_t best_path(const rbamg_links *links, const uint64_t *row_by_column) {
  uint64_t best = 0;
#pragma GCC unroll 8
  for (int n = 0; n < RBAMG_LINKS; n++) {
    const uint64_t path = links->word[n] + row_by_column[(uint32_t)links->word[n]];
    best = path > best ? path : best;
  }
  return best;
}

/* Where the entries of one row go, by their places. */
typedef struct {
  int waiting[LONGEST_ROW];
  int onto[LONGEST_ROW];    /* the place of A_ik, or -1 for an entry that stays */
  size_t link[LONGEST_ROW]; /* A_kj, in the whole matrix */
} routes;

/* Returns the number of waiting entries. */
static inline int find_routes(const rbamg_thinning *work, int i, uint64_t *restrict row_by_column,
                              routes *restrict found) {
  const rbamg_row row = part_in_play(work, i);
  const double bound = work->bound[i];
  int small = 0;
  for (int k = 0; k < row.length; k++) {
    RBAMG_PREFETCH(work->links + row.column[k], 0);
    row_by_column[row.column[k]] = word_of(row.value[k], k);
    found->onto[k] = -1;
    found->waiting[small] = k;
    small += (fabs(row.value[k]) < bound) & (row.column[k] != i);
  }
  row_by_column[i] = 0;
  int count = 0;
  for (int n = 0; n < small; n++) {
    const int place = found->waiting[n];
    const int j = row.column[place];
    const uint64_t path = best_path(work->links + j, row_by_column);
    const int k = (int)(uint32_t)path;
    const uint64_t first_leg = row_by_column[k];
    const uint64_t second_leg = path - first_leg;
    const int size = size_in(row_by_column[j]);
    const int goes = (size_in(first_leg) > size + LEG_MARGIN) &
                     (size_in(second_leg) > size + LEG_MARGIN) &
                     (size_in(path) > 2 * size + PATH_MARGIN);
    found->onto[place] = place_in(first_leg) | (goes - 1);
    found->link[place] =
        work->A.start[work->symmetric ? rbamg_larger_int(k, j) : k] + place_in(second_leg);
    RBAMG_PREFETCH(work->A.value, found->link[place] * sizeof(double));
    found->waiting[count] = place;
    count += goes;
  }
  for (int k = 0; k < row.length; k++) {
    row_by_column[row.column[k]] = 0;
  }
  return count;
}

/* An entry may land on one that goes too. That one is larger, so the rounds end. */
static inline void follow_routes(const rbamg_csr *A, int i, int count, routes *found) {
  double *value = A->value + A->start[i];
  while (count > 0) {
    int still = 0;
    for (int n = 0; n < count; n++) {
      const int place = found->waiting[n];
      const int onto = found->onto[place];
      const double moved = value[place];
      value[place] = 0;
      value[onto] += moved;
      A->value[found->link[place]] += moved;
      found->waiting[still] = onto;
      still += found->onto[onto] >= 0;
    }
    count = still;
  }
}

void rbamg_reroute_rows(void *thinning, rbamg_part part, int thread) {
  const rbamg_thinning work = *(const rbamg_thinning *)thinning;
  routes found = {0};
  for (int i = part.first; i < part.end; i++) {
    if (work.bound[i] > 0) {
      follow_routes(&work.A, i, find_routes(&work, i, work.row_by_column[thread], &found), &found);
    }
  }
}

/* Moves entries down to `next`, and returns the place after them. A zero stays in column i. */
static inline size_t keep_nonzeros(rbamg_csr A, int i, size_t first, size_t end, size_t next) {
  for (size_t k = first; k < end; k++) {
    uint64_t bits;
    memcpy(&bits, A.value + k, sizeof bits);
    memcpy(A.value + next, &bits, sizeof bits);
    const int j = A.column[next] = A.column[k];
    next += (bits != 0) | (j == i);
  }
  return next;
}

void rbamg_close_gaps(const rbamg_thinning *work) {
  const rbamg_csr A = work->A;
  size_t first = 0;
  for (int i = 0; i < A.rows; i++) {
    const size_t end = A.start[i + 1];
    const rbamg_row row = {(int)(end - first), A.column + first, A.value + first};
    const size_t ghosts = first + entries_before(row, A.rows);
    const size_t own_end = work->symmetric ? first + entries_before(row, i + 1) : ghosts;
    A.start[i + 1] =
        keep_nonzeros(A, i, ghosts, end, keep_nonzeros(A, i, first, own_end, A.start[i]));
    first = end;
  }
}

void rbamg_restore_row_sums(void *thinning, rbamg_part part) {
  const rbamg_thinning work = *(const rbamg_thinning *)thinning;
  for (int i = part.first; i < part.end; i++) {
    const rbamg_row row = rbamg_row_of(&work.A, i);
    double sum = 0;
    int below = 0;
    for (int k = 0; k < row.length; k++) {
      sum += row.value[k];
      below += row.column[k] < i;
    }
    if (below < row.length && row.column[below] == i) {
      work.A.value[work.A.start[i] + below] += work.row_sum[i] - sum;
    }
  }
}
