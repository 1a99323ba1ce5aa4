// For applications that run MueLu::ParameterListInterpreter themselves, on the Hierarchy format.
#ifndef RBAMG_FACTORYFACTORY_HPP
#define RBAMG_FACTORYFACTORY_HPP

#include <MueLu_FactoryFactory_fwd.hpp>
#include <Teuchos_RCP.hpp>

namespace RBAMG {

// The interpreter's factory factory, which knows RBAMG's factories. Every other name goes to next,
// the application's own factory factory, or to MueLu's if that is null. The template exists for
// double, int and Tpetra's default global ordinal and node.
template <class SC, class LO, class GO, class NO>
Teuchos::RCP<MueLu::FactoryFactory<SC, LO, GO, NO>> CreateFactoryFactory(
    const Teuchos::RCP<MueLu::FactoryFactory<SC, LO, GO, NO>> &next = Teuchos::null);

} // namespace RBAMG
#endif
