#include "core/stabilization.h"

#include "core/nodes.h"
#include "core/threads.h"

#include <string.h>

/* Damped block Gauss-Seidel bears this drive. Much less makes a poor coarse correction. */
#define HARMLESS_DRIVE 1.8

/* What halving a grid calls for. */
#define LARGEST_FACTOR 4

typedef struct {
  const rbamg_csr *A;
  int size;
  const int *equation;
  double *drive;  /* of each own row, squared */
  double *factor; /* of each own row and ghost */
  int hub;
  /* For one node, how much each equation differences each unknown. Then sums for one row. */
  double *derivatives[RBAMG_MOST_THREADS];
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
static void find_derivatives(const stabilizer *work, int i, double *restrict derivative,
                             double *restrict sums) {
  const rbamg_row row = rbamg_row_of(work->A, i);
  memset(derivative, 0, work->size * sizeof *derivative);
  memset(sums, 0, work->size * sizeof *sums);
  double diagonal = 0;
  for (int k = 0; k < row.length; k++) {
    derivative[work->equation[row.column[k]]] += fabs(row.value[k]);
    sums[work->equation[row.column[k]]] += row.value[k];
    diagonal = row.column[k] == i ? fabs(row.value[k]) : diagonal;
  }
  for (int c = 0; c < work->size; c++) {
    derivative[c] = diagonal > 0 ? (derivative[c] - fabs(sums[c])) / diagonal : 0;
  }
}

/* What an unknown does to itself by way of the others, which does not depend on their units. */
static void find_drives(void *context, rbamg_part part, int thread) {
  const stabilizer *work = context;
  const int size = work->size;
  double *derivative = work->derivatives[thread];
  for (int first = part.first; first < part.end; first += size) {
    for (int r = 0; r < size; r++) {
      find_derivatives(work, first + r, derivative + (size_t)r * size,
                       derivative + (size_t)size * size);
    }
    for (int r = 0; r < size; r++) {
      double drive = 0;
      for (int c = 0; c < size; c++) {
        drive += c == r ? 0 : derivative[r * size + c] * derivative[c * size + r];
      }
      work->drive[first + r] = drive;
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
    votes[place_of_largest(work->size, work->drive + first)]++;
  }
  rbamg_reduce(network, RBAMG_SUM, work->size, votes);
  return place_of_largest(work->size, votes);
}

/* Coarse convection loses its upwinding, which makes the drive look larger than it is. */
static double factor_for(const stabilizer *work, int first) {
  const int hub = work->hub;
  const double excess = work->drive[first + hub] / (HARMLESS_DRIVE * HARMLESS_DRIVE);
  double convection = 0;
  for (int r = 0; excess > 1 && r < work->size; r++) {
    convection += r == hub ? 0 : convection_in(work, first + r) / (work->size - 1);
  }
  return rbamg_smaller(rbamg_larger(excess / (1 + 2 * convection), 1), LARGEST_FACTOR);
}

static void find_factors(void *context, rbamg_part part) {
  const stabilizer *work = context;
  part = rbamg_in_whole_nodes(part, work->size);
  for (int first = part.first; first < part.end; first += work->size) {
    work->factor[first + work->hub] = factor_for(work, first);
  }
}

/* A coupling takes the larger factor of its ends, since a node on a wall shows no drive. */
static void amplify(const stabilizer *work, int i) {
  const double *factor = work->factor;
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

static void amplify_part(void *context, rbamg_part part) {
  const stabilizer *work = context;
  part = rbamg_in_whole_nodes(part, work->size);
  for (int i = part.first + work->hub; i < part.end; i += work->size) {
    amplify(work, i);
  }
}

bool rbamg_stabilize(rbamg_pool *pool, int node_size, const rbamg_sparse *A) {
  const rbamg_halo *halo = &A->columns;
  const int rows = A->local.rows;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  stabilizer work = {&A->local, node_size, rbamg_equations_of(&scratch, halo, node_size),
                     RBAMG_NEW(&scratch, double, rows),
                     .factor = RBAMG_NEW_ZEROED(&scratch, double, rbamg_halo_size(halo))};
  for (int thread = 0; thread < rbamg_threads_for(rows); thread++) {
    work.derivatives[thread] = rbamg_node_work(&scratch, (size_t)node_size * node_size + node_size);
  }
  double *votes = RBAMG_NEW_ZEROED(&scratch, double, node_size);
  if (!rbamg_agree(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  rbamg_for_nodes(rows, node_size, find_drives, &work);
  work.hub = find_hub(&work, halo->network, votes);
  rbamg_for_parts(rows, find_factors, &work);
  rbamg_halo_update(halo, work.factor, sizeof *work.factor);
  rbamg_for_parts(rows, amplify_part, &work);
  return rbamg_pool_close_after(&scratch, true);
}
