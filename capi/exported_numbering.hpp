// Hides a renumbering from the exports. They number the finest level as the caller did, and each
// coarser one by the order of its points on the level above.
#ifndef RBAMG_CAPI_EXPORTED_NUMBERING_HPP
#define RBAMG_CAPI_EXPORTED_NUMBERING_HPP

#include "muelu/errors.hpp"
#include "numbering.h"
#include "solver.hpp"

#include <Teuchos_DefaultMpiComm.hpp>

#include <algorithm>
#include <climits>
#include <numeric>

namespace RBAMG {

// Of one level. All its functions are collective. A row's two ids belong to the same rank.
class ExportedNumbering {
public:
  using Ids = std::vector<std::int64_t>;

  ExportedNumbering(const Comm &comm, const rbamg_assembly &assembly, const rbamg_padding *padding,
                    const Multigrid &multigrid, int level)
      : comm_(comm), first_(assembly.first_row) {
    collectively(comm_, [&] {
      for (int i = 0; i < assembly.rows; i++) {
        inner_.push_back(first_ + (assembly.positions ? assembly.positions[i] : i));
      }
      if (padding && level > 0) {
        pad(*padding);
      }
    });
    for (int above = 0; above < level; above++) {
      std::vector<signed char> isCoarse;
      collectively(comm_, [&] { isCoarse = multigrid.splittingOf(above); });
      descend(isCoarse);
    }
  }

  void translateFlags(std::vector<signed char> &flags) const {
    const Ids order = exportedOrder(flags.size());
    collectively(comm_, [&] {
      const std::vector<signed char> inner = flags;
      std::transform(order.begin(), order.end(), flags.begin(), [&](auto i) { return inner[i]; });
    });
  }

  // The rows are of this level.
  void translateRows(ExportedRows &matrix, const ExportedNumbering &ofColumns) const {
    const Ids order = exportedOrder(matrix.rowIds.size());
    const Ids columns = ofColumns.translated(matrix.columns);
    collectively(comm_, [&] {
      ExportedRows moved{matrix.rowIds, {0}, {}, {}};
      std::vector<std::pair<std::int64_t, double>> row;
      for (const std::int64_t i : order) {
        row.clear();
        for (std::int64_t k = matrix.offsets[i]; k < matrix.offsets[i + 1]; k++) {
          row.emplace_back(columns[k], matrix.values[k]);
        }
        std::sort(row.begin(), row.end());
        for (const auto &[column, value] : row) {
          moved.columns.push_back(column);
          moved.values.push_back(value);
        }
        moved.offsets.push_back(static_cast<std::int64_t>(moved.columns.size()));
      }
      matrix = std::move(moved);
    });
  }

private:
  // Coarse levels keep their added rows, which come after each rank's others.
  void pad(const rbamg_padding &padding) {
    for (std::int64_t &id : inner_) {
      id = padding.padded.first + padding.places[id - first_];
    }
    first_ = padding.padded.first;
    for (int i = 0; i < padding.padded.owned; i++) {
      if (padding.origins[i] == RBAMG_ADDED_ROW) {
        inner_.push_back(first_ + i);
      }
    }
  }

  std::int64_t sumOverLowerRanks(std::size_t count) const {
    const auto mine = static_cast<long long>(count);
    long long sum = 0;
    Teuchos::scan(comm_, Teuchos::REDUCE_SUM, mine, Teuchos::outArg(sum));
    return sum - mine;
  }

  Ids translated(const Ids &inner) const {
    Ids exported;
    collectively(comm_, [&] {
      if (inner.size() + inner_.size() > INT_MAX) {
        throw Error(Cause::Argument, "a rank's part of this operator is too large to export: use "
                                     "more ranks, or set \"rbamg: renumber\" to false");
      }
      exported.resize(inner.size());
    });
    check(rbamg_look_up_ghosts(Teuchos::getRawMpiComm(comm_), static_cast<int>(inner_.size()),
                               inner_.data(), first_, static_cast<int>(inner.size()), inner.data(),
                               exported.data()));
    return exported;
  }

  // The local indices of this rank's rows, in the order of their exported ids.
  Ids exportedOrder(std::size_t rows) const {
    const std::int64_t first = sumOverLowerRanks(rows);
    Ids order;
    collectively(comm_, [&] { order.resize(rows); });
    std::iota(order.begin(), order.end(), first);
    const Ids exported = translated(order);
    for (std::size_t i = 0; i < rows; i++) {
      order[exported[i] - first] = static_cast<std::int64_t>(i);
    }
    return order;
  }

  void descend(const std::vector<signed char> &isCoarse) {
    const Ids order = exportedOrder(isCoarse.size());
    first_ = sumOverLowerRanks(std::count(isCoarse.begin(), isCoarse.end(), 1));
    collectively(comm_, [&] {
      Ids coarseId(isCoarse.size());
      std::exclusive_scan(isCoarse.begin(), isCoarse.end(), coarseId.begin(), first_);
      inner_.clear();
      for (const std::int64_t i : order) {
        if (isCoarse[i] != 0) {
          inner_.push_back(coarseId[i]);
        }
      }
    });
  }

  const Comm &comm_;
  std::int64_t first_;
  Ids inner_; // the hierarchy's ids of the rows that are exported as first_, first_ + 1, ...
};

} // namespace RBAMG
#endif
