// Sparse matrices and graphs in device memory, built by count, scan and fill.
#ifndef RBAMG_KOKKOS_SPARSE_HPP
#define RBAMG_KOKKOS_SPARSE_HPP

#include "kernels/splitting.h"
#include "kokkos/launch.hpp"

#include <memory>

namespace RBAMG::portable {

template <class On>
struct Matrix {
  int rows = 0;
  Array<On, const size_t> start;
  Array<On, int> column;
  Array<On, double> value;
  std::shared_ptr<const void> lender = nullptr; // keeps alive any array that is only borrowed

  rbamg_csr csr() const {
    return {rows, const_cast<size_t *>(start.data()), column.data(), value.data()};
  }
};

template <class On>
struct Graph {
  int rows = 0;
  Array<On, uint32_t> start;
  Array<On, int> column;

  rbamg_graph graph() const { return {rows, start.data(), column.data()}; }
};

// A matrix whose row i has room for length(i) entries, which are not set.
template <class On, class Length>
Matrix<On> matrixWithRoom(int rows, const Length &length) {
  const auto starts = zeros<On, size_t>(rows + size_t{1});
  size_t *start = starts.data();
  On::forEach(
      "RBAMG count", rows, KOKKOS_LAMBDA(int i) { start[i] = length(i); });
  const size_t entries = countsToStarts<On>(rows, start);
  return {rows, starts, uninitialized<On, int>(entries), uninitialized<On, double>(entries)};
}

KOKKOS_INLINE_FUNCTION void storeRow(const rbamg_csr &matrix, int i, rbamg_row row) {
  for (int k = 0; k < row.length; k++) {
    matrix.column[matrix.start[i] + k] = row.column[k];
    matrix.value[matrix.start[i] + k] = row.value[k];
  }
}

// The first length[i] entries of each row.
template <class On>
Matrix<On> compact(const rbamg_csr &roomy, const int *length) {
  Matrix<On> result = matrixWithRoom<On>(
      roomy.rows, KOKKOS_LAMBDA(int i) { return length[i]; });
  const rbamg_csr out = result.csr();
  On::forEach(
      "RBAMG compact", roomy.rows, KOKKOS_LAMBDA(int i) {
        rbamg_row row = rbamg_row_of(&roomy, i);
        row.length = length[i];
        storeRow(out, i, row);
      });
  return result;
}

// Point order[k] becomes point k, and `place` is the inverse. Ghosts keep their columns.
template <class On>
Matrix<On> reorder(const rbamg_csr &matrix, const int *order, const int *place) {
  Matrix<On> result = matrixWithRoom<On>(
      matrix.rows, KOKKOS_LAMBDA(int k) { return rbamg_row_of(&matrix, order[k]).length; });
  const rbamg_csr out = result.csr();
  On::forEach(
      "RBAMG reorder", matrix.rows, KOKKOS_LAMBDA(int i) {
        const rbamg_row row = rbamg_row_of(&matrix, i);
        const size_t first = out.start[place[i]];
        for (int k = 0; k < row.length; k++) {
          const int j = row.column[k];
          out.column[first + k] = j < matrix.rows ? place[j] : j;
          out.value[first + k] = row.value[k];
        }
      });
  return result;
}

template <class On>
void sortRows(const rbamg_csr &matrix) {
  On::forEach(
      "RBAMG sort rows", matrix.rows, KOKKOS_LAMBDA(int i) {
        rbamg_sort_row(rbamg_row_of(&matrix, i).length, matrix.column + matrix.start[i],
                       matrix.value + matrix.start[i]);
      });
}

// A copy with column j called index[j], and sorted rows.
template <class On>
Matrix<On> renumber(const Matrix<On> &matrix, const int *index) {
  Matrix<On> result{matrix.rows, matrix.start, uninitialized<On, int>(matrix.column.size()),
                    uninitialized<On, double>(matrix.value.size()), matrix.lender};
  const rbamg_csr in = matrix.csr();
  const rbamg_csr out = result.csr();
  On::forEach(
      "RBAMG renumber", in.rows, KOKKOS_LAMBDA(int i) {
        for (size_t k = in.start[i]; k < in.start[i + 1]; k++) {
          out.column[k] = index[in.column[k]];
          out.value[k] = in.value[k];
        }
      });
  sortRows<On>(out);
  return result;
}

// The graph of the columns that select(i, list) lists and counts, with room for row i of A.
template <class On, class Select>
Graph<On> subgraph(const Matrix<On> &A, const Select &select) {
  const auto lists = uninitialized<On, int>(A.column.size());
  Graph<On> result{A.rows, zeros<On, uint32_t>(A.rows + size_t{1}), {}};
  const size_t *first = A.start.data();
  int *list = lists.data();
  uint32_t *start = result.start.data();
  On::forEach(
      "RBAMG select", A.rows, KOKKOS_LAMBDA(int i) { start[i] = select(i, list + first[i]); });
  result.column = uninitialized<On, int>(countsToStarts<On>(A.rows, start));
  int *column = result.column.data();
  On::forEach(
      "RBAMG subgraph", A.rows, KOKKOS_LAMBDA(int i) {
        for (uint32_t k = start[i]; k < start[i + 1]; k++) {
          column[k] = list[first[i] + (k - start[i])];
        }
      });
  return result;
}

// The order within a row is that in which the threads arrive: use the rows as sets only.
template <class On>
Graph<On> transpose(const Graph<On> &graph, int columns) {
  Graph<On> result{columns, zeros<On, uint32_t>(columns + size_t{1}),
                   uninitialized<On, int>(graph.column.size())};
  const auto places = uninitialized<On, uint32_t>(graph.column.size());
  const rbamg_graph in = graph.graph();
  const rbamg_graph out = result.graph();
  uint32_t *place = places.data();
  On::forEach(
      "RBAMG count columns", in.rows, KOKKOS_LAMBDA(int i) {
        for (uint32_t k = in.start[i]; k < in.start[i + 1]; k++) {
          place[k] = On::increment(out.start + in.column[k]);
        }
      });
  On::scan(columns + 1, out.start);
  On::forEach(
      "RBAMG transpose", in.rows, KOKKOS_LAMBDA(int i) {
        for (uint32_t k = in.start[i]; k < in.start[i + 1]; k++) {
          out.column[out.start[in.column[k]] + place[k]] = i;
        }
      });
  return result;
}

} // namespace RBAMG::portable
#endif
