// Thyra solves two systems, with the solver and preconditioner that an XML list picks:
// example_stratimikos example/xml/stratimikos.xml
#include "galeri_problem.hpp"

#include <RBAMG_Stratimikos.hpp>
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include <iostream>

int main(int argc, char **argv) try {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 2) {
    std::cerr << "usage: example_stratimikos list.xml\n";
    return 2;
  }
  Stratimikos::DefaultLinearSolverBuilder builder;
  RBAMG::enableRBAMG(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argv[1]));
  const auto factory = builder.createLinearSolveStrategy("");
  const auto solver = factory->createOp();

  for (const double wind : {2.0, 2.2}) {
    const RCP<const Operator> A = convectionDiffusion(100, wind);
    const auto x = Teuchos::rcp(new Vectors(A->getDomainMap(), 1));
    const auto b = Teuchos::rcp(new Vectors(A->getRangeMap(), 1));
    b->putScalar(1);

    // The second time, this keeps what the list's "reuse: type" says.
    Thyra::initializeOp<double>(*factory, Thyra::createConstLinearOp(A), solver.ptr());
    Thyra::solve<double>(*solver, Thyra::NOTRANS, *Thyra::createMultiVector(b),
                         Thyra::createMultiVector(x).ptr());

    const double residual = relativeResidual(*A, *x, *b);
    if (Tpetra::getDefaultComm()->getRank() == 0) {
      std::cout << "wind " << wind << ": relative residual " << residual << '\n';
    }
    if (!(residual <= 1e-8)) {
      return 1;
    }
  }
  return 0;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 2;
}
