#include "core/vertex_search.h"

#include "core/permutation.h"
#include "kernels/relaxation.h"

enum { SAMPLES = 1024, TEST_SAMPLES = 192 };

/* Of the longest neighbour's length. An edge lies in far fewer elements than its ends do. */
#define LONG_ROW 0.75

/* Long rows after the vertices, for each among them. More belong to a second field. */
#define MOST_LONG_ROWS_AFTER 0.1

/* Of the nodes. Quadratic elements with a bubble have that many in place of vertices. */
#define MOST_VERTICES 0.7

/* Entries cancel if their sum is below this share of their magnitudes. */
#define MOST_LEFT 0.2
#define ROUNDING 1e-10

/* Of the rows. Those beside an eliminated boundary cannot cancel. */
#define LEAST_CANCELLING 0.25

/* In decades: counts of vertices whose scores are this close are tied. */
#define TIED 0.05

/* In decades. Beside an eliminated boundary nothing cancels, and only the length can tell. */
#define DOUBT_OF_SHORT_ROW 2.0

/* The rows in the caller's order. */
typedef struct {
  const rbamg_csr *A;
  rbamg_node_rows nodes;
  const int *positions;
  int *node_of_row; /* of A */
  int *sorted_nodes;
  double *sorted_values; /* room for a row */
  double *score_change;  /* from n - 1 vertices to n */
} ballot;

static int row_of_node(const ballot *on, int node, int r) {
  return rbamg_position_of(on->positions, rbamg_row_of_node(on->nodes, node, r));
}

/* Boundary values make the others short. */
static int longest_row_of_node(const ballot *on, int node) {
  int longest = row_of_node(on, node, 0);
  for (int r = 1; r < on->nodes.size; r++) {
    const int i = row_of_node(on, node, r);
    longest = rbamg_row_of(on->A, i).length > rbamg_row_of(on->A, longest).length ? i : longest;
  }
  return longest;
}

static bool is_inner(const rbamg_csr *A, rbamg_row row) {
  bool holds = row.length > 1;
  for (int k = 0; k < row.length; k++) {
    holds &= row.column[k] < A->rows;
  }
  return holds;
}

static bool is_long(const rbamg_csr *A, rbamg_row row) {
  bool holds = true;
  for (int k = 0; holds && k < row.length; k++) {
    const int j = row.column[k];
    holds = j >= A->rows || row.length >= LONG_ROW * rbamg_row_of(A, j).length;
  }
  return holds;
}

static rbamg_row row_at(const ballot *on, int node) {
  return rbamg_row_of(on->A, longest_row_of_node(on, node));
}

/* An estimate, over the nodes from `first` up to `end`. */
static double long_rows_in(const ballot *on, int first, int end, int samples) {
  const int stride = 1 + (end - first) / samples;
  double count = 0;
  for (int sample = 0; sample < (end - first) / stride; sample++) {
    const rbamg_row row = row_at(on, first + rbamg_sampled_row(sample, stride));
    count += is_inner(on->A, row) && is_long(on->A, row) ? stride : 0;
  }
  return count;
}

/* Positive if the long rows are among that many first nodes. */
static double lead_of_first(const ballot *on, int count, int samples) {
  return MOST_LONG_ROWS_AFTER * long_rows_in(on, 0, count, samples) -
         long_rows_in(on, count, on->nodes.count, samples);
}

/* Not if the entries would be zero but for rounding. */
static bool has_say(double magnitude, double diagonal) {
  return magnitude > ROUNDING * fabs(diagonal);
}

/* In decades, since small functions hardly disturb a sum. */
static double cancellation(double sum, double magnitude, double diagonal) {
  const double allowed = MOST_LEFT * magnitude;
  return has_say(magnitude, diagonal) && fabs(sum) < allowed
             ? -log10(rbamg_larger(fabs(sum) / allowed, ROUNDING))
             : 0;
}

/* A row votes for each count of vertices under which its entries for them cancel. */
static void vote(const ballot *on, int i) {
  const rbamg_row row = rbamg_row_of(on->A, i);
  if (!is_inner(on->A, row)) {
    return;
  }
  for (int k = 0; k < row.length; k++) {
    on->sorted_nodes[k] = on->node_of_row[row.column[k]];
    on->sorted_values[k] = row.value[k];
  }
  rbamg_sort_row(row.length, on->sorted_nodes, on->sorted_values);
  const double diagonal = rbamg_survey_row(row, i).diagonal;
  double sum = 0, magnitude = 0, before = 0;
  for (int k = 0; k < row.length; k++) {
    sum += on->sorted_values[k];
    magnitude += fabs(on->sorted_values[k]);
    const double now = cancellation(sum, magnitude, diagonal);
    on->score_change[on->sorted_nodes[k] + 1] += now - before;
    before = now;
  }
  on->score_change[on->node_of_row[i] + 1] -= is_long(on->A, row) ? 0 : DOUBT_OF_SHORT_ROW;
}

typedef struct {
  int least, most;
} tie;

static tie best_counts(const ballot *on) {
  const double *change = on->score_change;
  double score = 0, highest = 0;
  int best = 0;
  for (int count = 1; count <= on->nodes.count; count++) {
    score += change[count];
    best = score > highest ? count : best;
    highest = rbamg_larger(score, highest);
  }
  tie found = {best, best};
  for (double loss = 0; found.least > 0 && loss + change[found.least] < TIED; found.least--) {
    loss += change[found.least];
  }
  for (double loss = 0; found.most < on->nodes.count && loss - change[found.most + 1] < TIED;) {
    loss -= change[++found.most];
  }
  return found;
}

/* Of row i, over the columns of that many first nodes. Negative if it has no say. */
static double cancellation_over(const ballot *on, int i, int count) {
  const rbamg_row row = rbamg_row_of(on->A, i);
  if (!is_inner(on->A, row)) {
    return -1;
  }
  double sum = 0, magnitude = 0;
  for (int k = 0; k < row.length; k++) {
    const double entry = on->node_of_row[row.column[k]] < count ? row.value[k] : 0;
    sum += entry;
    magnitude += fabs(entry);
  }
  const double diagonal = rbamg_survey_row(row, i).diagonal;
  /* Central convection cancels over any ring of neighbours, and must not hide a mass. */
  const double size = on->node_of_row[i] < count ? fmin(magnitude, 2 * fabs(diagonal)) : magnitude;
  return has_say(magnitude, diagonal) ? cancellation(sum, size, diagonal) : -1;
}

/* Whether the rows of these nodes cancel over the vertices. Other rows than theirs must do so
 * better than over all columns, as those of Lagrange elements do not. */
static bool cancel_over_vertices(const ballot *on, int vertices, int first, int end) {
  const int stride = 1 + (end - first) / TEST_SAMPLES;
  int heard = 0, cancelling = 0;
  for (int sample = 0; sample < (end - first) / stride; sample++) {
    const int node = first + rbamg_sampled_row(sample, stride);
    const int i = longest_row_of_node(on, node);
    const double decades = cancellation_over(on, i, vertices);
    heard += decades >= 0;
    cancelling +=
        decades > (node < vertices ? 0 : fmax(cancellation_over(on, i, on->nodes.count), 0));
  }
  return cancelling > LEAST_CANCELLING * heard;
}

static bool are_vertices(const ballot *on, int count) {
  return count <= MOST_VERTICES * on->nodes.count && cancel_over_vertices(on, count, 0, count) &&
         cancel_over_vertices(on, count, count, on->nodes.count) &&
         lead_of_first(on, count, 4 * SAMPLES) > 0;
}

/* A sample leaves a few nodes open, which their neighbours then decide. 0 if there are none. */
static int count_vertices(const ballot *on) {
  const int stride = 1 + on->nodes.count / SAMPLES;
  for (int sample = 0; sample < on->nodes.count / stride; sample++) {
    vote(on, longest_row_of_node(on, rbamg_sampled_row(sample, stride)));
  }
  const tie open = best_counts(on);
  /* The hubs of a network may come first too, and their rows take long to sort. */
  if (open.least == 0 || !are_vertices(on, open.least)) {
    return 0;
  }
  for (int node = open.least; node < open.most; node++) {
    const rbamg_row row = row_at(on, node);
    for (int k = 0; k < row.length; k++) {
      if (row.column[k] < on->A->rows) {
        vote(on, row.column[k]);
      }
    }
  }
  /* Beside other ranks, a vertex may have no row that votes. */
  tie left = best_counts(on);
  while (left.least < left.most && is_long(on->A, row_at(on, left.least))) {
    left.least++;
  }
  return are_vertices(on, left.least) ? left.least : 0;
}

/* NULL if this rank's rows show no vertices. */
static signed char *flag_vertices(rbamg_pool *pool, rbamg_pool *scratch, ballot *on) {
  const int rows = on->A->rows, longest = rbamg_csr_longest_row(on->A);
  signed char *is_vertex = RBAMG_NEW(pool, signed char, rows);
  on->node_of_row = RBAMG_NEW(scratch, int, rows);
  on->sorted_nodes = RBAMG_NEW(scratch, int, longest);
  on->sorted_values = RBAMG_NEW(scratch, double, longest);
  on->score_change = RBAMG_NEW_ZEROED(scratch, double, on->nodes.count + 1);
  if (!rbamg_sound(pool) || rows == 0) {
    return is_vertex;
  }
  for (int node = 0; node < on->nodes.count; node++) {
    for (int r = 0; r < on->nodes.size; r++) {
      on->node_of_row[row_of_node(on, node, r)] = node;
    }
  }
  const int count = count_vertices(on);
  for (int i = 0; i < rows; i++) {
    is_vertex[i] = (signed char)(on->node_of_row[i] < count);
  }
  return count > 0 ? is_vertex : NULL;
}

bool rbamg_find_vertices(rbamg_pool *pool, const rbamg_sparse *A, rbamg_row_order nodes,
                         const int *positions, signed char **is_vertex) {
  *is_vertex = NULL;
  ballot on = {.A = &A->local,
               .nodes = {A->local.rows / nodes.node_size, nodes.node_size, nodes.by_equation},
               .positions = positions};
  double signs[2] = {A->local.rows % nodes.node_size,
                     lead_of_first(&on, on.nodes.count / 2, SAMPLES / 2)};
  rbamg_reduce(A->columns.network, RBAMG_SUM, 2, signs);
  if (signs[0] > 0 || signs[1] <= 0) {
    return true;
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  signed char *flags = flag_vertices(pool, &scratch, &on);
  bool everywhere = flags != NULL;
  const bool sound = rbamg_agree_and_test(pool, &everywhere);
  *is_vertex = sound && everywhere ? flags : NULL;
  return rbamg_pool_close_after(&scratch, sound);
}
