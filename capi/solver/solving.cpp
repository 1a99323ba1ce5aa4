// Solves and single cycles.
#include "../solver.hpp"

#include "../diagnosis.hpp"
#include "../system_matrix.hpp"
#include "muelu/parameters.hpp"
#include "muelu/thread_scope.hpp"

namespace RBAMG {

rbamg_status Solver::solve(int count, const double *b, double *x) {
  requireVectors(count, b, x);
  require(b != x || count == 0 || assembly_->rows == 0, "b and x must be different arrays");
  setUp();
  const double start = MPI_Wtime();
  const VerbosityScope verbosity(multigrid_->verbosity());
  const Recycling recycling(sparePages_, bytesForSolve());
  const ThreadScope threads(multigrid_->threads());
  const RCP<const TpetraOperator> cycle = preconditioner();
  const RCP<const TpetraOperator> A = fastestOperator(A_, multigrid_->threads());
  KrylovSettings settings;
  settings.method = optionValue<std::string>(options_, "solver: krylov");
  settings.tolerance = optionValue<double>(options_, "solver: tolerance");
  settings.maxIterations = optionValue<int>(options_, "solver: max iterations");
  settings.restart = optionValue<int>(options_, "solver: restart");
  settings.symmetric = multigrid_->cycle().symmetric && !elements_;
  if (monitor_) {
    settings.monitor = [&](int iteration, double estimate) {
      monitor_(iteration, estimate, monitorContext_);
    };
  }
  lastSolve_.reset();
  notes_ = setupNotes_;
  diagnosis_.clear();
  std::optional<KrylovResult> worst;
  int iterations = 0;
  for (std::size_t j = 0; j < static_cast<std::size_t>(count); j++) {
    const std::size_t first = j * assembly_->rows;
    KrylovResult result;
    inOrderOf(*assembly_, b + first, x + first, true, [&](const double *rhs, double *solution) {
      result = solveWithKrylov(*A, *cycle, rhs, solution, settings);
    });
    if (!result.note.empty()) {
      notes_ += result.note + '\n';
      settings.symmetric = false;
    }
    iterations = std::max(iterations, result.iterations);
    if (!worst || result.relativeResidual > worst->relativeResidual) {
      worst = result;
    }
  }
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, MPI_Wtime() - start,
                     Teuchos::outArg(solveSeconds_));
  if (!worst) {
    return RBAMG_SUCCESS;
  }
  if (worst->reason != Reason::Converged) {
    diagnosis_ = diagnose(*worst, summary_);
  }
  worst->iterations = iterations;
  lastSolve_ = worst;
  return diagnosis_.empty() ? RBAMG_SUCCESS : RBAMG_NOT_CONVERGED;
}

void Solver::apply(int count, const double *r, double *z) {
  requireVectors(count, r, z);
  require(r != z || count == 0 || assembly_->rows == 0, "r and z must be different arrays");
  setUp();
  const VerbosityScope verbosity(multigrid_->verbosity());
  sparePages_.reset(); // the caller has a Krylov method of its own
  const int atOnce = assembly_->positions ? 1 : count;
  for (int j = 0; j < count; j += atOnce) {
    const std::size_t first = static_cast<std::size_t>(j) * assembly_->rows;
    inOrderOf(*assembly_, r + first, z + first, false, [&](const double *input, double *output) {
      applyToArrays(*preconditioner(), atOnce, input, output);
    });
  }
}

} // namespace RBAMG
