// Passes matrices between Tpetra and the Kokkos launches, on the device.
#ifndef RBAMG_MUELU_PORTABLE_MATRICES_HPP
#define RBAMG_MUELU_PORTABLE_MATRICES_HPP

#include "kokkos/flow.hpp"
#include "muelu/portable/import_halo.hpp"

#include <numeric>

namespace RBAMG::portable {

template <class On, class View>
Array<On, typename View::value_type> borrow(const View &view) {
  return Array<On, typename View::value_type>(view.data(), view.size());
}

// Tpetra's own arrays. They are only borrowed, because Tpetra refuses host access to a matrix for
// as long as anyone holds a view of it in device memory.
template <class N>
Matrix<OnNode<N>> localPart(const CrsOn<N> &matrix) {
  using On = OnNode<N>;
  const auto local = matrix.getLocalMatrixDevice();
  const int rows = static_cast<int>(compat::localRows(matrix));
  if (rows == 0) {
    return {0, zeros<On, size_t>(1), {}, {}};
  }
  return {rows, borrow<On>(local.graph.row_map), borrow<On>(local.graph.entries),
          borrow<On>(local.values)};
}

template <class N>
typename CrsOn<N>::local_matrix_device_type localMatrixOf(const Matrix<OnNode<N>> &matrix,
                                                          const MapOn<N> &columns) {
  using Local = typename CrsOn<N>::local_matrix_device_type;
  return Local("RBAMG", static_cast<LO>(compat::localSize(columns)), matrix.value,
               typename Local::staticcrsgraph_type(matrix.column, matrix.start));
}

// Collective. The launches number the rank's own columns first, then the ghosts by rising id.
// Where Tpetra does too, its arrays are used in place.
template <class N>
WithHalo<OnNode<N>> withHalo(const RCP<const CrsOn<N>> &matrix) {
  using On = OnNode<N>;
  const auto domain = matrix->getDomainMap();
  const auto columns = matrix->getColMap();
  const auto importer = matrix->getCrsGraph()->getImporter();
  const int owned = static_cast<int>(compat::localSize(*domain));
  Matrix<On> local = localPart(*matrix);
  local.lender = std::make_shared<RCP<const CrsOn<N>>>(matrix);
  std::vector<GO> ghostIds;
  if (!importer.is_null()) {
    const auto remote = importer->getRemoteLIDs();
    std::vector<int> ghosts(remote.begin(), remote.end());
    std::sort(ghosts.begin(), ghosts.end(), [&](int a, int b) {
      return columns->getGlobalElement(a) < columns->getGlobalElement(b);
    });
    ghostIds.reserve(ghosts.size());
    for (const int column : ghosts) {
      ghostIds.push_back(columns->getGlobalElement(column));
    }
    if (static_cast<int>(importer->getNumSameIDs()) < owned ||
        !std::is_sorted(ghosts.begin(), ghosts.end())) {
      std::vector<int> index(compat::localSize(*columns));
      for (int j = 0; j < static_cast<int>(index.size()); j++) {
        index[j] = domain->getLocalElement(columns->getGlobalElement(j));
      }
      for (size_t g = 0; g < ghosts.size(); g++) {
        index[ghosts[g]] = owned + static_cast<int>(g);
      }
      local = renumber(local, toDevice<On>(index.data(), index.size()).data());
    }
  }
  if (domain->getComm()->getSize() == 1) {
    return {local, std::make_shared<Halo<On>>(owned)};
  }
  return {local, std::make_shared<ImportHalo<N>>(domain, ghostIds)};
}

// Collective. The columns that withHalo numbered, for a matrix with this domain.
template <class N>
RCP<const MapOn<N>> columnsOf(const Halo<OnNode<N>> &halo, const RCP<const MapOn<N>> &domain) {
  const auto *imported = dynamic_cast<const ImportHalo<N> *>(&halo);
  if (!imported) {
    return domain;
  }
  const MapOn<N> &ghosts = *imported->importer.getTargetMap();
  std::vector<GO> ids(halo.size());
  for (int j = 0; j < halo.size(); j++) {
    ids[j] = j < halo.owned ? domain->getGlobalElement(j) : ghosts.getGlobalElement(j - halo.owned);
  }
  return mapOfIds(ids, *domain);
}

// Collective. The domain map spreads the coarse ids, which count from 0, in any way.
template <class N>
RCP<CrsOn<N>> matrixOf(const Prolongator<OnNode<N>> &flowed, const RCP<const MapOn<N>> &rows,
                       const RCP<const MapOn<N>> &domain) {
  using On = OnNode<N>;
  Matrix<On> P = flowed.P;
  RCP<const MapOn<N>> columns = domain;
  if (domain->getComm()->getSize() > 1) {
    // Tpetra's products expect its own layout: the domain's ids, then the others in rising order.
    CoarseColumns wanted{
        domain->getMinGlobalIndex(), static_cast<int>(compat::localSize(*domain)), {}};
    wanted.first = wanted.owned > 0 ? wanted.first : 0;
    std::vector<int64_t> ids(flowed.columns.owned);
    std::iota(ids.begin(), ids.end(), flowed.columns.first);
    ids.insert(ids.end(), flowed.columns.ghostIds.begin(), flowed.columns.ghostIds.end());
    const std::vector<int> index = wanted.include(ids);
    P = renumber(P, toDevice<On>(index.data(), index.size()).data());
    std::vector<GO> columnIds(wanted.owned);
    std::iota(columnIds.begin(), columnIds.end(), static_cast<GO>(wanted.first));
    columnIds.insert(columnIds.end(), wanted.ghostIds.begin(), wanted.ghostIds.end());
    columns = mapOfIds(columnIds, *domain);
  }
  return Teuchos::rcp(new CrsOn<N>(localMatrixOf(P, *columns), rows, columns, domain, rows));
}

} // namespace RBAMG::portable
#endif
