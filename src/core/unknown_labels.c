#include "core/unknown_labels.h"

#include "core/node_search.h"

enum { LARGEST = RBAMG_LARGEST_NODE };

typedef struct {
  double to[LARGEST];
} affinity;

/* A row of T sums to about 1 over its own unknown, and so does its column. Sums over other unknowns
 * cancel except at a boundary, and the product of the two does not depend on units. Convection can
 * leave a column without a sum, so the row's counts a little by itself. */
static affinity affinity_of(const rbamg_row_groups *of, int i) {
  const double by_row_alone = 0.1;
  const rbamg_row row = rbamg_row_of(&of->T.A->local, i);
  double of_row[LARGEST] = {0}, of_column[LARGEST] = {0};
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    if (j != i && of->unknown[j] != RBAMG_NO_UNKNOWN) {
      of_row[of->unknown[j]] -= of->T.inverse_diagonal[i] * row.value[k];
      of_column[of->unknown[j]] += rbamg_propagator_entry(&of->T, j, i);
    }
  }
  affinity found = {{0}};
  for (int c = 0; c < of->size; c++) {
    const double sum = rbamg_positive_part(of_row[c]);
    found.to[c] =
        sqrt(sum * rbamg_positive_part(of_column[c])) + by_row_alone * (sum > 1 ? 1 / sum : sum);
  }
  return found;
}

/* A set has a bit for each unknown, and gives them to the rows in rising order. Negative if their
 * numbers differ. */
static double fit_of_set(unsigned set, const affinity *of_rows, int count) {
  double fit = 0;
  int r = 0;
  for (int c = 0; set >> c != 0; c++) {
    if (set >> c & 1) {
      fit += r < count ? of_rows[r].to[c] : 0;
      r++;
    }
  }
  return r == count ? fmax(fit, 0) : -1;
}

/* Gives the rows, of which there are fewer than unknowns, the set that fits best, if it has that
 * lead. */
static void choose_unknowns(const rbamg_row_groups *of, const int *rows, int count, double lead,
                            signed char *chosen) {
  affinity affinities[LARGEST];
  for (int r = 0; r < count; r++) {
    affinities[r] = affinity_of(of, rows[r]);
  }
  unsigned best = 0;
  double best_fit = -1, next_fit = -1;
  for (unsigned set = 1; set < 1U << of->size; set++) {
    const double fit = fit_of_set(set, affinities, count);
    next_fit = rbamg_larger(next_fit, rbamg_smaller(fit, best_fit));
    best = fit > best_fit ? set : best;
    best_fit = rbamg_larger(fit, best_fit);
  }
  for (int c = 0, r = 0; !(best_fit - next_fit < lead) && r < count; c++) {
    if (best >> c & 1) {
      chosen[rows[r++]] = (signed char)c;
    }
  }
}

/* Collective. One round, for the groups that are no whole nodes. */
static void label_groups(const rbamg_row_groups *of, double lead, bool anew, signed char *chosen) {
  rbamg_halo_update(&of->T.A->columns, of->unknown, sizeof *of->unknown);
  for (int group = 0; group < of->count; group++) {
    const int *rows = of->members + of->start[group];
    const int count = of->start[group + 1] - of->start[group];
    const int at_once = count < of->size ? count : 1;
    for (int r = 0; !of->settled[rows[0]] && r < count; r += at_once) {
      if (anew || of->unknown[rows[r]] == RBAMG_NO_UNKNOWN) {
        choose_unknowns(of, rows + r, at_once, lead, chosen);
      }
    }
  }
  memcpy(of->unknown, chosen, (size_t)of->T.A->local.rows);
}

/* Clear cases come first, since a wrong guess would spread along the boundary. */
bool rbamg_label_unknowns(rbamg_pool *pool, const rbamg_row_groups *groups, double *guessed) {
  static const double leads[] = {0.2, 0.15, 0.1, 0.07, 0.05, 0.03};
  const size_t rows = (size_t)groups->T.A->local.rows;
  signed char *chosen = RBAMG_NEW(pool, signed char, rows);
  if (!rbamg_agree(pool)) {
    return false;
  }
  memcpy(chosen, groups->unknown, rows);
  for (size_t round = 0; round < sizeof leads / sizeof *leads; round++) {
    label_groups(groups, leads[round], false, chosen);
  }
  *guessed = 0;
  for (size_t i = 0; i < rows; i++) {
    *guessed += chosen[i] == RBAMG_NO_UNKNOWN && !groups->T.decoupled[i];
  }
  rbamg_reduce(groups->T.A->columns.network, RBAMG_SUM, 1, guessed);
  label_groups(groups, 0, false, chosen);
  label_groups(groups, 0, true, chosen);
  rbamg_pool_release(pool, chosen);
  return true;
}
