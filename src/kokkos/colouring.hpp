// Groups a rank's rows so that those of a group can be relaxed at once.
#ifndef RBAMG_KOKKOS_COLOURING_HPP
#define RBAMG_KOKKOS_COLOURING_HPP

#include "kernels/colouring.h"
#include "kokkos/sparse.hpp"

namespace RBAMG::portable {

template <class On>
struct Colouring {
  Array<On, int> order;        // the rows by colour
  std::vector<uint32_t> start; // of each colour in that order, and the end
  int colours = 0;             // of each kind; those of the coarse points come first
};

// Jones-Plassmann: in each round, the rows that no uncoloured rival outranks take a colour. The
// others look again only once the lowest of those rivals has one.
template <class On>
Array<On, int> colourEachKind(const Matrix<On> &matrix, const signed char *kind) {
  const rbamg_csr A = matrix.csr();
  const Graph<On> read = subgraph(
      matrix, KOKKOS_LAMBDA(int i, int *rivals) {
        return rbamg_rival_columns(rbamg_row_of(&A, i), i, A.rows, kind, rivals);
      });
  const Graph<On> readBy = transpose(read, A.rows);
  const auto priorities = uninitialized<On, double>(A.rows);
  const auto states = uninitialized<On, signed char>(A.rows);
  const auto blockers = uninitialized<On, int>(A.rows);
  Array<On, int> waiting = uninitialized<On, int>(A.rows);
  Array<On, int> colours = uninitialized<On, int>(A.rows);
  const rbamg_graph out = read.graph();
  const rbamg_graph in = readBy.graph();
  double *priority = priorities.data();
  signed char *state = states.data();
  int *colour = colours.data();
  int *blocker = blockers.data();
  int *all = waiting.data();
  On::forEach(
      "RBAMG start colours", A.rows, KOKKOS_LAMBDA(int i) {
        // The index in the low bits rules out a tie, which would give two rivals one colour.
        priority[i] = floor(rbamg_random_of(i) * 0x1p21) * 0x1p31 + i;
        state[i] = RBAMG_UNDECIDED;
        colour[i] = -1;
        all[i] = blocker[i] = i;
      });
  while (waiting.size() > 0) {
    const int *rows = waiting.data();
    On::forEach(
        "RBAMG colour", static_cast<int>(waiting.size()), KOKKOS_LAMBDA(int k) {
          const int i = rows[k];
          if (blocker[i] == i || state[blocker[i]] != RBAMG_UNDECIDED) {
            const int amongRead = rbamg_lowest_superior(&out, i, i, state, priority);
            blocker[i] = rbamg_lowest_superior(&in, i, amongRead, state, priority);
            colour[i] = blocker[i] == i ? rbamg_free_colour(&out, &in, i, state, colour) : -1;
          }
        });
    waiting = keepWhere<On>(
        waiting, KOKKOS_LAMBDA(int i) {
          state[i] = colour[i] < 0 ? static_cast<signed char>(RBAMG_UNDECIDED) : kind[i];
          return colour[i] < 0;
        });
  }
  return colours;
}

template <class On>
Colouring<On> colourRows(const Matrix<On> &A, const signed char *kind) {
  const Graph<On> colourOf{A.rows, uninitialized<On, uint32_t>(A.rows + size_t{1}),
                           colourEachKind(A, kind)};
  const rbamg_graph graph = colourOf.graph();
  const int colours = static_cast<int>(On::largest(
      "RBAMG count colours", A.rows, KOKKOS_LAMBDA(int i) { return graph.column[i] + 1; }));
  On::forEach(
      "RBAMG order colours", A.rows + 1, KOKKOS_LAMBDA(int i) {
        graph.start[i] = i;
        if (i < graph.rows && kind[i] != RBAMG_COARSE) {
          graph.column[i] += colours;
        }
      });
  const Graph<On> rowsOf = transpose(colourOf, 2 * colours);
  return {rowsOf.column, toHost<On>(rowsOf.start.data(), rowsOf.start.size()), colours};
}

} // namespace RBAMG::portable
#endif
