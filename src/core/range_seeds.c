/* Where fields follow each other, a row's columns fall into one range for each field that it reads.
 * The entries of each range cancel, but for those of the row's own field. */
#include "core/field_seeds.h"

enum { MOST = RBAMG_MOST_SEEDED_FIELDS, SAMPLES = 192 };

/* Entries cancel if their sum is below this share of their magnitudes. */
#define MOST_LEFT 1e-5

/* On a grid, entries may cancel line by line too. So a gap between ranges is this many times as
 * wide as any at which nothing cancels, unless most rows have one over a share of the rows that no
 * line has. */
#define WIDER_GAP 2.5
#define SCATTERED_GAP 0.05

/* Of the rows without ghosts. In flow, only those of the pressure read all fields. */
#define LEAST_WITH_ALL_FIELDS 0.08

/* Of a rank's rows, between two fields. */
#define MOST_OPEN 0.1

/* Of the votes. */
#define LEAST_AGREEING 0.9

typedef struct {
  rbamg_listed_rows rows;
  int *callers_row; /* of each row of A, or NULL if they have not moved */
  bool scattered;   /* the order is none of a grid */
  /* One row in the caller's order, and whether a range starts at each entry. */
  int length, *column;
  double *value;
  bool *starts;
} reader;

/* Returns the place of the diagonal, or -1 for a row with ghosts or without one. */
static int read_row(reader *in, int given) {
  const rbamg_csr *A = &in->rows.A->local;
  const rbamg_row row = rbamg_row_of(A, rbamg_listed_row(in->rows, given));
  in->length = 0;
  for (int k = 0; k < row.length; k++) {
    if (row.column[k] >= A->rows) {
      return -1;
    }
    in->column[in->length] = in->callers_row ? in->callers_row[row.column[k]] : row.column[k];
    in->value[in->length] = row.value[k];
    in->length += row.value[k] != 0;
  }
  if (in->callers_row) {
    rbamg_sort_row(in->length, in->column, in->value);
  }
  int place = in->length - 1;
  while (place >= 0 && in->column[place] != given) {
    place--;
  }
  return place;
}

/* Marks the gaps between one end of the row and its diagonal, up to which the entries cancel. */
static void mark_cancellations(const reader *in, int end, int diagonal) {
  const int step = end < diagonal ? 1 : -1;
  double sum = 0, magnitude = 0;
  for (int k = end; k != diagonal; k += step) {
    sum += in->value[k];
    magnitude += fabs(in->value[k]);
    in->starts[step > 0 ? k + 1 : k] = fabs(sum) < MOST_LEFT * magnitude;
  }
}

/* Returns the widest gap at which nothing cancels, or -1 if the row cannot tell. */
static int mark_gaps(reader *in, int given) {
  const int diagonal = read_row(in, given);
  if (diagonal < 0) {
    return -1;
  }
  mark_cancellations(in, 0, diagonal);
  mark_cancellations(in, in->length - 1, diagonal);
  int widest = 0;
  for (int k = 1; k < in->length; k++) {
    const int gap = in->column[k] - in->column[k - 1];
    widest = !in->starts[k] && gap > widest ? gap : widest;
  }
  return widest;
}

static bool is_scattered(reader *in) {
  const int rows = in->rows.A->local.rows, stride = 1 + rows / SAMPLES;
  int lead = 0;
  for (int sample = 0; sample < rows / stride; sample++) {
    const int widest = mark_gaps(in, rbamg_sampled_row(sample, stride));
    lead += widest < 0 ? 0 : widest > SCATTERED_GAP * rows ? 1 : -2;
  }
  return lead > 0;
}

/* Returns their number, or 0 if the row cannot tell. */
static int find_ranges(reader *in, int given) {
  const int widest = mark_gaps(in, given);
  int ranges = widest >= 0;
  for (int k = 1; widest >= 0 && k < in->length; k++) {
    in->starts[k] &= in->scattered || in->column[k] - in->column[k - 1] > WIDER_GAP * widest;
    ranges += in->starts[k];
  }
  return ranges;
}

/* Collective. Whether enough rows have each number of ranges. */
static void sample_ranges(reader *in, bool sound, bool common[MOST + 1]) {
  const rbamg_halo *halo = &in->rows.A->columns;
  const int stride = 1 + halo->layout.owned / SAMPLES;
  double rows_with[MOST + 2] = {0}, telling = 0;
  for (int sample = 0; sound && sample < halo->layout.owned / stride; sample++) {
    const int ranges = find_ranges(in, rbamg_sampled_row(sample, stride));
    rows_with[ranges <= MOST ? ranges : MOST + 1] += stride;
  }
  rbamg_reduce(halo->network, RBAMG_SUM, MOST + 2, rows_with);
  for (int ranges = 1; ranges <= MOST + 1; ranges++) {
    telling += rows_with[ranges];
  }
  for (int ranges = 0; ranges <= MOST; ranges++) {
    common[ranges] = rows_with[ranges] > LEAST_WITH_ALL_FIELDS * telling;
  }
}

typedef struct {
  int for_field[MOST];
} votes;

/* Each row that reads all fields has a say on its columns. */
static void cast_votes(reader *in, int count, votes *of_row) {
  for (int given = 0; given < in->rows.A->local.rows; given++) {
    const int length = find_ranges(in, given) == count ? in->length : 0;
    for (int k = 0, range = 0; k < length; k++) {
      range += k > 0 && in->starts[k];
      of_row[in->column[k]].for_field[range]++;
    }
  }
}

/* The first and last place of a field's start that the most votes agree with. */
typedef struct {
  int earliest, latest;
} bounds;

static bounds start_of_field(const votes *of_row, int rows, int field) {
  bounds best = {0, 0};
  int64_t agreeing = 0, most = 0;
  for (int given = 0; given < rows; given++) {
    for (int c = 0; c < MOST; c++) {
      agreeing += c < field ? of_row[given].for_field[c] : -of_row[given].for_field[c];
    }
    best.earliest = agreeing > most ? given + 1 : best.earliest;
    best.latest = agreeing >= most ? given + 1 : best.latest;
    most = agreeing > most ? agreeing : most;
  }
  return best;
}

/* Returns whether each field has got rows, and the votes leave few open. */
static bool label_ranges(rbamg_listed_rows rows, int count, const votes *of_row,
                         signed char *field) {
  const int end = rows.A->local.rows;
  bool complete = true;
  for (int c = 0, first = 0; c < count; c++) {
    const bounds next = c + 1 < count ? start_of_field(of_row, end, c + 1) : (bounds){end, end};
    for (int given = first; given < next.latest; given++) {
      field[rbamg_listed_row(rows, given)] =
          (signed char)(given < next.earliest ? c : RBAMG_NO_FIELD);
    }
    complete &=
        (first < next.earliest || end == 0) && next.latest - next.earliest <= MOST_OPEN * end;
    first = next.latest;
  }
  return complete;
}

static bool suit_votes(rbamg_listed_rows rows, const votes *of_row, const signed char *field) {
  double lead = 0;
  for (int given = 0; given < rows.A->local.rows; given++) {
    for (int c = 0; c < MOST; c++) {
      const bool agrees = c == field[rbamg_listed_row(rows, given)];
      lead += of_row[given].for_field[c] * (agrees - LEAST_AGREEING);
    }
  }
  return lead >= 0;
}

/* Collective. Whether each rank lists that many fields. */
static bool find_fields(rbamg_pool *scratch, reader *in, int count, signed char *field) {
  votes *of_row = RBAMG_NEW_ZEROED(scratch, votes, in->rows.A->local.rows);
  bool found = rbamg_sound(scratch);
  if (found) {
    cast_votes(in, count, of_row);
    found = label_ranges(in->rows, count, of_row, field) && suit_votes(in->rows, of_row, field);
  }
  rbamg_pool_release(scratch, of_row);
  return rbamg_agree_and_test(scratch, &found) && found;
}

int rbamg_seed_by_range(rbamg_pool *pool, rbamg_listed_rows rows, signed char *field) {
  const rbamg_csr *A = &rows.A->local;
  const int longest = rbamg_csr_longest_row(A);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  reader in = {.rows = rows,
               .callers_row = rows.positions ? RBAMG_NEW(&scratch, int, A->rows) : NULL,
               .column = RBAMG_NEW(&scratch, int, longest),
               .value = RBAMG_NEW(&scratch, double, longest),
               .starts = RBAMG_NEW(&scratch, bool, longest)};
  if (in.callers_row) {
    rbamg_invert_positions(A->rows, rows.positions, in.callers_row);
  }
  in.scattered = rbamg_sound(pool) && is_scattered(&in);
  bool common[MOST + 1];
  sample_ranges(&in, rbamg_sound(pool), common);
  int count = MOST;
  while (count > 1 && !(common[count] && find_fields(&scratch, &in, count, field))) {
    count--;
  }
  rbamg_pool_close(&scratch);
  return count;
}
