// The choice between the host's factories and those that run through Kokkos.
#ifndef RBAMG_MUELU_PORTABLE_FACTORIES_HPP
#define RBAMG_MUELU_PORTABLE_FACTORIES_HPP

#include "muelu/factories/factories.hpp"

namespace RBAMG::portable {

// Whether "rbamg: execution" chooses the Kokkos path for Tpetra's default node.
bool isChosen(const ParameterList &parameters);

// The flat list, with "host" for "auto" if it is that of a system. The Kokkos path knows no nodes,
// and most systems do not converge without them.
ParameterList withSystemOnHost(ParameterList flat);

// As RBAMG::makeFactory. Throws for a parameter that only the host path can honour.
RCP<MueLu::FactoryBase> makeFactory(const FactoryKind &kind, const ParameterList &parameters);

} // namespace RBAMG::portable
#endif
