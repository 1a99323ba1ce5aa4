/* One field, such as the pressure, gives each node an anchor. Another row reads the anchors around
 * its node, and its own anchor is the one that most of those read in turn. */
#include "core/node_matching.h"

#include "core/field_sums.h"

enum { MOST = RBAMG_MOST_FIELDS, NONE = -1, LISTED = -2 };

/* Of the rows of a field. */
#define LEAST_SHARE 0.5

/* Of the rows. More mean that two fields were taken for one. */
#define MOST_LONE 0.02

typedef struct {
  const rbamg_csr *A;
  const signed char *field;
  int anchor_field;
  int *votes;      /* zero between rows */
  int *candidates; /* those with votes */
  int *anchor;     /* of each row, NONE or LISTED */
  int *score;      /* the votes for that */
  int (*at)[MOST]; /* the row of each field at each anchor, or NONE */
} matching;

/* Collective. The field with the most rows, of those that all others read. NONE if there is none,
 * or if the fields differ in their degree. */
static int choose_anchor_field(const rbamg_fields *fields) {
  const rbamg_sparse *A = fields->T.A;
  double reading[MOST][MOST] = {{0}}; /* the rows of one field that read another */
  for (int i = 0; i < A->local.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A->local, i);
    unsigned read = 0;
    for (int k = 0; k < row.length; k++) {
      read |= 1U << fields->field[row.column[k]];
    }
    for (int c = 0; !fields->T.decoupled[i] && c < MOST; c++) {
      reading[fields->field[i]][c] += read >> c & 1;
    }
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, MOST * MOST, &reading[0][0]);
  int best = NONE;
  for (int c = 0; c < fields->count; c++) {
    bool suits = best == NONE || reading[c][c] > reading[best][best];
    for (int other = 0; other < fields->count; other++) {
      suits &= reading[other][c] > LEAST_SHARE * reading[other][other] &&
               reading[other][other] > LEAST_SHARE * reading[c][c] &&
               reading[c][c] > LEAST_SHARE * reading[other][other];
    }
    best = suits ? c : best;
  }
  return best;
}

static bool is_anchor(const matching *of, int j) {
  return j < of->A->rows && of->field[j] == of->anchor_field;
}

/* Ghosts have no rows here, so those that both sorted rows read count as having voted. */
static int votes_of_ghosts(const matching *of, rbamg_row a, rbamg_row b) {
  int votes = 0;
  for (int k = a.length - 1, m = b.length - 1; k >= 0 && m >= 0 && a.column[k] >= of->A->rows;) {
    const int lead = a.column[k] - b.column[m];
    votes += lead == 0 && of->field[a.column[k]] == of->anchor_field;
    k -= lead >= 0;
    m -= lead <= 0;
  }
  return votes;
}

/* Lists the anchors that the row's anchors read, with their votes. Returns their number. */
static int cast_votes(const matching *of, rbamg_row row) {
  int count = 0;
  for (int k = 0; k < row.length; k++) {
    const rbamg_row voter =
        is_anchor(of, row.column[k]) ? rbamg_row_of(of->A, row.column[k]) : (rbamg_row){0};
    for (int m = 0; m < voter.length; m++) {
      const int j = voter.column[m];
      if (is_anchor(of, j) && of->votes[j]++ == 0) {
        of->candidates[count++] = j;
      }
    }
  }
  return count;
}

/* At a corner all anchors read each other, and the outermost has the shortest row. */
static void find_anchor(const matching *of, int i) {
  const rbamg_row row = rbamg_row_of(of->A, i);
  const int count = is_anchor(of, i) ? 0 : cast_votes(of, row);
  of->anchor[i] = is_anchor(of, i) ? i : NONE;
  of->score[i] = 0;
  for (int k = 0, shortest = 0; k < count; k++) {
    const int j = of->candidates[k];
    const rbamg_row candidate = rbamg_row_of(of->A, j);
    const int score = of->votes[j] + votes_of_ghosts(of, row, candidate);
    if (score > of->score[i] || (score == of->score[i] && candidate.length < shortest)) {
      of->anchor[i] = j;
      of->score[i] = score;
      shortest = candidate.length;
    }
    of->votes[j] = 0;
  }
}

/* A rival at a boundary, whose own anchor was eliminated, has the shorter row. */
static bool displaces(const matching *of, int i, int rival) {
  return rival == NONE || of->score[i] > of->score[rival] ||
         (of->score[i] == of->score[rival] &&
          rbamg_row_of(of->A, i).length > rbamg_row_of(of->A, rival).length);
}

static void add_node(const matching *of, const int *row_of_field, rbamg_row_groups *nodes) {
  int listed = nodes->start[nodes->count];
  for (int c = 0; c < MOST; c++) {
    if (row_of_field[c] != NONE) {
      nodes->members[listed++] = row_of_field[c];
      of->anchor[row_of_field[c]] = LISTED;
    }
  }
  if (listed > nodes->start[nodes->count]) {
    nodes->start[++nodes->count] = listed;
  }
}

/* Each anchor makes a node of the best row of each field that is left. */
static void add_nodes_at_anchors(const matching *of, rbamg_row_groups *nodes) {
  memset(of->at, NONE, (size_t)of->A->rows * sizeof *of->at);
  for (int i = 0; i < of->A->rows; i++) {
    if (of->anchor[i] >= 0 && displaces(of, i, of->at[of->anchor[i]][of->field[i]])) {
      of->at[of->anchor[i]][of->field[i]] = i;
    }
  }
  for (int anchor = 0; anchor < of->A->rows; anchor++) {
    add_node(of, of->at[anchor], nodes);
  }
}

/* The rows of a node without an anchor lose at the same one, and so stay together. */
static void list_nodes(const matching *of, rbamg_row_groups *nodes) {
  enum { TURNS = 3 };
  nodes->start[0] = 0;
  for (int turn = 0; turn < TURNS; turn++) {
    add_nodes_at_anchors(of, nodes);
  }
  for (int i = 0; i < of->A->rows; i++) {
    if (of->anchor[i] != LISTED) {
      nodes->members[nodes->start[nodes->count]] = i;
      nodes->start[nodes->count + 1] = nodes->start[nodes->count] + 1;
      nodes->count++;
    }
  }
}

/* Rows that are nodes by themselves, though far from boundaries and from other ranks. */
static int count_lone_rows(const matching *of, const rbamg_row_groups *nodes) {
  int lone = 0;
  for (int node = 0; node < nodes->count; node++) {
    const int i = nodes->members[nodes->start[node]];
    const rbamg_row row = rbamg_row_of(of->A, i);
    if (nodes->start[node + 1] - nodes->start[node] == 1 && row.length > 1 &&
        row.column[row.length - 1] < of->A->rows) {
      const rbamg_field_sums sums = rbamg_sum_by_field(of->A, i, of->field);
      lone += sums.unlike > 0 && rbamg_is_balanced(sums, RBAMG_MOST_UNBALANCED);
    }
  }
  return lone;
}

bool rbamg_match_nodes(rbamg_pool *pool, const rbamg_fields *fields, rbamg_row_groups *nodes) {
  const rbamg_csr *A = &fields->T.A->local;
  const int anchor_field = choose_anchor_field(fields);
  if (anchor_field == NONE) {
    *nodes = (rbamg_row_groups){.size = 1};
    return true;
  }
  *nodes = (rbamg_row_groups){.T = fields->T,
                              .size = fields->count,
                              .start = RBAMG_NEW(pool, int, A->rows + 1),
                              .members = RBAMG_NEW(pool, int, A->rows),
                              .unknown = fields->field};
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const matching of = {.A = A,
                       .field = fields->field,
                       .anchor_field = anchor_field,
                       .votes = RBAMG_NEW_ZEROED(&scratch, int, A->rows),
                       .candidates = RBAMG_NEW(&scratch, int, A->rows),
                       .anchor = RBAMG_NEW(&scratch, int, A->rows),
                       .score = RBAMG_NEW(&scratch, int, A->rows),
                       .at = rbamg_pool_allocate(&scratch, A->rows, sizeof *of.at)};
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int i = 0; i < A->rows; i++) {
    find_anchor(&of, i);
  }
  list_nodes(&of, nodes);
  if (rbamg_exceeds_per_row(fields->T.A, count_lone_rows(&of, nodes), MOST_LONE)) {
    nodes->size = 1;
  }
  return rbamg_pool_close_after(&scratch, true);
}
