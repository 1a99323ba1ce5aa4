// Solves and single cycles.
#include "../solver.hpp"

#include "../diagnosis.hpp"
#include "../stall_watch.hpp"
#include "../system_matrix.hpp"
#include "muelu/arrangement/stand_in.hpp"
#include "muelu/parameters.hpp"
#include "muelu/thread_scope.hpp"

namespace RBAMG {

// The Krylov method, with the solver's present hierarchy.
class Solver::Iteration {
public:
  explicit Iteration(Solver &solver)
      : solver_(solver), verbosity_(solver.multigrid_->verbosity()),
        threads_(solver.multigrid_->threads()), cycle_(solver.preconditioner()),
        A_(fastestOperator(solver.A_, solver.multigrid_->threads())),
        mostIterations_(optionValue<int>(solver.options_, "solver: max iterations")) {
    settings_.method = optionValue<std::string>(solver.options_, "solver: krylov");
    settings_.tolerance = optionValue<double>(solver.options_, "solver: tolerance");
    settings_.restart = optionValue<int>(solver.options_, "solver: restart");
    settings_.symmetric = solver.multigrid_->cycle().symmetric &&
                          (!solver.standIn_ || solver.standIn_->showsSymmetry());
  }

  // The monitor counts on from the iterations that are done. New patches are on trial, against the
  // residual that they start from.
  KrylovResult run(const double *b, double *x, int done, int limit,
                   std::optional<double> startOfTrial = {}) {
    settings_.maxIterations = limit - done;
    if (solver_.monitor_) {
      settings_.monitor = [this, done](int iteration, double estimate) {
        solver_.monitor_(done + iteration, estimate, solver_.monitorContext_);
      };
    }
    stallWatch_ = solver_.mayFallBackOnPatches()
                      ? StallWatch(mostIterations_ - done, firstMethod(settings_) == "cg")
                      : StallWatch();
    Forecast forecast(settings_.tolerance);
    settings_.interrupts = [&](int iteration, double estimate) {
      const int left = mostIterations_ - done - iteration;
      forecast.add(estimate);
      return solver_.slownessWatch_.interrupts(forecast, left) ||
             stallWatch_.interrupts(forecast, left) ||
             (startOfTrial && StallWatch::failsTrial(forecast, *startOfTrial));
    };
    KrylovResult result;
    inOrderOf(*solver_.assembly_, b, x, true, [&](const double *rhs, double *solution) {
      result = solveWithKrylov(*A_, *cycle_, rhs, solution, settings_);
    });
    solver_.reuseWatch_.afterSolve(result);
    solver_.slownessWatch_.afterSolve(result.iterations);
    if (!result.note.empty()) {
      solver_.solveNotes_ += result.note + '\n';
      settings_.symmetric = false;
    }
    result.iterations += done;
    return result;
  }

  // Of the last run.
  const StallWatch &stallWatch() const { return stallWatch_; }

private:
  Solver &solver_;
  const VerbosityScope verbosity_;
  const ThreadScope threads_;
  const RCP<const TpetraOperator> cycle_, A_;
  const int mostIterations_;
  KrylovSettings settings_;
  StallWatch stallWatch_;
};

void Solver::changeHierarchy(std::optional<Iteration> &iteration, void (Solver::*steps)()) {
  iteration.reset(); // its cycle would keep the old levels alive
  setUpWithinSolve(steps);
  iteration.emplace(*this);
}

// Patches that do not help go again, and leave the cycle the rest of the iterations.
KrylovResult Solver::goOnWithPatches(std::optional<Iteration> &iteration, const double *b,
                                     double *x, const KrylovResult &stalled) {
  const int limit = optionValue<int>(options_, "solver: max iterations");
  const double start = std::min(stalled.relativeResidual, 1.0);
  std::vector<double> before;
  collectively(*comm_, [&] { before.assign(x, x + assembly_->rows); });
  changeHierarchy(iteration, &Solver::addPatches);
  solveNotes_ += "the cycle looked bound to fail after " + std::to_string(stalled.iterations) +
                 " iterations, so the solve fell back on patches";
  if (!multigrid_->isPatched()) {
    solveNotes_ += ", but had no memory for them\n";
    return iteration->run(b, x, stalled.iterations, limit);
  }
  if (stalled.relativeResidual > 1) {
    std::fill_n(x, assembly_->rows, 0.0);
  }
  KrylovResult result = iteration->run(b, x, stalled.iterations, limit, start);
  if (result.reason == Reason::Converged ||
      (!result.interrupted && result.relativeResidual < 0.5 * start)) {
    solveNotes_ += "; see \"rbamg: patches\"\n";
    return result;
  }
  solveNotes_ += ", which did no better\n";
  // If b is outside the range, they have added a huge null vector to x.
  std::copy(before.begin(), before.end(), x);
  changeHierarchy(iteration, &Solver::removePatches);
  return iteration->run(b, x, result.iterations, limit);
}

KrylovResult Solver::solveOne(std::optional<Iteration> &iteration, const double *b, double *x) {
  const int limit = optionValue<int>(options_, "solver: max iterations");
  if (slownessWatch_.isOverdue()) {
    changeHierarchy(iteration, &Solver::fitErrors);
  }
  KrylovResult result = iteration->run(b, x, 0, reuseWatch_.patience(limit));
  while (result.reason != Reason::Converged && result.iterations < limit) {
    if (result.interrupted && !iteration->stallWatch().hasInterrupted()) {
      changeHierarchy(iteration, &Solver::fitErrors);
    } else if (reuseWatch_.blamesKeptParts(result)) {
      solveNotes_ += "the hierarchy kept from earlier values did not converge in " +
                     std::to_string(result.iterations) + " iterations, and was set up anew\n";
      if (result.relativeResidual > 1) {
        std::fill_n(x, assembly_->rows, 0.0);
      }
      changeHierarchy(iteration, &Solver::build);
    } else if (iteration->stallWatch().callsForPatches(result) && !blamesRightHandSide()) {
      return goOnWithPatches(iteration, b, x, result);
    } else if (result.reason != Reason::MaxIterations) {
      break;
    }
    result = iteration->run(b, x, result.iterations, limit);
  }
  return result;
}

rbamg_status Solver::solve(int count, const double *b, double *x) {
  requireVectors(count, b, x);
  require(b != x || count == 0 || assembly_->rows == 0, "b and x must be different arrays");
  setUp();
  const double start = MPI_Wtime();
  const double earlierSetup = setupSeconds_;
  const Recycling recycling(sparePages_, bytesForSolve());
  std::optional<Iteration> iteration(std::in_place, *this);
  lastSolve_.reset();
  solveNotes_ = diagnosis_ = "";
  notes_ = setupNotes_;
  std::optional<KrylovResult> worst;
  int iterations = 0;
  for (std::size_t j = 0; j < static_cast<std::size_t>(count); j++) {
    const std::size_t first = j * assembly_->rows;
    const KrylovResult result = solveOne(iteration, b + first, x + first);
    notes_ = setupNotes_ + solveNotes_;
    iterations = std::max(iterations, result.iterations);
    if (!worst || result.relativeResidual > worst->relativeResidual) {
      worst = result;
    }
  }
  solveSeconds_ = secondsSince(start + (setupSeconds_ - earlierSetup));
  if (!worst) {
    return RBAMG_SUCCESS;
  }
  if (worst->reason != Reason::Converged) {
    diagnosis_ = diagnose(*worst, summary_, reuseWatch_.blamesKeptParts(*worst));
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
