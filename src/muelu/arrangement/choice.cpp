#include "muelu/arrangement/choice.hpp"

#include "core/element_search.h"
#include "core/permutation.h"
#include "muelu/arrangement/found_nodes.hpp"
#include "muelu/arrangement/padded_system.hpp"
#include "muelu/arrangement/scaled_elements.hpp"
#include "muelu/arrangement/scaled_system.hpp"
#include "muelu/compat.hpp"
#include "muelu/errors.hpp"
#include "muelu/factories/matrix_bridge.hpp"
#include "muelu/parameters.hpp"
#include "muelu/user_data.hpp"

#include <Tpetra_CrsMatrix.hpp>

#include <optional>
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

// Collective. Whether the caller's order is scattered on any rank, and all own whole nodes.
bool suitsFronts(const MovableRows &rows, int nodeSize) {
  const int here[2] = {rows.areMoved() ? rows.order().by_fronts : rows.areScattered(),
                       nodeSize < 1 || compat::localRows(*rows.matrix()) % nodeSize != 0};
  int anywhere[2] = {0, 0};
  Teuchos::reduceAll(*rows.matrix()->getComm(), Teuchos::REDUCE_MAX, 2, here, anywhere);
  return anywhere[0] != 0 && anywhere[1] == 0;
}

// Not if the caller has given anything that describes A itself.
bool mayBeScaled(const TpetraMatrix &A, const ParameterList &list) {
  return !hasUserData(list, "Nullspace") && !list.isSublist("Matrix") &&
         valueOr(list, "number of equations", 0) != 1 &&
         optionValue<std::string>(list, "rbamg: block scaling") == "auto" &&
         !optionValue<bool>(list, "rbamg: allow zero diagonal") && getsCoarseLevels(A, list);
}

// The schemes and the general flow are held to the theory, which has weights for all rows.
bool leavesCoarsePointsOpen(const TpetraMatrix &A, const ParameterList &list) {
  return valueOr(list, "number of equations", 0) != 1 && !list.isSublist("Matrix") &&
         followsTheConstrainedFlow(list) &&
         optionValue<double>(list, "rbamg: compatible target") == 0 &&
         optionValue<int>(list, "max levels") > 1 && getsCoarseLevels(A, list);
}

// Nothing, unless the rows form elements of DG that the usual setup would serve badly: upwind ones,
// large modal ones, or nodal ones that were given as nodes.
std::optional<Arrangement> arrangeElements(MovableRows &rows, ParameterList &list, bool mayMove) {
  const int given = valueOr(list, "number of equations", 0);
  const rbamg_elements modal = findModalElements(rows.matrix(), given);
  const bool isModal = modal.size > 1;
  const auto [size, upwind] =
      isModal ? modal : rbamg_find_nodal_elements(MatrixView(asXpetra(rows.matrix())).get(), given);
  if (size == 1 || !(isModal || upwind || given > 0)) {
    return std::nullopt;
  }
  // An earlier setup may have moved the rows into what only looks like elements.
  if (rows.areMoved() && (rows.order().node_size != size || rows.order().by_equation)) {
    rows.moveTo({});
    return arrangeElements(rows, list, mayMove);
  }
  rows.moveTo(mayMove && suitsFronts(rows, size) ? rbamg_row_order{size, false, true}
                                                 : rbamg_row_order{});
  list.set("number of equations", isModal ? size : 1);
  return Arrangement{upwind ? std::make_shared<ScaledElements>(rows.matrix(), size) : nullptr,
                     {noteOnElements(size, isModal, upwind)}};
}

// Collective. move(from, to) carries one of the list's vectors to the rows of A.
template <class Move>
void moveNullspace(const TpetraMatrix &A, ParameterList &list, const Move &move) {
  if (!hasUserData(list, "Nullspace")) {
    return;
  }
  const RCP<XpetraVectors> given = userVectors(list, "Nullspace");
  collectively(*A.getComm(), [&] {
    const RCP<TpetraVectors> moved =
        Teuchos::rcp(new TpetraVectors(A.getRowMap(), given->getNumVectors(), false));
    for (size_t j = 0; j < given->getNumVectors(); j++) {
      move(given->getData(j).getRawPtr(), moved->getDataNonConst(j).getRawPtr());
    }
    list.sublist("user data").set("Nullspace", moved);
  });
}

// Collective.
Arrangement takePadded(const std::shared_ptr<StandIn> &padded, ParameterList &list) {
  moveNullspace(*padded->matrix(), list, [&](const double *from, double *to) {
    rbamg_pad_vector(padded->padding(), from, to);
  });
  collectively(*padded->matrix()->getComm(), [&] {
    const rbamg_padding &padding = *padded->padding();
    const auto isAdded = Teuchos::rcp(new std::vector<signed char>(padding.padded.owned));
    std::transform(padding.origins, padding.origins + isAdded->size(), isAdded->begin(),
                   [](int origin) { return origin == RBAMG_ADDED_ROW; });
    list.sublist("user data").set(addedRowsKey, isAdded);
  });
  return {padded, {takePartialNodes(padded->padding()->node_size, list)}};
}

// Collective.
std::optional<Arrangement> arrangeFields(const MovableRows &rows, const MatrixView &view,
                                         ParameterList &list, rbamg_node_clues clues) {
  Pool scratch(rows.matrix()->getComm());
  rbamg_fields fields{};
  scratch.check(rbamg_find_fields(scratch.get(), view.get(), clues, &fields));
  if (fields.count == 1) {
    return std::nullopt;
  }
  if (const auto padded = PaddedSystem::find(rows.matrix(), [&](auto *pool, auto *padding) {
        return rbamg_find_nodes_of_fields(pool, &fields, clues.may_reorder, padding);
      })) {
    return takePadded(padded, list);
  }
  if (hasUserData(list, "Nullspace") || !rbamg_fields_suit_translations(&fields)) {
    return std::nullopt;
  }
  return Arrangement{nullptr, {takeTranslations(*rows.matrix(), fields, list)}};
}

// Collective. The list has the size of any whole nodes that the rows seem to form.
std::optional<Arrangement> completeNodes(const MovableRows &rows, const MatrixView &view,
                                         ParameterList &list, bool mayMove) {
  const rbamg_node_clues clues = {list.get<int>("number of equations"), rows.positions(), mayMove};
  if (const auto padded = PaddedSystem::find(rows.matrix(), [&](auto *pool, auto *padding) {
        return rbamg_find_partial_nodes(pool, view.get(), clues, padding);
      })) {
    return takePadded(padded, list);
  }
  return arrangeFields(rows, view, list, clues);
}

// Collective. Sets "number of equations" if it is open, and moves the rows.
Arrangement orderNodes(MovableRows &rows, ParameterList &list, bool open, bool mayMove) {
  const bool mayHaveFields = mayMove && open;
  if (rows.order().by_equation && !mayHaveFields) {
    rows.moveTo({});
  }
  int fields = rows.order().by_equation ? rows.order().node_size : 1;
  std::string note = open && fields == 1 ? findNodes(rows.matrix(), list) : "";
  // Rows that were moved one by one may look like nodes which the caller's order does not have.
  if (!note.empty() && rows.order().node_size == 1) {
    rows.moveTo({});
    note = findNodes(rows.matrix(), list);
  }
  if (mayHaveFields && note.empty() && !rows.areMoved()) {
    fields = findFields(rows.matrix());
  }
  if (fields > 1) {
    note = takeFields(fields, list);
  }
  const int size = optionValue<int>(list, "number of equations");
  const rbamg_row_order order = {size, fields > 1, mayMove && suitsFronts(rows, size)};
  rows.moveTo(order.by_equation || order.by_fronts ? order : rbamg_row_order{});
  if (rows.areMoved()) {
    moveNullspace(*rows.matrix(), list, [&](const double *from, double *to) {
      rbamg_to_positions(static_cast<int>(compat::localRows(*rows.matrix())), rows.positions(),
                         from, to);
    });
  }
  return note.empty() ? Arrangement{} : Arrangement{nullptr, {note}};
}

Arrangement arrangeNodes(MovableRows &rows, ParameterList &list, bool mayMove) {
  const bool open = leavesNodesOpen(*rows.matrix(), list);
  const bool mayHaveVertices = leavesCoarsePointsOpen(*rows.matrix(), list);
  Arrangement found = orderNodes(rows, list, open, mayMove);
  if (!mayHaveVertices && !open) {
    return found;
  }
  const MatrixView view(asXpetra(rows.matrix()));
  if (mayHaveVertices) {
    const int size = optionValue<int>(list, "number of equations");
    found.splitting = findVertices(view, {size, rows.order().by_equation, false}, rows.positions());
  }
  if (found.splitting) {
    found.notes.emplace_back(
        "the first rows are the vertices of a hierarchical basis, and form the "
        "next level; \"number of equations\" = 1 overrides that");
  } else if (open && !rows.order().by_equation) {
    found = completeNodes(rows, view, list, mayMove).value_or(found);
  }
  return found;
}

// A scalar matrix needs no copy: its levels follow a vector. What the search finds depends on the
// scale of the rows.
void undoScaleOfColumns(const RCP<TpetraMatrix> &A, const ParameterList &list, Arrangement &found) {
  const int nodeSize = optionValue<int>(list, "number of equations");
  if (nodeSize > 1 && optionValue<std::string>(list, "rbamg: restriction") != "invariant") {
    found.standIn = ScaledSystem::find(A, nodeSize);
  }
  if (found.standIn) {
    found.notes.emplace_back(
        "the columns of the system are scaled, and the hierarchy is that of a copy "
        "without their scale; \"rbamg: block scaling\" overrides that");
  }
}

} // namespace

void MovableRows::moveTo(rbamg_row_order wanted) {
  const auto parts = [](rbamg_row_order of) {
    return std::tuple(of.node_size, of.by_equation, of.by_fronts);
  };
  while (parts(order()) != parts(wanted)) {
    move(wanted);
  }
}

Arrangement arrange(MovableRows &rows, ParameterList &list) {
  if (!leavesRowsToRbamg(list)) {
    rows.moveTo({});
    return {};
  }
  const bool mayMove = optionValue<bool>(list, "rbamg: renumber");
  const bool mayScale = mayBeScaled(*rows.matrix(), list);
  const std::optional<Arrangement> ofElements =
      mayScale ? arrangeElements(rows, list, mayMove) : std::nullopt;
  Arrangement found = ofElements ? *ofElements : arrangeNodes(rows, list, mayMove);
  if (mayScale && !found.standIn && !found.splitting) {
    undoScaleOfColumns(rows.matrix(), list, found);
  }
  return found;
}

} // namespace RBAMG
