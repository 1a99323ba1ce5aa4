// RBAMG as a preconditioner type of Stratimikos, for Thyra operators that wrap Tpetra matrices.
#ifndef RBAMG_STRATIMIKOS_HPP
#define RBAMG_STRATIMIKOS_HPP

#include <Teuchos_AbstractFactory.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>

#include <string>

namespace RBAMG {

// Its parameter list is MueLu's, in which "multigrid algorithm" defaults to "rbamg".
// The template exists for double.
template <class SC>
Teuchos::RCP<Thyra::PreconditionerFactoryBase<SC>> CreatePreconditionerFactory();

// Registers the "Preconditioner Type" with a Stratimikos::DefaultLinearSolverBuilder.
template <class Builder>
void enableRBAMG(Builder &builder, const std::string &name = "RBAMG") {
  using Product = Thyra::PreconditionerFactoryBase<double>;
  struct Maker : Teuchos::AbstractFactory<Product> {
    Teuchos::RCP<Product> create() const override { return CreatePreconditionerFactory<double>(); }
  };
  builder.setPreconditioningStrategyFactory(Teuchos::rcp(new Maker()), name);
}

} // namespace RBAMG
#endif
