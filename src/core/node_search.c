#include "core/node_search.h"

#include <math.h>

enum { LARGEST = RBAMG_LARGEST_NODE, SAMPLES = 96, PATIENCE = 16 };

/* Couplings are a derivative if their sum is below this share of their magnitudes. */
#define MOST_LEFT_BY_DERIVATIVE 0.2

/* Of the diagonal. Weaker couplings, as in a short time step, are served as well without nodes. */
#define LEAST_DERIVATIVE 0.1

/* Of a node's couplings. In nodal DG, a few cancel by chance. */
#define LEAST_SHARE_OF_DERIVATIVES 0.7

/* Unknowns are of one field if the unlike ones take this much off a row's sum of like ones. */
#define LEAST_TAKEN_BY_ONE_FIELD 0.5
#define LEAST_LIKE_SUM 0.01

/* Of the nodes that a node reaches. Its rows may miss some, where zeros were dropped. */
#define LEAST_REACH 0.8

/* Shares of the coupled nodes. */
#define LEAST_ALIKE 0.6
#define LEAST_ALIGNED 0.15
#define LEAST_REACTING 0.95
#define MAJORITY 0.5
#define MOST_OF_ONE_FIELD 0.35
#define MOST_DISPLACED 0.03
#define TIED_FIT 0.05

/* A share of 1, but for rounding. */
#define ALL_ROWS 0.99

/* Of the neighbours under another count of fields. */
#define CLEARLY_FEWER 0.75

/* What speaks for one size of node, as estimated numbers of nodes. Those of the ranks add up. */
typedef struct {
  double divided;     /* ranks whose rows are no whole nodes */
  double coupled;     /* nodes with an entry outside their block; only these count below */
  double alike;       /* their rows reach nearly the same nodes */
  double aligned;     /* exactly the same, which they would not if nodes began a row later */
  double displaced;   /* exactly the same only if nodes began later: an earlier one lacks a row */
  double differenced; /* its equations take derivatives of the other unknowns */
  double one_field;   /* the unknowns seem to be values of one field all the same */
  double reacting;    /* unlike equations meet in the block alone */
  double opposed;     /* and two of them do not just feed each other */
  double neighbours;  /* the nodes that they reach */
} node_votes;

/* A set of nodes, as one bit for each hash. It takes rows of any length and order. */
enum { HASH_BITS = 10, SET_WORDS = (1 << HASH_BITS) / 64 };
typedef struct {
  uint64_t words[SET_WORDS];
} node_set;

static const uint64_t golden_ratio = 0x9E3779B97F4A7C15;

static int count_of(const node_set *set) {
  int count = 0;
  for (int word = 0; word < SET_WORDS; word++) {
    for (uint64_t bits = set->words[word]; bits != 0; bits &= bits - 1) {
      count++;
    }
  }
  return count;
}

/* Shares of a node's rows. They leave out those that stay within it, such as boundary values, and
 * are zero if only one row is left. */
typedef struct {
  bool coupled;
  int neighbours;
  double reach_most, reach_all; /* of the nodes that any of them reaches */
} likeness;

static likeness likeness_of(const rbamg_row_reader *in, int64_t first, int size) {
  const int64_t shift = size - (in->first + first) % size;
  const int64_t own = (in->first + first + shift) / size;
  node_set of_row[LARGEST] = {0}, of_node = {0};
  int coupled = 0;
  for (int r = 0; r < size; r++) {
    bool leaves = false;
    rbamg_global_entry entry;
    for (int64_t k = 0; in->read(in->matrix, first + r, k, &entry); k++) {
      const int64_t node = (entry.column + shift) / size;
      if (node != own) {
        const uint64_t hash = (uint64_t)node * golden_ratio >> (64 - HASH_BITS);
        of_row[coupled].words[hash / 64] |= (uint64_t)1 << hash % 64;
        of_node.words[hash / 64] |= (uint64_t)1 << hash % 64;
        leaves = true;
      }
    }
    coupled += leaves;
  }
  likeness found = {coupled > 0, count_of(&of_node), 0, 0};
  for (int r = 0, all = found.neighbours; coupled > 1 && r < coupled; r++) {
    const int reached = count_of(&of_row[r]);
    found.reach_most += (double)(reached > LEAST_REACH * all) / coupled;
    found.reach_all += (double)(reached == all) / coupled;
  }
  return found;
}

/* A node's rows, added up by the equation of their columns. */
typedef struct {
  double block[LARGEST][LARGEST], sum[LARGEST][LARGEST], magnitude[LARGEST][LARGEST];
  bool unlike_outside; /* whether unlike equations meet outside the block */
} node_sums;

static node_sums sum_by_equation(const rbamg_row_reader *in, int64_t first, int size) {
  node_sums sums = {0};
  const int64_t own = (in->first + first) / size;
  for (int r = 0; r < size; r++) {
    rbamg_global_entry entry;
    for (int64_t k = 0; in->read(in->matrix, first + r, k, &entry); k++) {
      const int c = (int)(entry.column % size);
      const bool inside = entry.column / size == own;
      sums.block[r][c] += inside ? entry.value : 0;
      sums.sum[r][c] += entry.value;
      sums.magnitude[r][c] += fabs(entry.value);
      sums.unlike_outside |= !inside && c != r && entry.value != 0;
    }
  }
  return sums;
}

/* The others are boundary values, as for the velocity at a wall. */
static bool has_one_equation(const node_sums *sums, int size) {
  int equations = 0;
  for (int r = 0; r < size; r++) {
    bool coupled = false;
    for (int c = 0; c < size; c++) {
      coupled |= sums->magnitude[r][c] > (c == r ? fabs(sums->block[r][r]) : 0);
    }
    equations += coupled;
  }
  return equations <= 1;
}

static bool is_dominant(const node_sums *sums, int size) {
  bool dominant = true;
  for (int r = 0; r < size; r++) {
    double whole = 0;
    for (int c = 0; c < size; c++) {
      whole += sums->magnitude[r][c];
    }
    dominant &= whole < (1 + RBAMG_LEAST_COUPLING) * fabs(sums->block[r][r]);
  }
  return dominant;
}

/* Whether most couplings between equations are derivatives, or most of those to one unknown, as to
 * the pressure in a reservoir. */
static bool is_differenced(const node_sums *sums, int size) {
  int couplings = 0, derivatives = 0;
  bool of_one_unknown = false;
  for (int c = 0; c < size; c++) {
    int to_unknown = 0, of_unknown = 0;
    for (int r = 0; r < size; r++) {
      const bool counts = sums->magnitude[r][c] > LEAST_DERIVATIVE * fabs(sums->block[r][r]);
      const bool cancels =
          counts && fabs(sums->sum[r][c]) < MOST_LEFT_BY_DERIVATIVE * sums->magnitude[r][c];
      to_unknown += counts;
      of_unknown += cancels;
      couplings += counts && r != c;
      derivatives += cancels && r != c;
    }
    of_one_unknown |= of_unknown > 1 && of_unknown > LEAST_SHARE_OF_DERIVATIVES * to_unknown;
  }
  return of_one_unknown || derivatives > LEAST_SHARE_OF_DERIVATIVES * couplings;
}

/* The share of the rows that need the unlike unknowns to sum to little, as in nodal DG. */
static double one_field_share(const node_sums *sums, int size) {
  int rows = 0;
  for (int r = 0; r < size; r++) {
    double whole = 0;
    for (int c = 0; c < size; c++) {
      whole += sums->sum[r][c];
    }
    const double like = fabs(sums->sum[r][r]);
    rows += like > LEAST_LIKE_SUM * sums->magnitude[r][r] &&
            fabs(whole) < (1 - LEAST_TAKEN_BY_ONE_FIELD) * like;
  }
  return (double)rows / size;
}

/* Whether two equations act on each other, with a negative entry of T. */
static bool is_opposed(const node_sums *sums, int size) {
  bool found = false;
  for (int r = 0; r < size; r++) {
    for (int c = 0; c < size; c++) {
      found |= c != r && sums->block[r][c] != 0 && sums->block[c][r] != 0 &&
               (sums->block[r][c] > 0) == (sums->block[r][r] > 0);
    }
  }
  return found;
}

static bool fits_if_later(const rbamg_row_reader *in, int64_t first, int size) {
  bool fits = false;
  for (int later = 1; later < size && !fits; later++) {
    fits = likeness_of(in, first + later, size).reach_all > ALL_ROWS;
  }
  return fits;
}

static void add_vote(const rbamg_row_reader *in, int64_t first, int size, node_votes *votes) {
  const likeness rows = likeness_of(in, first, size);
  if (!rows.coupled) {
    return;
  }
  const node_sums sums = sum_by_equation(in, first, size);
  if (has_one_equation(&sums, size)) {
    return;
  }
  votes->coupled++;
  votes->alike += rows.reach_most;
  votes->aligned += rows.reach_all - likeness_of(in, first + 1, size).reach_all;
  /* A scalar matrix has no aligned node, and is spared the test. */
  votes->displaced +=
      votes->aligned > 0 && rows.reach_all <= ALL_ROWS && fits_if_later(in, first, size);
  const bool stiff = !is_dominant(&sums, size);
  votes->differenced += stiff && is_differenced(&sums, size);
  votes->one_field += one_field_share(&sums, size);
  votes->reacting += !sums.unlike_outside;
  votes->opposed += stiff && !sums.unlike_outside && is_opposed(&sums, size);
  votes->neighbours += rows.neighbours;
}

/* A strictness below 1 asks for that much of each share. */
static bool qualifies(node_votes votes, double strictness) {
  const double all = strictness * votes.coupled;
  const bool by_derivatives = votes.differenced > MAJORITY * all &&
                              votes.alike > LEAST_ALIKE * all &&
                              votes.aligned > LEAST_ALIGNED * all &&
                              strictness * votes.one_field < MOST_OF_ONE_FIELD * votes.coupled;
  const bool by_reaction = votes.reacting > LEAST_REACTING * all && votes.opposed > MAJORITY * all;
  return votes.divided == 0 && strictness * votes.displaced <= MOST_DISPLACED * votes.coupled &&
         (by_derivatives || by_reaction);
}

/* Steps of the golden ratio cover the rows evenly at any count, and fall in with no grid. */
static node_votes poll_size(const rbamg_row_reader *in, int size) {
  node_votes votes = {.divided = in->rows % size != 0};
  const int64_t nodes = in->rows / size - 1; /* the last has no row after it */
  int samples = 0;
  while (votes.divided == 0 && nodes > 0 && samples < SAMPLES &&
         (votes.coupled < PATIENCE || qualifies(votes, 0.3))) {
    const double place = ldexp((double)((uint64_t)++samples * golden_ratio), -64);
    add_vote(in, (int64_t)(place * (double)nodes) * size, size, &votes);
  }
  const double each = samples > 0 ? (double)nodes / samples : 0;
  return (node_votes){votes.divided,          each * votes.coupled,   each * votes.alike,
                      each * votes.aligned,   each * votes.displaced, each * votes.differenced,
                      each * votes.one_field, each * votes.reacting,  each * votes.opposed,
                      each * votes.neighbours};
}

/* Rows that are ordered by equation, as they would be if they were ordered by node. */
typedef struct {
  const rbamg_row_reader *fields;
  int count, ranks;
} interleaving;

static int64_t interleaved_column(const interleaving *view, int64_t column) {
  const int64_t *owner = view->fields->bounds;
  for (int left = view->ranks; left > 1; left -= left / 2) {
    owner += owner[left / 2] <= column ? left / 2 : 0;
  }
  const int64_t nodes = (owner[1] - owner[0]) / view->count;
  const int64_t place = column - owner[0];
  return nodes > 0 ? owner[0] + place % nodes * view->count + place / nodes : column;
}

static bool read_interleaved(const void *matrix, int64_t row, int64_t k,
                             rbamg_global_entry *entry) {
  const interleaving *view = matrix;
  const rbamg_row_reader *in = view->fields;
  const int64_t given = row % view->count * (in->rows / view->count) + row / view->count;
  if (!in->read(in->matrix, given, k, entry)) {
    return false;
  }
  entry->column = interleaved_column(view, entry->column);
  return true;
}

typedef union {
  node_votes of_size[LARGEST + 1];
  double counts[(LARGEST + 1) * sizeof(node_votes) / sizeof(double)];
} poll;

/* Collective. */
static poll poll_sizes(const rbamg_row_reader *rows, bool by_equation,
                       const rbamg_network *network) {
  poll all = {0};
  for (int size = 2; size <= LARGEST; size++) {
    const interleaving view = {rows, size, network->ranks};
    const rbamg_row_reader by_node = {&view, rows->first, rows->rows, rows->bounds,
                                      read_interleaved};
    all.of_size[size] = poll_size(by_equation ? &by_node : rows, size);
  }
  rbamg_reduce(network, RBAMG_SUM, sizeof all / sizeof(double), all.counts);
  return all;
}

int rbamg_node_size_in(const rbamg_row_reader *rows, const rbamg_network *network) {
  const poll all = poll_sizes(rows, false, network);
  int best = 1;
  double best_fit = 0;
  for (int size = 2; size <= LARGEST; size++) {
    const node_votes votes = all.of_size[size];
    if (qualifies(votes, 1)) {
      /* The halves of a node may fit as well as the whole. */
      const double fit = votes.alike / votes.coupled;
      best = fit > best_fit - TIED_FIT ? size : best;
      best_fit = fmax(fit, best_fit);
    }
  }
  return best;
}

/* A wrong count lays distant parts of the mesh over each other, and each node then has several sets
 * of neighbours. A multiple of the right one has no more of them, and no fewer. */
int rbamg_field_count_in(const rbamg_row_reader *rows, const rbamg_network *network) {
  const poll all = poll_sizes(rows, true, network);
  int best = 1;
  double to_beat = INFINITY;
  for (int count = 2; count <= LARGEST; count++) {
    const node_votes votes = all.of_size[count];
    if (qualifies(votes, 1) && votes.neighbours / votes.coupled < to_beat) {
      best = count;
      to_beat = CLEARLY_FEWER * votes.neighbours / votes.coupled;
    }
  }
  return best;
}
