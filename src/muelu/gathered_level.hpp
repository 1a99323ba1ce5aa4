// A copy of a small level on one rank, and the way there and back for vectors.
#ifndef RBAMG_MUELU_GATHERED_LEVEL_HPP
#define RBAMG_MUELU_GATHERED_LEVEL_HPP

#include "muelu/compat.hpp"
#include "muelu/errors.hpp"
#include "muelu/types.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Xpetra_Matrix.hpp>

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <vector>

namespace RBAMG {

// Rows are in rank order. The root is the rank with the most rows, so that a level that is
// already on one rank is solved there without any message.
class GatheredLevel {
public:
  // Collective.
  explicit GatheredLevel(const XpetraMatrix &A)
      : comm_(A.getRowMap()->getComm()), raw_(Teuchos::getRawMpiComm(*comm_)),
        localRows_(static_cast<int>(compat::localRows(A))), rowShares_(sharesOf(localRows_)) {
    const std::vector<int> &counts = rowShares_.counts;
    root_ = static_cast<int>(std::max_element(counts.begin(), counts.end()) - counts.begin());
    spread_ = counts[root_] < rowShares_.total;
    gatherMatrix(A);
  }

  const Comm &comm() const { return *comm_; }
  int root() const { return root_; }
  bool isRoot() const { return comm_->getRank() == root_; }
  int rows() const { return rowShares_.total; }

  // Collective. solve(b, x) runs on the root, on whole vectors.
  template <class Solve>
  void onRoot(const double *b, double *x, Solve &&solve) const {
    if (!spread_) {
      if (isRoot()) {
        solve(b, x);
      }
      return;
    }
    const int *counts = rowShares_.counts.data();
    const int *starts = rowShares_.starts.data();
    MPI_Gatherv(b, localRows_, MPI_DOUBLE, wholeB_.data(), counts, starts, MPI_DOUBLE, root_, raw_);
    if (isRoot()) {
      solve(wholeB_.data(), wholeX_.data());
    }
    MPI_Scatterv(wholeX_.data(), counts, starts, MPI_DOUBLE, x, localRows_, MPI_DOUBLE, root_,
                 raw_);
  }

  // The matrix as CSR, on the root.
  std::vector<int> offsets, columns;
  std::vector<double> values;

private:
  struct Shares {
    std::vector<int> counts, starts;
    int total = 0;
  };

  Shares sharesOf(int count) const {
    Shares shares;
    shares.counts.resize(comm_->getSize());
    MPI_Allgather(&count, 1, MPI_INT, shares.counts.data(), 1, MPI_INT, raw_);
    for (const int share : shares.counts) {
      shares.starts.push_back(shares.total);
      shares.total += share;
    }
    return shares;
  }

  template <class T>
  std::vector<T> gather(const std::vector<T> &part, const Shares &shares, MPI_Datatype type) const {
    std::vector<T> whole;
    collectively(*comm_, [&] { whole.resize(isRoot() ? shares.total : 0); });
    MPI_Gatherv(part.data(), static_cast<int>(part.size()), type, whole.data(),
                shares.counts.data(), shares.starts.data(), type, root_, raw_);
    return whole;
  }

  void gatherMatrix(const XpetraMatrix &A) {
    std::vector<std::int64_t> rowIds, columnIds;
    std::vector<int> lengths;
    const auto rowMap = A.getRowMap();
    const auto columnMap = A.getColMap();
    collectively(*comm_, [&] {
      for (LO i = 0; i < localRows_; i++) {
        Teuchos::ArrayView<const LO> indices;
        Teuchos::ArrayView<const Scalar> entries;
        A.getLocalRowView(i, indices, entries);
        rowIds.push_back(rowMap->getGlobalElement(i));
        lengths.push_back(static_cast<int>(indices.size()));
        values.insert(values.end(), entries.begin(), entries.end());
        for (const LO column : indices) {
          columnIds.push_back(columnMap->getGlobalElement(column));
        }
      }
    });
    const Shares entryShares = sharesOf(static_cast<int>(values.size()));
    rowIds = gather(rowIds, rowShares_, MPI_INT64_T);
    lengths = gather(lengths, rowShares_, MPI_INT);
    columnIds = gather(columnIds, entryShares, MPI_INT64_T);
    values = gather(values, entryShares, MPI_DOUBLE);
    collectively(*comm_, [&] {
      std::unordered_map<std::int64_t, int> positions;
      for (const std::int64_t id : rowIds) {
        positions.emplace(id, static_cast<int>(positions.size()));
      }
      for (const std::int64_t id : columnIds) {
        columns.push_back(positions.at(id));
      }
      offsets.assign(lengths.size() + 1, 0);
      std::partial_sum(lengths.begin(), lengths.end(), offsets.begin() + 1);
      wholeB_.resize(spread_ ? rowIds.size() : 0);
      wholeX_.resize(wholeB_.size());
    });
  }

  RCP<const Comm> comm_;
  MPI_Comm raw_;
  int localRows_;
  Shares rowShares_;
  int root_ = 0;
  bool spread_ = false;
  mutable std::vector<double> wholeB_, wholeX_;
};

} // namespace RBAMG
#endif
