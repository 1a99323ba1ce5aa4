// The part of Solver that decides, before a setup, how the rows are grouped and ordered.
#include "core/element_search.h"
#include "muelu/found_nodes.hpp"
#include "muelu/parameters.hpp"
#include "scaled_elements.hpp"
#include "solver.hpp"
#include "system_matrix.hpp"

#include <tuple>

namespace RBAMG {
namespace {

std::string noteOnElements(int size, bool modal, bool scaled) {
  return "the rows form elements of " + std::to_string(size) + (modal ? " modes" : " values") +
         " of one field, and " +
         (scaled  ? "the hierarchy is that of the matrix times its inverse diagonal blocks"
          : modal ? "are solved as a system"
                  : "are solved as a scalar problem") +
         "; \"rbamg: block scaling\" overrides that";
}

} // namespace

void Solver::moveRows(rbamg_row_order order) {
  const auto parts = [](rbamg_row_order of) {
    return std::tuple(of.node_size, of.by_equation, of.by_fronts);
  };
  // From one renumbering to another takes two steps, by way of the caller's order.
  while (parts(assembly_->order) != parts(order)) {
    const std::shared_ptr<rbamg_assembly> assembly = reordered(*assembly_, *A_, order);
    A_ = matrixOn(*assembly, comm_);
    assembly_ = assembly;
  }
}

// Collective. In the caller's order, on any rank.
bool Solver::isScattered() const {
  const bool here = assembly_->positions ? assembly_->order.by_fronts
                                         : rbamg_assembly_is_scattered(assembly_.get());
  int anywhere = 0;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, int{here}, Teuchos::outArg(anywhere));
  return anywhere != 0;
}

// Not if the caller has given anything that describes A itself.
bool Solver::mayHaveElements(const ParameterList &list) const {
  return assembly_->width == 1 && !splitting_ && nearNull_.is_null() && !list.isSublist("Matrix") &&
         valueOr(list, "number of equations", 0) != 1 && leavesRowsToRbamg(list) &&
         optionValue<std::string>(list, "rbamg: block scaling") == "auto" &&
         !optionValue<bool>(list, "rbamg: allow zero diagonal") &&
         A_->getGlobalNumRows() >
             static_cast<std::size_t>(optionValue<int>(list, "coarse: max size"));
}

// False unless the rows form elements of DG that the usual setup would serve badly: upwind ones,
// large modal ones, or nodal ones that were given as nodes.
bool Solver::arrangeElements(ParameterList &list) {
  if (!mayHaveElements(list)) {
    return false;
  }
  const int given = valueOr(list, "number of equations", 0);
  const rbamg_elements modal = findModalElements(A_, given);
  const bool isModal = modal.size > 1;
  const auto [size, upwind] =
      isModal ? modal : rbamg_find_nodal_elements(MatrixView(asXpetra(A_)).get(), given);
  if (size == 1 || !(isModal || upwind || given > 0)) {
    return false;
  }
  // An earlier setup may have moved the rows into what only looks like elements.
  if (assembly_->positions &&
      (assembly_->order.node_size != size || assembly_->order.by_equation)) {
    moveRows({});
    return arrangeElements(list);
  }
  int cut = 0;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, assembly_->rows % size, Teuchos::outArg(cut));
  const bool moves = cut == 0 && optionValue<bool>(options_, "rbamg: renumber") && isScattered();
  moveRows(moves ? rbamg_row_order{size, false, true} : rbamg_row_order{});
  if (upwind) {
    elements_ = std::make_shared<ScaledElements>(A_, size);
  }
  list.set("number of equations", isModal ? size : 1);
  nodesNote_ = noteOnElements(size, isModal, upwind);
  return true;
}

// Completes the list by what the matrix shows of a system, and puts the rows and the near-null
// vectors in the order that suits it.
void Solver::arrangeRows(ParameterList &list) {
  const bool mayMove = optionValue<bool>(options_, "rbamg: renumber") && assembly_->width == 1 &&
                       !splitting_ && leavesRowsToRbamg(list);
  const bool open = leavesNodesOpen(*A_, list);
  const bool mayHaveFields = mayMove && open;
  if (assembly_->order.by_equation && !mayHaveFields) {
    moveRows({});
  }
  int fields = assembly_->order.by_equation ? assembly_->order.node_size : 1;
  nodesNote_ = open && fields == 1 ? findNodes(A_, list) : "";
  // Rows that were moved one by one may look like nodes which the caller's order does not have.
  if (!nodesNote_.empty() && assembly_->order.node_size == 1) {
    moveRows({});
    nodesNote_ = findNodes(A_, list);
  }
  if (mayHaveFields && nodesNote_.empty() && !assembly_->positions) {
    fields = findFields(A_);
  }
  if (fields > 1) {
    nodesNote_ = takeFields(fields, list);
  }
  const rbamg_row_order order = {optionValue<int>(list, "number of equations"), fields > 1,
                                 mayMove && isScattered()};
  moveRows(order.by_equation || order.by_fronts ? order : rbamg_row_order{});
  if (!nearNull_.is_null()) {
    list.sublist("user data").set("Nullspace", inOrderOf(*assembly_, nearNull_));
  }
  if (open) {
    nodesNote_ += findTranslations(A_, list);
  }
}

} // namespace RBAMG
