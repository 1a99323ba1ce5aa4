#include "core/mode_search.h"

#include "kernels/row.h"

#include <math.h>

enum { SAMPLES = 48, PATIENCE = 6 };

/* What a column of like unknowns leaves in the sums of rows, as a share of its magnitudes. The
 * first mode is the constant, which only boundaries, mass and reaction keep from cancelling. */
#define MOST_LEFT_BY_CONSTANT 0.05
#define LEAST_LEFT_BY_MODE 0.12

/* Of the other unknowns. In most other systems, each has a constant that cancels. */
#define LEAST_MODES 0.7

/* Of the couplings between elements. Constants meet across every face, so strays, which lead to an
 * element whose constant the first row lacks, show that the rows are grouped wrongly. */
#define LEAST_UNLIKE 0.25
#define MOST_STRAY 0.01

/* Of the couplings between constants. Scaling gains nothing at a mesh Péclet number of 1, and much
 * at 30. */
#define LEAST_ONE_WAY 0.1

/* Sums over the sampled elements of one size. Those of the ranks add up. */
typedef struct {
  double divided; /* ranks whose rows are no whole elements */
  double elements, modal;
  double coupling, one_way;
} mode_votes;

/* An element's rows, each scaled to a magnitude of 1 and added up by the unknown of the columns. */
typedef struct {
  double left[RBAMG_LARGEST_ELEMENT], magnitude[RBAMG_LARGEST_ELEMENT];
  double outside, unlike_outside, stray;
} element_sums;

static double magnitude_of_row(const rbamg_row_reader *in, int64_t row) {
  double sum = 0;
  rbamg_global_entry entry;
  for (int64_t k = 0; in->read(in->matrix, row, k, &entry); k++) {
    sum += fabs(entry.value);
  }
  return sum;
}

typedef struct {
  int count;
  int64_t element[RBAMG_MOST_ELEMENTS_IN_ROW];
} neighbours;

static neighbours neighbours_of_constant(const rbamg_row_reader *in, int64_t row, int size) {
  neighbours found = {0};
  rbamg_global_entry entry;
  for (int64_t k = 0;
       found.count < RBAMG_MOST_ELEMENTS_IN_ROW && in->read(in->matrix, row, k, &entry); k++) {
    if (entry.column % size == 0 && entry.value != 0) {
      found.element[found.count++] = entry.column / size;
    }
  }
  return found;
}

static bool is_among(const neighbours *found, int64_t element) {
  int n = 0;
  while (n < found->count && found->element[n] != element) {
    n++;
  }
  return n < found->count;
}

static element_sums sums_of(const rbamg_row_reader *in, int64_t first, int size) {
  element_sums sums = {0};
  const int64_t own = (in->first + first) / size;
  const neighbours reached = neighbours_of_constant(in, first, size);
  for (int r = 0; r < size; r++) {
    const double magnitude = magnitude_of_row(in, first + r);
    double sum[RBAMG_LARGEST_ELEMENT] = {0};
    rbamg_global_entry entry;
    for (int64_t k = 0; magnitude > 0 && in->read(in->matrix, first + r, k, &entry); k++) {
      const int c = (int)(entry.column % size);
      const double share = entry.value / magnitude;
      const double outside = entry.column / size != own ? fabs(share) : 0;
      sum[c] += share;
      sums.magnitude[c] += fabs(share);
      sums.outside += outside;
      sums.unlike_outside += c != r ? outside : 0;
      sums.stray += is_among(&reached, entry.column / size) ? 0 : outside;
    }
    for (int c = 0; c < size; c++) {
      sums.left[c] += fabs(sum[c]);
    }
  }
  return sums;
}

static bool is_too_long(const rbamg_row_reader *in, int64_t row, int size) {
  rbamg_global_entry entry;
  return in->read(in->matrix, row, (int64_t)RBAMG_MOST_ELEMENTS_IN_ROW * size, &entry);
}

static bool is_modal(const element_sums *sums, int size) {
  int modes = 0;
  for (int c = 1; c < size; c++) {
    modes += sums->left[c] > LEAST_LEFT_BY_MODE * sums->magnitude[c];
  }
  return sums->left[0] < MOST_LEFT_BY_CONSTANT * sums->magnitude[0] &&
         modes > LEAST_MODES * (size - 1) && sums->unlike_outside > LEAST_UNLIKE * sums->outside &&
         sums->stray < MOST_STRAY * sums->outside;
}

/* Both indices count from the reader's first row. */
static double size_of_entry(const rbamg_row_reader *in, int64_t row, int64_t column) {
  double sum = 0;
  rbamg_global_entry entry;
  for (int64_t k = 0; in->read(in->matrix, row, k, &entry); k++) {
    sum += entry.column - in->first == column ? entry.value : 0;
  }
  return fabs(sum);
}

static double difference_of(double one, double other) {
  return fabs(one - other) / (one + other);
}

/* Scaled rows make A unsymmetric, and uneven meshes T. Convection does both. */
static void add_couplings(const rbamg_row_reader *in, int64_t i, int size, mode_votes *votes) {
  const double diagonal = size_of_entry(in, i, i);
  rbamg_global_entry entry;
  for (int64_t k = 0; diagonal > 0 && in->read(in->matrix, i, k, &entry); k++) {
    const int64_t j = entry.column - in->first;
    const bool is_neighbour = j != i && j >= 0 && j < in->rows && j % size == 0;
    const double other_diagonal = is_neighbour ? size_of_entry(in, j, j) : 0;
    if (other_diagonal > 0 && entry.value != 0) {
      const double forth = fabs(entry.value), back = size_of_entry(in, j, i);
      const double weight = forth / diagonal;
      votes->coupling += weight;
      votes->one_way +=
          weight * fmin(difference_of(forth, back), difference_of(weight, back / other_diagonal));
    }
  }
}

static mode_votes poll_size(const rbamg_row_reader *in, int size) {
  mode_votes votes = {.divided = in->rows % size != 0};
  const int64_t elements = votes.divided == 0 ? in->rows / size : 0;
  for (int sample = 0; sample < SAMPLES && elements > 0 && (sample < PATIENCE || votes.modal > 0);
       sample++) {
    const int64_t first = size * (int64_t)((double)elements * rbamg_random_of(sample));
    votes.elements++;
    if (is_too_long(in, first, size)) {
      continue;
    }
    const element_sums sums = sums_of(in, first, size);
    if (is_modal(&sums, size)) {
      votes.modal++;
      add_couplings(in, first, size, &votes);
    }
  }
  return votes;
}

rbamg_elements rbamg_find_modal_elements(const rbamg_row_reader *rows, const rbamg_network *network,
                                         int given) {
  union {
    mode_votes of_size[RBAMG_LARGEST_ELEMENT + 1];
    double counts[(RBAMG_LARGEST_ELEMENT + 1) * sizeof(mode_votes) / sizeof(double)];
  } all = {0};
  for (int size = RBAMG_SMALLEST_ELEMENT; size <= RBAMG_LARGEST_ELEMENT; size++) {
    if (rbamg_tries_element_size(size, given)) {
      all.of_size[size] = poll_size(rows, size);
    }
  }
  rbamg_reduce(network, RBAMG_SUM, sizeof all / sizeof(double), all.counts);
  for (int size = RBAMG_LARGEST_ELEMENT; size >= RBAMG_SMALLEST_ELEMENT; size--) {
    const mode_votes votes = all.of_size[size];
    const bool upwind = votes.one_way > LEAST_ONE_WAY * votes.coupling;
    if (votes.divided == 0 && 2 * votes.modal > votes.elements &&
        (upwind || (size > RBAMG_LARGEST_NODE && given == 0))) {
      return (rbamg_elements){size, upwind};
    }
  }
  return (rbamg_elements){1, false};
}
