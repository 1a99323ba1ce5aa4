// The errors that a system's cycle reduces slowest, as near-null vectors for a second setup. In
// elasticity they turn each small part of the body rigidly, and so stand in for its rotations.
#ifndef RBAMG_MUELU_SLOW_ERRORS_HPP
#define RBAMG_MUELU_SLOW_ERRORS_HPP

#include "muelu/multigrid.hpp"

#include <optional>

namespace RBAMG {

// What "rbamg: fit slow errors" asks for, or Never where the hierarchy does not suit that.
enum class Fitting { IfSlow, Always, Never };

// The list and the splitting are those that the hierarchy was made from. A request that
// cannot be met gets a note.
Fitting fittingOf(const Multigrid &multigrid, const ParameterList &list,
                  const Splitting &splitting);

// Collective. Replaces the hierarchy of A, and gives the list the vectors as its "Nullspace".
// Returns false and changes nothing if the cycle leaves no usable error. After an exception there
// may be no hierarchy.
bool fitSlowErrors(std::optional<Multigrid> &multigrid, const RCP<TpetraMatrix> &A,
                   ParameterList &list, Matrices matrices);

} // namespace RBAMG
#endif
