// Gives a list the "number of equations" that its matrix shows.
#ifndef RBAMG_MUELU_FOUND_NODES_HPP
#define RBAMG_MUELU_FOUND_NODES_HPP

#include "muelu/types.hpp"

#include <string>

namespace RBAMG {

// Whether RBAMG may group and order the rows as it likes. It may not for stock smoothers, files,
// coordinates, and splittings that promise the same points on any number of ranks.
bool leavesRowsToRbamg(const ParameterList &list);

// Collective. Searches only if the list leaves both the rows and that number open, and then sets
// it, also to 1. Returns a note if there are nodes, else "".
std::string findNodes(const RCP<TpetraMatrix> &A, ParameterList &list);

} // namespace RBAMG
#endif
