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

// Jones-Plassmann: in each round, the rows that no uncoloured rival outranks take a colour.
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
  Array<On, int> colours = uninitialized<On, int>(A.rows);
  const rbamg_graph out = read.graph();
  const rbamg_graph in = readBy.graph();
  double *priority = priorities.data();
  signed char *state = states.data();
  int *colour = colours.data();
  On::forEach(
      "RBAMG start colours", A.rows, KOKKOS_LAMBDA(int i) {
        // The index in the low bits rules out a tie, which would give two rivals one colour.
        priority[i] = floor(rbamg_random_of(i) * 0x1p21) * 0x1p31 + i;
        state[i] = RBAMG_UNDECIDED;
        colour[i] = -1;
      });
  const auto uncoloured = KOKKOS_LAMBDA(int i) {
    return colour[i] < 0;
  };
  while (On::largest("RBAMG uncoloured", A.rows, uncoloured) > 0) {
    On::forEach(
        "RBAMG colour", A.rows, KOKKOS_LAMBDA(int i) {
          if (state[i] == RBAMG_UNDECIDED && !rbamg_is_outranked(&out, i, state, priority) &&
              !rbamg_is_outranked(&in, i, state, priority)) {
            colour[i] = rbamg_free_colour(&out, &in, i, state, colour);
          }
        });
    On::forEach(
        "RBAMG settle colours", A.rows, KOKKOS_LAMBDA(int i) {
          state[i] = colour[i] < 0 ? static_cast<signed char>(RBAMG_UNDECIDED) : kind[i];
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
