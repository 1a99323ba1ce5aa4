#include "core/element_search.h"

enum { SAMPLES = 48, PATIENCE = 6, MOST_NEIGHBOURS = 64 };

/* Of the entries of a diagonal block. */
#define LEAST_FILL 0.92

/* Of the neighbours that a block would have if it began a row later. */
#define MOST_NEIGHBOURS_IF_ALIGNED 0.7

/* Of the rows. Two adjacent nodes of a system look like an element, except at their own size. */
#define LEAST_OF_ONE_FIELD 0.6
#define MOST_OF_ONE_FIELD_IN_NODES 0.2

/* Of the couplings between blocks. Those of species that feed each other are at most half unlike.
 */
#define LEAST_UNLIKE 0.55

/* Of the couplings between elements: 0 for diffusion, and 1 for upwind fluxes alone. */
#define LEAST_ONE_WAY 0.5

/* Sums over the sampled blocks of one size. Those of the ranks add up. */
typedef struct {
  double blocks, fill, one_field;
  double neighbours, neighbours_if_later;
  double outside, unlike_outside;
} element_votes;

/* The blocks that one block reaches on this rank, and how strongly, whatever the scale of rows. */
typedef struct {
  int count;
  int first_row[MOST_NEIGHBOURS];
  double coupling[MOST_NEIGHBOURS];
} neighbours;

static double magnitude_of(rbamg_row row) {
  double sum = 0;
  for (int k = 0; k < row.length; k++) {
    sum += fabs(row.value[k]);
  }
  return sum;
}

static int place_among(const neighbours *found, int first_row) {
  int n = 0;
  while (n < found->count && found->first_row[n] != first_row) {
    n++;
  }
  return n;
}

static neighbours neighbours_of(const rbamg_csr *A, int first, int size) {
  neighbours found = {0};
  for (int i = first; i < first + size; i++) {
    const rbamg_row row = rbamg_row_of(A, i);
    const double magnitude = magnitude_of(row);
    for (int k = 0; k < row.length && found.count < MOST_NEIGHBOURS; k++) {
      const int j = row.column[k];
      const int block = j - (j + size - first % size) % size;
      if (block != first && block >= 0 && block <= A->rows - size && row.value[k] != 0) {
        const int n = place_among(&found, block);
        found.count += n == found.count;
        found.first_row[n] = block;
        found.coupling[n] += fabs(row.value[k]) / magnitude;
      }
    }
  }
  return found;
}

/* 0 for rows that are too long for an element, and would take long to poll. */
static double fill_of(const rbamg_csr *A, int first, int size) {
  if (rbamg_row_of(A, first).length > RBAMG_MOST_ELEMENTS_IN_ROW * size) {
    return 0;
  }
  int entries = 0;
  for (size_t k = A->start[first]; k < A->start[first + size]; k++) {
    entries += A->column[k] >= first && A->column[k] < first + size && A->value[k] != 0;
  }
  return (double)entries / size / size;
}

/* A row is of one field if it needs the unlike unknowns to sum to little. `by_place` holds its sums
 * over the columns that lie 0, 1, ... rows on in a block. */
static bool is_of_one_field(const double *by_place, int size, int equations) {
  double whole = 0;
  double like = 0;
  for (int place = 0; place < size; place++) {
    whole += by_place[place];
    like += place % equations == 0 ? by_place[place] : 0;
  }
  return fabs(like) > 0.01 && fabs(whole) < 0.5 * fabs(like);
}

/* `one_field` counts the rows that are so, for each number of equations that divides the size. */
static void add_vote_of_row(const rbamg_sparse *A, int i, int size, int *one_field,
                            element_votes *votes) {
  const rbamg_row row = rbamg_row_of(&A->local, i);
  const int64_t id = rbamg_halo_id(&A->columns, i);
  const double magnitude = magnitude_of(row);
  double by_place[RBAMG_LARGEST_ELEMENT] = {0};
  for (int k = 0; k < row.length && magnitude > 0; k++) {
    const int64_t other = rbamg_halo_id(&A->columns, row.column[k]);
    const int place = (int)((other + size - id % size) % size);
    const double share = row.value[k] / magnitude;
    by_place[place] += share;
    if (other / size != id / size) {
      votes->outside += fabs(share);
      votes->unlike_outside += place == 0 ? 0 : fabs(share);
    }
  }
  for (int equations = 2; equations <= size; equations++) {
    one_field[equations] += size % equations == 0 && is_of_one_field(by_place, size, equations);
  }
}

static void add_vote(const rbamg_sparse *A, int first, int size, element_votes *votes) {
  int one_field[RBAMG_LARGEST_ELEMENT + 1] = {0};
  for (int i = first; i < first + size; i++) {
    add_vote_of_row(A, i, size, one_field, votes);
  }
  bool holds_nodes = false;
  for (int equations = 2; equations < size; equations++) {
    holds_nodes |=
        size % equations == 0 && one_field[equations] < MOST_OF_ONE_FIELD_IN_NODES * size;
  }
  votes->one_field += holds_nodes ? 0 : (double)one_field[size] / size;
  votes->neighbours += neighbours_of(&A->local, first, size).count;
  votes->neighbours_if_later += neighbours_of(&A->local, first + 1, size).count;
}

/* The first row of a block that has a row after it; -1 if this rank has none. */
static int sampled_block(const rbamg_sparse *A, int size, int sample) {
  const int skipped = (int)((size - A->columns.layout.first % size) % size);
  const int blocks = (A->local.rows - skipped - 1) / size;
  return blocks > 0 ? skipped + size * (int)(blocks * rbamg_random_of(sample)) : -1;
}

static bool is_filled(double fill) {
  return fill > 0.8 * LEAST_FILL;
}

static element_votes poll_size(const rbamg_sparse *A, int size, bool given) {
  element_votes votes = {0};
  for (int sample = 0; sample < SAMPLES && sampled_block(A, size, sample) >= 0; sample++) {
    const int first = sampled_block(A, size, sample);
    const double fill = given ? 1 : fill_of(&A->local, first, size);
    votes.blocks++;
    votes.fill += fill;
    if (is_filled(fill)) {
      add_vote(A, first, size, &votes);
    }
    if (sample >= PATIENCE && (!is_filled(votes.fill / votes.blocks) ||
                               votes.one_field < 0.3 * LEAST_OF_ONE_FIELD * votes.blocks)) {
      break;
    }
  }
  return votes;
}

/* Collective. This reads all neighbours of each sample, so it is for the chosen size alone. */
static bool is_upwind(const rbamg_sparse *A, int size, bool given) {
  enum { WHOLE, ONE_WAY };
  double coupling[2] = {0, 0};
  for (int sample = 0; sample < SAMPLES && sampled_block(A, size, sample) >= 0; sample++) {
    const int first = sampled_block(A, size, sample);
    if (!given && !is_filled(fill_of(&A->local, first, size))) {
      continue;
    }
    const neighbours own = neighbours_of(&A->local, first, size);
    for (int n = 0; n < own.count; n++) {
      const neighbours other = neighbours_of(&A->local, own.first_row[n], size);
      const int back = place_among(&other, first);
      const double returned = back < other.count ? other.coupling[back] : 0;
      coupling[WHOLE] += own.coupling[n];
      coupling[ONE_WAY] += rbamg_positive_part(own.coupling[n] - returned);
    }
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, 2, coupling);
  return coupling[ONE_WAY] > LEAST_ONE_WAY * coupling[WHOLE];
}

static bool qualifies(element_votes votes, bool given) {
  return votes.fill > LEAST_FILL * votes.blocks &&
         votes.one_field > LEAST_OF_ONE_FIELD * votes.blocks &&
         (given || votes.neighbours < MOST_NEIGHBOURS_IF_ALIGNED * votes.neighbours_if_later) &&
         votes.unlike_outside > LEAST_UNLIKE * votes.outside;
}

rbamg_elements rbamg_find_nodal_elements(const rbamg_sparse *A, int given) {
  union {
    element_votes of_size[RBAMG_LARGEST_ELEMENT + 1];
    double counts[(RBAMG_LARGEST_ELEMENT + 1) * sizeof(element_votes) / sizeof(double)];
  } all = {0};
  for (int size = RBAMG_SMALLEST_ELEMENT; size <= RBAMG_LARGEST_ELEMENT; size++) {
    if (rbamg_tries_element_size(size, given) && A->columns.layout.total % size == 0) {
      all.of_size[size] = poll_size(A, size, given > 0);
    }
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, sizeof all / sizeof(double), all.counts);
  /* A part of an element may qualify too. */
  for (int size = RBAMG_LARGEST_ELEMENT; size >= RBAMG_SMALLEST_ELEMENT; size--) {
    if (qualifies(all.of_size[size], given > 0)) {
      return (rbamg_elements){size, is_upwind(A, size, given > 0)};
    }
  }
  return (rbamg_elements){1, false};
}
