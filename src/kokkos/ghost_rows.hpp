// The columns of a prolongator under construction, and the copying of its rows to their ghosts.
#ifndef RBAMG_KOKKOS_GHOST_ROWS_HPP
#define RBAMG_KOKKOS_GHOST_ROWS_HPP

#include "kokkos/halo.hpp"
#include "kokkos/sparse.hpp"

#include <map>

namespace RBAMG::portable {

// The rank's own coarse points, then those of other ranks. The ids of the latter stay on the host,
// where Tpetra builds its maps.
struct CoarseColumns {
  int64_t first = 0;
  int owned = 0;
  std::vector<int64_t> ghostIds;

  // The column of each id, or -1 for a negative one. New ghosts are added in rising order.
  std::vector<int> include(const std::vector<int64_t> &ids) {
    const auto isGhost = [&](int64_t id) { return id >= 0 && (id < first || id >= first + owned); };
    std::map<int64_t, int> columnOf;
    for (const int64_t id : ids) {
      if (isGhost(id)) {
        columnOf[id] = -1;
      }
    }
    for (size_t g = 0; g < ghostIds.size(); g++) {
      columnOf[ghostIds[g]] = owned + static_cast<int>(g);
    }
    for (auto &[id, column] : columnOf) {
      if (column < 0) {
        column = owned + static_cast<int>(ghostIds.size());
        ghostIds.push_back(id);
      }
    }
    std::vector<int> columns;
    columns.reserve(ids.size());
    for (const int64_t id : ids) {
      columns.push_back(isGhost(id) ? columnOf[id] : id < 0 ? -1 : static_cast<int>(id - first));
    }
    return columns;
  }
};

template <class On>
Array<On, int> includeColumns(CoarseColumns &columns, const Array<On, int64_t> &ids) {
  const std::vector<int> found = columns.include(toHost<On>(ids.data(), ids.size()));
  return toDevice<On>(found.data(), found.size());
}

// Collective. The rows of P at the halo's ghosts. They are short, and travel one entry at a time.
template <class On>
Matrix<On> ghostRows(const Matrix<On> &P, const Halo<On> &halo, CoarseColumns &columns) {
  if (!halo.shared) {
    return {};
  }
  const rbamg_csr own = P.csr();
  const auto lengths = uninitialized<On, int>(halo.ghosts());
  int *length = lengths.data();
  exchange(
      halo, KOKKOS_LAMBDA(int i) { return rbamg_row_of(&own, i).length; },
      KOKKOS_LAMBDA(int g, double value) { length[g] = static_cast<int>(value); });
  const auto lengthOf = KOKKOS_LAMBDA(int g) {
    return length[g];
  };
  const double longest = halo.largest(On::largest("RBAMG longest", halo.ghosts(), lengthOf));
  Matrix<On> result = matrixWithRoom<On>(halo.ghosts(), lengthOf);

  const auto ids = uninitialized<On, int64_t>(result.column.size());
  const auto ghostIds = toDevice<On>(columns.ghostIds.data(), columns.ghostIds.size());
  const rbamg_csr out = result.csr();
  const int64_t *ghostId = ghostIds.data();
  const int64_t first = columns.first;
  const int owned = columns.owned;
  int64_t *id = ids.data();
  for (int k = 0; k < longest; k++) {
    exchange(
        halo,
        KOKKOS_LAMBDA(int i) {
          const rbamg_row row = rbamg_row_of(&own, i);
          const int c = k < row.length ? row.column[k] : -1;
          return static_cast<double>(c < owned ? first + c : ghostId[c - owned]);
        },
        KOKKOS_LAMBDA(int g, double value) {
          if (k < length[g]) {
            id[out.start[g] + k] = static_cast<int64_t>(value);
          }
        });
    exchange(
        halo,
        KOKKOS_LAMBDA(int i) {
          const rbamg_row row = rbamg_row_of(&own, i);
          return k < row.length ? row.value[k] : 0;
        },
        KOKKOS_LAMBDA(int g, double value) {
          if (k < length[g]) {
            out.value[out.start[g] + k] = value;
          }
        });
  }
  result.column = includeColumns<On>(columns, ids);
  return result;
}

} // namespace RBAMG::portable
#endif
