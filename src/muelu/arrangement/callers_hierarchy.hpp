// Shows the hierarchy of a moved or scaled copy as a MueLu hierarchy of the caller's matrix, which
// the caller can read, iterate on and set up again with MueLu's own functions. If the source
// releases its levels, there is one level, whose solver is the cycle.
#ifndef RBAMG_MUELU_ARRANGEMENT_CALLERS_HIERARCHY_HPP
#define RBAMG_MUELU_ARRANGEMENT_CALLERS_HIERARCHY_HPP

#include "muelu/arrangement/arranged_multigrid.hpp"

namespace RBAMG {

// Collective. The source has been set up for A, from the list.
RCP<Hierarchy> makeCallersHierarchy(const std::shared_ptr<ArrangedMultigrid> &source,
                                    const RCP<TpetraMatrix> &A, const ParameterList &list);

// Collective. Sets up such a hierarchy and its source again.
void reuseCallersHierarchy(Hierarchy &hierarchy, const std::shared_ptr<ArrangedMultigrid> &source,
                           const RCP<TpetraMatrix> &A);

} // namespace RBAMG
#endif
