#include "muelu/found_nodes.hpp"

#include "core/node_search.h"
#include "muelu/factories/matrix_bridge.hpp"
#include "muelu/parameters.hpp"
#include "muelu/portable/factories.hpp"
#include "muelu/stock_list.hpp"

#include <Tpetra_CrsMatrix.hpp>

namespace RBAMG {
namespace {

bool readEntry(const void *matrix, int64_t row, int64_t k, rbamg_global_entry *entry) {
  const auto *A = static_cast<const rbamg_sparse *>(matrix);
  const rbamg_row entries = rbamg_row_of(&A->local, static_cast<int>(row));
  if (k < entries.length) {
    *entry = {rbamg_halo_id(&A->columns, entries.column[k]), entries.value[k]};
  }
  return k < entries.length;
}

int nodeSizeIn(const rbamg_sparse &A) {
  const rbamg_row_reader rows{&A, A.columns.layout.first, A.local.rows, readEntry};
  return rbamg_node_size_in(&rows, A.columns.network);
}

} // namespace

bool leavesRowsToRbamg(const ParameterList &list) {
  const bool hasCoordinates =
      list.isSublist("user data") && list.sublist("user data").isParameter("Coordinates");
  return !hasCoordinates && !isHierarchyFormat(list) && hasOnlyRbamgLevels(list) &&
         usesRbamgSmoother(list, 0) && !portable::isChosen(list) &&
         optionValue<std::string>(list, "rbamg: splitting") == "greedy";
}

std::string findNodes(const RCP<TpetraMatrix> &A, ParameterList &list) {
  const char *const name = "number of equations";
  if (list.isParameter(name) || list.isSublist("Matrix") || !leavesRowsToRbamg(list) ||
      A->getGlobalNumRows() <= static_cast<size_t>(optionValue<int>(list, "coarse: max size"))) {
    return "";
  }
  const int size = nodeSizeIn(*MatrixView(asXpetra(A)).get());
  list.set(name, size);
  return size == 1 ? ""
                   : "the rows form nodes of " + std::to_string(size) +
                         ", and are solved as a system; \"" + name + "\" overrides that";
}

} // namespace RBAMG
