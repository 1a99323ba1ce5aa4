/* The rows of a node share more of their columns than as many rows do that begin a little earlier
 * or later. That needs no stored zeros. */
#include "core/field_seeds.h"

enum { LARGEST = RBAMG_MOST_SEEDED_FIELDS, SAMPLES = 96 };

/* Than the share of repeated columns in a shifted run. */
#define CLEARLY_MORE 1.08

/* Shares of the rows. A part of a node may look like a whole one. */
#define LEAST_IN_WHOLE_NODES 0.5
#define SURELY_IN_NODES 0.6
#define MOST_IN_PARTS 0.9

typedef struct {
  rbamg_listed_rows rows;
  int *last_seen; /* of each column: the latest row with it, plus LARGEST */
} reader;

/* Of a run of rows: its entries, and those whose column an earlier row of the run has too. */
typedef struct {
  int entries, repeats;
} overlap;

/* Adds to of_run[r] for the `size` rows from first + r on, for r below count. */
static void count_repeats(const reader *in, int size, int first, int count, overlap *of_run) {
  for (int r = 0; r < count + size - 1; r++) {
    const rbamg_row row = rbamg_row_of(&in->rows.A->local, rbamg_listed_row(in->rows, first + r));
    const int stamp = first + r + LARGEST;
    int seen_ago[LARGEST + 1] = {0};
    for (int k = 0; k < row.length; k++) {
      const int ago = stamp - in->last_seen[row.column[k]];
      seen_ago[ago > 0 && ago < size ? ago : LARGEST]++;
      in->last_seen[row.column[k]] = stamp;
    }
    for (int back = 0, repeats = 0; back < size && back <= r; back++) {
      repeats += seen_ago[back];
      if (r - back < count) {
        of_run[r - back].entries += row.length;
        of_run[r - back].repeats += repeats;
      }
    }
  }
}

/* Reads size - 1 runs on either side. */
static bool is_node(const overlap *run, int size) {
  bool holds = true;
  for (int shift = 1 - size; shift < size; shift++) {
    holds &= shift == 0 || (double)run->repeats * run[shift].entries >
                               CLEARLY_MORE * run[shift].repeats * run->entries;
  }
  return holds;
}

/* This rank's rows in nodes of that size, from a sample. */
static double rows_in_nodes(const reader *in, int size) {
  const int counts = 3 * size - 2;
  const int starts = in->rows.A->local.rows - counts - size, stride = 1 + starts / SAMPLES;
  double found = 0;
  for (int sample = 0; sample < starts / stride; sample++) {
    overlap of_run[3 * LARGEST] = {{0}};
    count_repeats(in, size, rbamg_sampled_row(sample, stride), counts, of_run);
    for (int r = size - 1; r < 2 * size - 1; r++) {
      found += is_node(of_run + r, size) ? stride : 0;
    }
  }
  return found;
}

/* Collective. */
static int size_of_most_nodes(const reader *in) {
  const rbamg_halo *halo = &in->rows.A->columns;
  double share[LARGEST + 1] = {0};
  for (int size = 2; in->last_seen && size <= LARGEST; size++) {
    share[size] = rows_in_nodes(in, size) / (double)halo->layout.total;
  }
  rbamg_reduce(halo->network, RBAMG_SUM, LARGEST + 1, share);
  int best = 1;
  share[best] = LEAST_IN_WHOLE_NODES;
  for (int size = 2; size <= LARGEST; size++) {
    const bool is_part = share[best] < MOST_IN_PARTS && share[size] > SURELY_IN_NODES;
    best = is_part || share[size] > share[best] ? size : best;
  }
  return best;
}

static void label_nodes(const reader *in, int size, overlap *of_run, signed char *field) {
  const int rows = in->rows.A->local.rows, counts = rows - size + 1;
  memset(field, RBAMG_NO_FIELD, (size_t)rows);
  count_repeats(in, size, 0, counts, of_run);
  /* A node by itself is mostly one by chance. */
  for (int first = size - 1; first + 2 * size <= counts; first++) {
    const bool twice = is_node(of_run + first, size) && is_node(of_run + first + size, size);
    for (int r = 0; twice && r < 2 * size; r++) {
      field[rbamg_listed_row(in->rows, first + r)] = (signed char)(r % size);
    }
  }
}

int rbamg_seed_by_node(rbamg_pool *pool, rbamg_listed_rows rows, signed char *field) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const reader in = {rows, RBAMG_NEW_ZEROED(&scratch, int, rbamg_halo_size(&rows.A->columns))};
  int size = size_of_most_nodes(&in);
  if (size > 1) {
    overlap *of_run = RBAMG_NEW_ZEROED(&scratch, overlap, rows.A->local.rows);
    size = rbamg_agree(pool) ? size : 1;
    if (size > 1) {
      label_nodes(&in, size, of_run, field);
    }
  }
  rbamg_pool_close(&scratch);
  return size;
}
