#include "muelu/arrangement/found_nodes.hpp"

#include "core/mode_search.h"
#include "core/vertex_search.h"
#include "muelu/errors.hpp"
#include "muelu/factories/matrix_bridge.hpp"
#include "muelu/parameters.hpp"
#include "muelu/portable/factories.hpp"
#include "muelu/stock_list.hpp"
#include "muelu/user_data.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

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

const char *const equationsKey = "number of equations";

template <class Search>
auto searchRows(const RCP<TpetraMatrix> &matrix, const Search &search) {
  const MatrixView view(asXpetra(matrix));
  const rbamg_sparse *A = view.get();
  const rbamg_layout &layout = A->columns.layout;
  const rbamg_row_reader rows{A, layout.first, A->local.rows, layout.bounds, readEntry};
  return search(&rows, A->columns.network);
}

std::string noteOnFind(const std::string &what, int size) {
  return size == 1 ? ""
                   : "the rows form " + what + ", and are solved as a system; \"" + equationsKey +
                         "\" overrides that";
}

} // namespace

bool hasDefaultLevels(const ParameterList &list) {
  return !isHierarchyFormat(list) && hasOnlyRbamgLevels(list) && usesRbamgSmoother(list, 0) &&
         !portable::isChosen(list) && !hasPatchesAlone(list) &&
         optionValue<std::string>(list, "rbamg: splitting") == "greedy";
}

bool followsTheConstrainedFlow(const ParameterList &list) {
  return optionValue<std::string>(list, "rbamg: flow") == "constrained" &&
         optionValue<std::string>(list, "rbamg: scheme") == "standard";
}

bool leavesRowsToRbamg(const ParameterList &list) {
  return !hasUserData(list, "Coordinates") && hasDefaultLevels(list);
}

bool getsCoarseLevels(const TpetraMatrix &A, const ParameterList &list) {
  return A.getGlobalNumRows() > static_cast<size_t>(optionValue<int>(list, "coarse: max size"));
}

bool leavesNodesOpen(const TpetraMatrix &A, const ParameterList &list) {
  return !list.isParameter(equationsKey) && !list.isSublist("Matrix") && leavesRowsToRbamg(list) &&
         getsCoarseLevels(A, list);
}

std::string findNodes(const RCP<TpetraMatrix> &A, ParameterList &list) {
  const int size = searchRows(A, rbamg_node_size_in);
  list.set(equationsKey, size);
  return noteOnFind("nodes of " + std::to_string(size), size);
}

rbamg_elements findModalElements(const RCP<TpetraMatrix> &A, int given) {
  return searchRows(A, [&](const rbamg_row_reader *rows, const rbamg_network *network) {
    return rbamg_find_modal_elements(rows, network, given);
  });
}

int findFields(const RCP<TpetraMatrix> &A) {
  return searchRows(A, rbamg_field_count_in);
}

std::string takeFields(int count, ParameterList &list) {
  list.set(equationsKey, count);
  return noteOnFind(std::to_string(count) + " fields, one after another", count);
}

std::string takePartialNodes(int size, ParameterList &list) {
  list.set(equationsKey, size);
  return noteOnFind("nodes with up to " + std::to_string(size) + " unknowns", size);
}

Splitting findVertices(const MatrixView &A, rbamg_row_order nodes, const int *positions) {
  Pool pool(A.matrix()->getRowMap()->getComm());
  signed char *flags = nullptr;
  pool.check(rbamg_find_vertices(pool.get(), A.get(), nodes, positions, &flags));
  Splitting found;
  if (flags) {
    collectively(*pool.comm(), [&] {
      found = CoarsePoints{{flags, flags + A.get()->local.rows}, true};
    });
  }
  return found;
}

RCP<TpetraVectors> translationsOf(const TpetraMatrix &A, int vectors,
                                  const std::function<int(int row)> &fieldOf) {
  RCP<TpetraVectors> translations;
  collectively(*A.getComm(), [&] {
    translations = Teuchos::rcp(new TpetraVectors(A.getRowMap(), vectors));
    for (int field = 0; field < vectors; field++) {
      const auto values = translations->getDataNonConst(field);
      for (int i = 0; i < values.size(); i++) {
        values[i] = fieldOf(i) == field ? 1 : 0;
      }
    }
  });
  return translations;
}

std::string takeTranslations(const TpetraMatrix &A, const rbamg_fields &fields,
                             ParameterList &list) {
  list.sublist("user data").set("Nullspace", translationsOf(A, fields.count, [&](int i) {
                                  return fields.field[i];
                                }));
  list.set(equationsKey, 1);
  return noteOnFind(std::to_string(fields.count) + " fields without common nodes", fields.count);
}

} // namespace RBAMG
