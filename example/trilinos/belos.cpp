// Belos with a preconditioner from a MueLu XML list: example_belos example/xml/rbamg.xml
#include "galeri_problem.hpp"

#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <RBAMG_CreateTpetraPreconditioner.hpp>

#include <iostream>

int main(int argc, char **argv) try {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 2) {
    std::cerr << "usage: example_belos list.xml\n";
    return 2;
  }
  const RCP<Operator> A = convectionDiffusion(100, 2);
  const auto x = Teuchos::rcp(new Vectors(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new Vectors(A->getRangeMap(), 1));
  b->putScalar(1);

  // The one line that differs from a MueLu application.
  const RCP<Operator> M = RBAMG::CreateTpetraPreconditioner(A, std::string(argv[1]));

  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, Vectors, Operator>(A, x, b));
  problem->setRightPrec(M);
  problem->setProblem();
  const RCP<Teuchos::ParameterList> settings = Teuchos::parameterList();
  settings->set("Convergence Tolerance", 1e-9).set("Maximum Iterations", 30).set("Num Blocks", 30);
  Belos::PseudoBlockGmresSolMgr<double, Vectors, Operator> gmres(problem, settings);
  gmres.solve();

  const double residual = relativeResidual(*A, *x, *b);
  if (Tpetra::getDefaultComm()->getRank() == 0) {
    std::cout << gmres.getNumIters() << " iterations, relative residual " << residual << '\n';
  }
  return residual <= 1e-8 ? 0 : 1;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 2;
}
