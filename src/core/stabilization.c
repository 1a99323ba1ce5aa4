#include "core/stabilization.h"

#include "core/nodes.h"

#include <string.h>

/* Damped block Gauss-Seidel bears this drive. Much less makes a poor coarse correction. */
#define HARMLESS_DRIVE 1.8

/* What halving a grid calls for. */
#define LARGEST_FACTOR 4

typedef struct {
  const rbamg_csr *A;
  int size;
  const int *equation;
  double *drive;      /* of each own row, squared */
  double *derivative; /* for one node: how much each equation differences each unknown */
  double *sums;       /* for one row */
} stabilizer;

/* The skew part of the row's like couplings over their symmetric part: 1 for pure upwinding. */
static double convection_in(const stabilizer *work, int i) {
  const rbamg_row row = rbamg_row_of(work->A, i);
  double skew = 0, symmetric = 0;
  for (int k = 0; k < row.length; k++) {
    const int j = row.column[k];
    if (j != i && j < work->A->rows && work->equation[j] == work->equation[i]) {
      const double *mirror = rbamg_find_entry(rbamg_row_of(work->A, j), i, row.length - 1 - k);
      skew += fabs(row.value[k] - (mirror ? *mirror : 0));
      symmetric += fabs(row.value[k] + (mirror ? *mirror : 0));
    }
  }
  return symmetric > 0 ? skew / symmetric : 0;
}

/* For each unknown, the part of the row's |T| that cancels in a sum. */
static void find_derivatives(const stabilizer *work, int i, double *derivative) {
  const rbamg_row row = rbamg_row_of(work->A, i);
  memset(derivative, 0, work->size * sizeof *derivative);
  memset(work->sums, 0, work->size * sizeof *work->sums);
  double diagonal = 0;
  for (int k = 0; k < row.length; k++) {
    derivative[work->equation[row.column[k]]] += fabs(row.value[k]);
    work->sums[work->equation[row.column[k]]] += row.value[k];
    diagonal = row.column[k] == i ? fabs(row.value[k]) : diagonal;
  }
  for (int c = 0; c < work->size; c++) {
    derivative[c] = diagonal > 0 ? (derivative[c] - fabs(work->sums[c])) / diagonal : 0;
  }
}

/* What an unknown does to itself by way of the others, which does not depend on their units. */
static void find_drives(const stabilizer *work, int first) {
  const int size = work->size;
  double *derivative = work->derivative;
  for (int r = 0; r < size; r++) {
    find_derivatives(work, first + r, derivative + (size_t)r * size);
  }
  for (int r = 0; r < size; r++) {
    work->drive[first + r] = 0;
    for (int c = 0; c < size; c++) {
      work->drive[first + r] += c == r ? 0 : derivative[r * size + c] * derivative[c * size + r];
    }
  }
}

static int place_of_largest(int count, const double *values) {
  int place = 0;
  for (int k = 1; k < count; k++) {
    place = values[k] > values[place] ? k : place;
  }
  return place;
}

/* Collective. The equation with the largest drive at the most nodes, as the pressure has. */
static int find_hub(const stabilizer *work, const rbamg_network *network, double *votes) {
  for (int first = 0; first < work->A->rows; first += work->size) {
    find_drives(work, first);
    votes[place_of_largest(work->size, work->drive + first)]++;
  }
  rbamg_reduce(network, RBAMG_SUM, work->size, votes);
  return place_of_largest(work->size, votes);
}

/* Coarse convection loses its upwinding, which makes the drive look larger than it is. */
static double factor_for(const stabilizer *work, int first, int hub) {
  const double excess = work->drive[first + hub] / (HARMLESS_DRIVE * HARMLESS_DRIVE);
  double convection = 0;
  for (int r = 0; excess > 1 && r < work->size; r++) {
    convection += r == hub ? 0 : convection_in(work, first + r) / (work->size - 1);
  }
  return rbamg_smaller(rbamg_larger(excess / (1 + 2 * convection), 1), LARGEST_FACTOR);
}

/* A coupling takes the larger factor of its ends, since a node on a wall shows no drive. */
static void amplify(const stabilizer *work, int i, const double *factor) {
  const rbamg_csr *A = work->A;
  double *diagonal = (double *)rbamg_find_entry(rbamg_row_of(A, i), i, 0);
  double added = 0;
  for (size_t k = A->start[i]; diagonal && k < A->start[i + 1]; k++) {
    const int j = A->column[k];
    if (work->equation[j] == work->equation[i] && (A->value[k] < 0) != (*diagonal < 0)) {
      const double change = (rbamg_larger(factor[i], factor[j]) - 1) * A->value[k];
      A->value[k] += change;
      added += change;
    }
  }
  if (diagonal) {
    *diagonal -= added;
  }
}

bool rbamg_stabilize(rbamg_pool *pool, int node_size, const rbamg_sparse *A) {
  const rbamg_halo *halo = &A->columns;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const stabilizer work = {&A->local,
                           node_size,
                           rbamg_equations_of(&scratch, halo, node_size),
                           RBAMG_NEW(&scratch, double, A->local.rows),
                           RBAMG_NEW(&scratch, double, (size_t)node_size *node_size),
                           RBAMG_NEW(&scratch, double, node_size)};
  double *votes = RBAMG_NEW_ZEROED(&scratch, double, node_size);
  double *factor = RBAMG_NEW_ZEROED(&scratch, double, rbamg_halo_size(halo));
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  const int hub = find_hub(&work, halo->network, votes);
  for (int first = 0; first < A->local.rows; first += node_size) {
    factor[first + hub] = factor_for(&work, first, hub);
  }
  rbamg_halo_update(halo, factor, sizeof *factor);
  for (int i = hub; i < A->local.rows; i += node_size) {
    amplify(&work, i, factor);
  }
  return rbamg_pool_close_after(&scratch, true);
}
