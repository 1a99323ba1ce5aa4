// Hides a renumbering and padding from the exports. They number the finest level as the caller did,
// and each coarser one by the order of its points on the level above.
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
        const int row = assembly.positions ? assembly.positions[i] : i;
        inner_.push_back(padding ? padding->padded.first + padding->places[row] : first_ + row);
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
      flags.resize(order.size());
      std::transform(order.begin(), order.end(), flags.begin(), [&](auto i) { return inner[i]; });
    });
  }

  // The rows are of this level.
  void translateRows(ExportedRows &matrix, const ExportedNumbering &ofColumns) const {
    const Ids order = exportedOrder(matrix.rowIds.size());
    const std::int64_t first = sumOverLowerRanks(order.size());
    const Ids columns = ofColumns.translated(matrix.columns);
    collectively(comm_, [&] {
      ExportedRows moved{Ids(order.size()), {0}, {}, {}};
      std::iota(moved.rowIds.begin(), moved.rowIds.end(), first);
      std::vector<std::pair<std::int64_t, double>> row;
      for (const std::int64_t i : order) {
        row.clear();
        for (std::int64_t k = matrix.offsets[i]; k < matrix.offsets[i + 1]; k++) {
          if (columns[k] >= 0) {
            row.emplace_back(columns[k], matrix.values[k]);
          }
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
  std::int64_t sumOverLowerRanks(std::size_t count) const {
    const auto mine = static_cast<long long>(count);
    long long sum = 0;
    Teuchos::scan(comm_, Teuchos::REDUCE_SUM, mine, Teuchos::outArg(sum));
    return sum - mine;
  }

  // An added row has no exported id, and gets -1.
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
    const std::int64_t firstInner = sumOverLowerRanks(rows);
    Ids order;
    collectively(comm_, [&] { order.resize(rows); });
    std::iota(order.begin(), order.end(), firstInner);
    const Ids exported = translated(order);
    order.resize(rows - std::count(exported.begin(), exported.end(), -1));
    const std::int64_t first = sumOverLowerRanks(order.size());
    for (std::size_t i = 0; i < rows; i++) {
      if (exported[i] >= 0) {
        order[exported[i] - first] = static_cast<std::int64_t>(i);
      }
    }
    return order;
  }

  void descend(const std::vector<signed char> &isCoarse) {
    const Ids order = exportedOrder(isCoarse.size());
    const std::int64_t firstInner =
        sumOverLowerRanks(std::count(isCoarse.begin(), isCoarse.end(), 1));
    collectively(comm_, [&] {
      Ids coarseId(isCoarse.size());
      std::exclusive_scan(isCoarse.begin(), isCoarse.end(), coarseId.begin(), firstInner);
      inner_.clear();
      for (const std::int64_t i : order) {
        if (isCoarse[i] != 0) {
          inner_.push_back(coarseId[i]);
        }
      }
    });
    first_ = sumOverLowerRanks(inner_.size());
  }

  const Comm &comm_;
  std::int64_t first_;
  Ids inner_; // the hierarchy's ids of the rows that are exported as first_, first_ + 1, ...
};

} // namespace RBAMG
#endif
