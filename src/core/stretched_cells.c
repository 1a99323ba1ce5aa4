#include "core/stretched_cells.h"

#include "kernels/stretching.h"

/* Of all rows. */
#define LEAST_STRETCHED_SHARE 0.02

/* Of T_ij, in T_ji. */
#define LEAST_RETURNED_SHARE 0.6

/* The equations of elasticity are anisotropic on any mesh, with entries up to about this. */
#define STRETCH_MARK_OF_SYSTEMS 0.2

/* Unlike convection, diffusion returns both its largest entry and its most negative one. */
static bool is_stretched(const rbamg_propagator *T, int i, double stretch_mark) {
  const rbamg_row row = rbamg_row_of(&T->A->local, i);
  double largest = 0, least = 0, sum = 0;
  int at_largest = 0, at_least = 0;
  for (int k = 0; k < row.length; k++) {
    const double t = row.column[k] == i ? 0 : -T->inverse_diagonal[i] * row.value[k];
    at_largest = RBAMG_TIE_MARGIN * t > largest ? k : at_largest;
    at_least = RBAMG_TIE_MARGIN * t < least ? k : at_least;
    largest = rbamg_larger(largest, t);
    least = rbamg_smaller(least, t);
    sum += t;
  }
  return least < rbamg_marking_entry(stretch_mark) &&
         rbamg_is_steady_diffusion(row, T->inverse_diagonal[i], largest, sum) &&
         rbamg_propagator_entry(T, row.column[at_largest], i) > LEAST_RETURNED_SHARE * largest &&
         rbamg_propagator_entry(T, row.column[at_least], i) < LEAST_RETURNED_SHARE * least;
}

/* A stretched cell shows in all equations. */
static bool is_stretched_node(const rbamg_propagator *T, int node, int size) {
  const double mark = size > 1 ? STRETCH_MARK_OF_SYSTEMS : RBAMG_STRETCH_MARK;
  bool stretched = true;
  for (int i = node * size; stretched && i < (node + 1) * size; i++) {
    stretched = is_stretched(T, i, mark);
  }
  return stretched;
}

bool rbamg_has_stretched_cells(const rbamg_propagator *T, int node_size) {
  enum { SAMPLES = 1024 };
  const int nodes = T->A->local.rows / node_size;
  const int stride = rbamg_larger_int(nodes / SAMPLES, 1);
  double rows = 0;
  for (int run = 0; run < nodes / stride; run++) {
    rows +=
        is_stretched_node(T, rbamg_sampled_row(run, stride), node_size) ? stride * node_size : 0;
  }
  rbamg_reduce(T->A->columns.network, RBAMG_SUM, 1, &rows);
  return rows > LEAST_STRETCHED_SHARE * (double)T->A->columns.layout.total;
}
