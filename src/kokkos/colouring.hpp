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

// Rows in the order in which they become ready to take a colour.
template <class On>
struct ColouringQueue {
  uint32_t *waits; // of each row: minus the number of its rivals that must go first
  uint32_t *length;
  int *rows;

  KOKKOS_FUNCTION void append(int i) const { rows[On::increment(length)] = i; }

  // Row i has its colour. Its rivals that went first count up from zero, and never come round.
  KOKKOS_FUNCTION void release(const rbamg_graph &rivals, int i) const {
    for (uint32_t k = rivals.start[i]; k < rivals.start[i + 1]; k++) {
      if (On::increment(waits + rivals.column[k]) == UINT32_MAX) {
        append(rivals.column[k]);
      }
    }
  }
};

// Jones-Plassmann: a row takes the lowest free colour once all rivals of higher priority have one.
// So no two rivals are in one launch, and the order within a launch does not matter.
template <class On>
Array<On, int> colourEachKind(const Matrix<On> &matrix, const signed char *kind) {
  const rbamg_csr A = matrix.csr();
  const Graph<On> read = subgraph(
      matrix, KOKKOS_LAMBDA(int i, int *rivals) {
        return rbamg_rival_columns(rbamg_row_of(&A, i), i, A.rows, kind, rivals);
      });
  const Graph<On> readBy = transpose(read, A.rows);
  const auto priorities = uninitialized<On, uint64_t>(A.rows);
  const auto waits = uninitialized<On, uint32_t>(A.rows);
  const auto length = zeros<On, uint32_t>(1);
  const auto ready = uninitialized<On, int>(A.rows);
  Array<On, int> colours = uninitialized<On, int>(A.rows);
  const ColouringQueue<On> queue{waits.data(), length.data(), ready.data()};
  const rbamg_graph out = read.graph();
  const rbamg_graph in = readBy.graph();
  uint64_t *priority = priorities.data();
  int *colour = colours.data();
  On::forEach(
      "RBAMG start colours", A.rows, KOKKOS_LAMBDA(int i) {
        priority[i] = rbamg_colouring_priority(i);
        colour[i] = -1;
      });
  On::forEach(
      "RBAMG count superiors", A.rows, KOKKOS_LAMBDA(int i) {
        queue.waits[i] =
            0 - rbamg_count_superiors(&out, i, priority) - rbamg_count_superiors(&in, i, priority);
        if (queue.waits[i] == 0) {
          queue.append(i);
        }
      });
  for (int first = 0, end = 0; first < A.rows; first = end) {
    end = static_cast<int>(toHost<On>(queue.length, 1)[0]);
    On::forEach(
        "RBAMG colour", end - first, KOKKOS_LAMBDA(int k) {
          constexpr int ahead = 8; // the rows of a launch lie far apart
          const int i = queue.rows[first + k];
          if (first + k + 2 * ahead < end) {
            const int next = queue.rows[first + k + ahead];
            const int later = queue.rows[first + k + 2 * ahead];
            rbamg_prefetch_rivals(&out, next, later);
            rbamg_prefetch_rivals(&in, next, later);
            RBAMG_PREFETCH(colour + later, 0);
            RBAMG_PREFETCH(queue.waits + later, 0);
          }
          colour[i] = rbamg_free_colour(&out, &in, i, colour);
          queue.release(out, i);
          queue.release(in, i);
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
