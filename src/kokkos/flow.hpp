// The prolongator P = [I; W], from tentative weights and steps of the flow.
#ifndef RBAMG_KOKKOS_FLOW_HPP
#define RBAMG_KOKKOS_FLOW_HPP

#include "kernels/neighbourhood.h"
#include "kokkos/ghost_rows.hpp"
#include "kokkos/propagator.hpp"

#include <algorithm>

namespace RBAMG::portable {

template <class On>
struct Prolongator {
  Matrix<On> P; // with sorted rows
  CoarseColumns columns;
};

// Collective. The column of each own point and ghost, or -1 if it is fine.
template <class On>
Array<On, int> numberCoarsePoints(const Halo<On> &halo, const signed char *kind,
                                  CoarseColumns &columns) {
  const int rows = halo.owned;
  Array<On, int> indices = zeros<On, int>(halo.size() + size_t{1});
  int *index = indices.data();
  On::forEach(
      "RBAMG count coarse", rows, KOKKOS_LAMBDA(int i) { index[i] = kind[i] == RBAMG_COARSE; });
  columns.owned = countsToStarts<On>(rows, index);
  const int64_t first = columns.first = halo.sumOverLowerRanks(columns.owned);
  On::forEach(
      "RBAMG mark fine", rows,
      KOKKOS_LAMBDA(int i) { index[i] = kind[i] == RBAMG_COARSE ? index[i] : -1; });
  const auto ids = uninitialized<On, int64_t>(halo.ghosts());
  int64_t *id = ids.data();
  exchange(
      halo,
      KOKKOS_LAMBDA(int i) { return static_cast<double>(index[i] < 0 ? -1 : first + index[i]); },
      KOKKOS_LAMBDA(int g, double value) { id[g] = static_cast<int64_t>(value); });
  Kokkos::deep_copy(Array<On, int>(index + rows, halo.ghosts()), includeColumns<On>(columns, ids));
  return indices;
}

// Collective. [I; 0], whose transpose is the dual of any P = [I; W].
template <class On>
Prolongator<On> injection(const Halo<On> &halo, const signed char *kind) {
  Prolongator<On> result;
  const auto indices = numberCoarsePoints(halo, kind, result.columns);
  const int *index = indices.data();
  result.P = matrixWithRoom<On>(
      halo.owned, KOKKOS_LAMBDA(int i) { return index[i] >= 0 ? 1 : 0; });
  const rbamg_csr out = result.P.csr();
  On::forEach(
      "RBAMG injection", out.rows, KOKKOS_LAMBDA(int i) {
        if (index[i] >= 0) {
          out.column[out.start[i]] = index[i];
          out.value[out.start[i]] = 1;
        }
      });
  return result;
}

// Also notes the facts of the own rows.
template <class On>
Matrix<On> tentativeRows(const rbamg_flow_inputs &in) {
  const Matrix<On> roomy = matrixWithRoom<On>(
      in.A.rows,
      KOKKOS_LAMBDA(int i) { return in.coarse_index[i] >= 0 ? 1 : rbamg_row_of(&in.A, i).length; });
  const auto lengths = uninitialized<On, int>(in.A.rows);
  const rbamg_csr out = roomy.csr();
  int *length = lengths.data();
  On::forEach(
      "RBAMG tentative weights", in.A.rows, KOKKOS_LAMBDA(int i) {
        int *column = out.column + out.start[i];
        double *weight = out.value + out.start[i];
        if (in.coarse_index[i] >= 0) {
          *column = in.coarse_index[i];
          *weight = 1;
          length[i] = 1;
          in.facts.negligible[i] = -1;
          return;
        }
        length[i] = rbamg_tentative_row(rbamg_row_of(&in.A, i), i, in.inverse_diagonal[i],
                                        in.guarded, in.stretch_mark, nullptr, in.coarse_index,
                                        in.truncation, in.facts, column, weight);
        if (in.facts.negligible[i] < 0) {
          rbamg_sort_row(length[i], column, weight);
        }
      });
  return compact<On>(out, length);
}

// Rows run in batches that share one work area, so that its size does not grow with the level.
template <class On>
Matrix<On> flowStep(const rbamg_flow_inputs &in) {
  const int rows = in.A.rows;
  const auto offsets = zeros<On, size_t>(rows + size_t{1});
  const auto lengths = uninitialized<On, int>(rows);
  size_t *offset = offsets.data();
  int *length = lengths.data(); // until a row has flowed, its slots
  const Matrix<On> roomy = matrixWithRoom<On>(
      rows, KOKKOS_LAMBDA(int i) {
        if (in.facts.negligible[i] < 0) {
          return rbamg_row_of(&in.before.own, i).length;
        }
        const int slots = length[i] = rbamg_neighbourhood_slots(&in, i);
        offset[i] = rbamg_neighbourhood_bytes(rbamg_row_of(&in.A, i).length, slots);
        return slots < in.truncation.most_entries ? slots : in.truncation.most_entries;
      });
  On::scan(rows + 1, offset);
  const rbamg_csr out = roomy.csr();
  const int batch = std::clamp(256 * typename On::Space().concurrency(), 1 << 10, 1 << 17);
  Array<On, char> area;
  for (int first = 0, count = 0; first < rows; first += count) {
    count = std::min(batch, rows - first);
    const size_t bytes =
        toHost<On>(offset + first + count, 1)[0] - toHost<On>(offset + first, 1)[0];
    if (bytes > area.size()) {
      area = uninitialized<On, char>(bytes + bytes / 4);
    }
    char *work = area.data();
    On::forEach(
        "RBAMG flow", count, KOKKOS_LAMBDA(int k) {
          const int i = first + k;
          const rbamg_row row = in.facts.negligible[i] < 0
                                    ? rbamg_row_of(&in.before.own, i)
                                    : rbamg_flow_in_neighbourhood(
                                          &in, i, length[i], work + (offset[i] - offset[first]));
          storeRow(out, i, row);
          length[i] = row.length;
        });
  }
  return compact<On>(out, length);
}

// Collective. Only the kinds of the own rows are read, so T may be the dual of the propagator that
// was split.
template <class On>
Prolongator<On> flow(const Propagator<On> &T, const signed char *kind, int steps,
                     rbamg_truncation truncation) {
  const Halo<On> &halo = *T.halo;
  Prolongator<On> result;
  const auto index = numberCoarsePoints(halo, kind, result.columns);
  const auto target = zeros<On, double>(halo.size());
  const auto reach = zeros<On, double>(halo.size());
  const auto negligible = uninitialized<On, double>(halo.owned);
  rbamg_flow_inputs in{};
  in.A = T.A.csr();
  in.inverse_diagonal = T.inverseDiagonal.data();
  in.coarse_index = index.data();
  in.facts = {target.data(), reach.data(), negligible.data()};
  in.truncation = truncation;
  in.guarded = T.guarded;
  in.stretch_mark = T.stretchMark;
  result.P = tentativeRows<On>(in);
  update(halo, target.data());
  update(halo, reach.data());
  for (int step = 0; step < std::max(steps, 1); step++) {
    const Matrix<On> ghosts = ghostRows(result.P, halo, result.columns);
    in.before = {result.P.csr(), ghosts.csr()};
    in.mass = steps == 0 ? nullptr : step == 0 ? target.data() : reach.data();
    result.P = flowStep<On>(in);
  }
  return result;
}

} // namespace RBAMG::portable
#endif
