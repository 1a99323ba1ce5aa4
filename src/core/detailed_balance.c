#include "core/detailed_balance.h"

/* Steady convection is reversible too, with a u that grows exponentially. Beyond this range u is
 * taken for that, and not for the coefficients of a diffusion. */
static const double widest_range = 1e30;

typedef struct {
  const rbamg_propagator *T;
  rbamg_overlap rows;
  double *u;      /* 0 until reached */
  int *tree;      /* the first row of each own row's tree on this rank */
  int *frontier;  /* rows in the order reached */
  double *label;  /* by tree, then by row: the smallest global row known to be connected */
  double *factor; /* by tree: what brings its u in line with that row's */
} forest;

/* u_j / u_i, or 0 where the edge has no reverse of the same sign. */
static double ratio_along(const forest *work, int i, int j, double a_ij) {
  const rbamg_row reverse = rbamg_overlap_row(&work->rows, j);
  const double *inverse_diagonal = work->T->inverse_diagonal;
  for (int k = 0; k < reverse.length; k++) {
    if (reverse.column[k] == i) {
      const double ratio = (a_ij * inverse_diagonal[i]) / (reverse.value[k] * inverse_diagonal[j]);
      return ratio > 0 && isfinite(ratio) ? ratio : 0;
    }
  }
  return 0;
}

static bool in_range(double u) {
  return u < widest_range && u > 1 / widest_range;
}

static bool grow_tree(forest *work, int root) {
  enum { ROWS_CHECKED_ONE_IN = 64 };
  const rbamg_csr A = work->rows.own;
  double *u = work->u;
  int reached = 0;
  u[root] = 1;
  work->frontier[reached++] = root;
  for (int next = 0; next < reached; next++) {
    const int i = work->frontier[next];
    const rbamg_row row = rbamg_row_of(&A, i);
    work->tree[i] = root;
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      if (j >= A.rows || j == i || row.value[k] == 0 || work->T->decoupled[j] ||
          (u[j] != 0 && next % ROWS_CHECKED_ONE_IN != 0)) {
        continue;
      }
      const double implied = u[i] * ratio_along(work, i, j, row.value[k]);
      if (!in_range(implied) || (u[j] != 0 && fabs(implied - u[j]) > 1e-9 * u[j])) {
        return false;
      }
      if (u[j] == 0) {
        u[j] = implied;
        work->frontier[reached++] = j;
      }
    }
  }
  return true;
}

/* Collective. Trees that touch across ranks adopt the smaller label and its scale, until none
 * changes. `u` and `seen` hold the current values of the rows that other ranks see. */
static void join_trees(forest *work, double *u, double *seen) {
  const rbamg_csr A = work->rows.own;
  const rbamg_halo *halo = &work->T->A->columns;
  for (bool changed = true; rbamg_on_any_rank(halo->network, changed);) {
    for (int k = 0; k < halo->sends; k++) {
      const int i = halo->sent[k];
      u[i] = work->u[i] * work->factor[work->tree[i]];
      seen[i] = work->label[work->tree[i]];
    }
    rbamg_halo_update(halo, u, sizeof *u);
    rbamg_halo_update(halo, seen, sizeof *seen);
    changed = false;
    for (int k = 0; k < halo->sends; k++) {
      const int i = halo->sent[k];
      const int tree = work->tree[i];
      const rbamg_row row = rbamg_row_of(&A, i);
      for (int e = 0; e < row.length; e++) {
        const int j = row.column[e];
        const double ratio =
            j >= A.rows && seen[j] < work->label[tree] ? ratio_along(work, i, j, row.value[e]) : 0;
        if (ratio > 0) {
          work->label[tree] = seen[j];
          work->factor[tree] = u[j] / (ratio * work->u[i]);
          changed = true;
        }
      }
    }
  }
}

static bool balance(rbamg_pool *scratch, forest *work, double *scale, bool *plausible) {
  const rbamg_sparse *A = work->T->A;
  const rbamg_halo *halo = &A->columns;
  const int rows = A->local.rows;
  rbamg_halo wider;
  if (!rbamg_sparse_overlap(scratch, A, halo, &work->rows, &wider)) {
    return false;
  }
  work->u = RBAMG_NEW_ZEROED(scratch, double, rows);
  work->tree = RBAMG_NEW(scratch, int, rows);
  work->frontier = RBAMG_NEW(scratch, int, rows);
  work->label = RBAMG_NEW(scratch, double, rows);
  work->factor = RBAMG_NEW(scratch, double, rows);
  double *seen = RBAMG_NEW(scratch, double, rbamg_halo_size(halo));
  if (!rbamg_agree(scratch)) {
    return false;
  }
  bool fits = true;
  for (int i = 0; fits && i < rows; i++) {
    if (work->u[i] == 0) {
      work->label[i] = (double)(halo->layout.first + i);
      work->factor[i] = 1;
      fits = grow_tree(work, i);
    }
  }
  *plausible = !rbamg_on_any_rank(halo->network, !fits);
  if (!*plausible) {
    return true;
  }
  join_trees(work, scale, seen);
  for (int i = 0; i < rows; i++) {
    const double u = work->u[i] * work->factor[work->tree[i]];
    fits &= in_range(u) && work->T->inverse_diagonal[i] != 0;
    scale[i] = u * work->T->inverse_diagonal[i];
  }
  rbamg_halo_update(halo, scale, sizeof *scale);
  *plausible = !rbamg_on_any_rank(halo->network, !fits);
  return true;
}

bool rbamg_detailed_balance(rbamg_pool *pool, const rbamg_propagator *T, double *scale,
                            bool *plausible) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  forest work = {.T = T};
  return rbamg_pool_close_after(&scratch, balance(&scratch, &work, scale, plausible));
}
