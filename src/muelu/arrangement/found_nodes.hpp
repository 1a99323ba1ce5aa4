// Gives a list the "number of equations" that its matrix shows.
#ifndef RBAMG_MUELU_ARRANGEMENT_FOUND_NODES_HPP
#define RBAMG_MUELU_ARRANGEMENT_FOUND_NODES_HPP

#include "core/elements.h"
#include "core/field_search.h"
#include "core/locality.h"
#include "muelu/interpreter.hpp"

#include <functional>
#include <string>

namespace RBAMG {

class MatrixView;

// Whether a flat list leaves all levels to the host path, its greedy splitting and its smoother.
bool hasDefaultLevels(const ParameterList &list);

// Whether it names neither a scheme nor the general flow.
bool followsTheConstrainedFlow(const ParameterList &list);

// Whether RBAMG may group and order the rows as it likes. It may not for stock smoothers, files,
// coordinates, and splittings that promise the same points on any number of ranks.
bool leavesRowsToRbamg(const ParameterList &list);

bool getsCoarseLevels(const TpetraMatrix &A, const ParameterList &list);

// Whether the list leaves both the rows and that number open, in a matrix that gets coarse levels.
bool leavesNodesOpen(const TpetraMatrix &A, const ParameterList &list);

// Collective. Sets the number, also to 1. Returns a note if there are nodes, else "".
std::string findNodes(const RCP<TpetraMatrix> &A, ParameterList &list);

// Collective. See core/mode_search.h.
rbamg_elements findModalElements(const RCP<TpetraMatrix> &A, int given);

// Collective. The number of fields where each rank orders its rows by equation, else 1.
int findFields(const RCP<TpetraMatrix> &A);

// Sets the number, for a caller that will order the fields' rows by node. Returns the note.
std::string takeFields(int count, ParameterList &list);

// The same for one that will pad nodes to this size.
std::string takePartialNodes(int size, ParameterList &list);

// Collective. See core/vertex_search.h.
Splitting findVertices(const MatrixView &A, rbamg_row_order nodes, const int *positions);

// Collective. Each is 1 in the rows of its field, and 0 elsewhere.
RCP<TpetraVectors> translationsOf(const TpetraMatrix &A, int vectors,
                                  const std::function<int(int row)> &fieldOf);

// Collective. Gives the list the fields' translations as its "Nullspace", and no nodes. Returns the
// note.
std::string takeTranslations(const TpetraMatrix &A, const rbamg_fields &fields,
                             ParameterList &list);

} // namespace RBAMG
#endif
