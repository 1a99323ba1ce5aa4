#include "muelu/slow_errors.hpp"

#include "muelu/arrangement/found_nodes.hpp"
#include "muelu/core_matrix.hpp"
#include "muelu/krylov.hpp"
#include "muelu/krylov/columns.hpp"
#include "muelu/parameters.hpp"
#include "muelu/thread_scope.hpp"

#include <MueLu_Hierarchy.hpp>

namespace RBAMG {
namespace {

class ErrorFilter {
public:
  // Collective.
  ErrorFilter(const RCP<TpetraMatrix> &A, const RCP<const TpetraOperator> &cycle)
      : view_(asXpetra(A)), A_(view_.matrix()),
        cycle_(cycle), layout_{*A->getComm(), compat::localRows(*A), 0}, residual_(layout_, 1),
        correction_(layout_, 1) {}

  // Collective. Leaves an error of size 1, unless it vanishes or overflows.
  bool makeSlowError(int seed, double *values) const {
    const Columns error(layout_, values);
    loadAtRandom(seed);
    applyToArrays(*cycle_, 1, residual_.column(), error.column());
    damp(error, 1);
    // The eigenvalues of the cycle times A lie in (0, 1]. Chebyshev's roots remove the upper ones.
    constexpr int degree = 8;
    constexpr double lowest = 0.15;
    for (int k = 0; k < degree; k++) {
      damp(error, (1 + lowest + (1 - lowest) * std::cos(std::acos(-1) * (k + 0.5) / degree)) / 2);
    }
    const double size = error.largest();
    error.assign(std::isnormal(size) ? 1 / size : 0, error);
    return std::isnormal(size);
  }

private:
  // In proportion to the diagonal, so that the scale of the rows does not matter.
  void loadAtRandom(int seed) const {
    const rbamg_sparse &A = *view_.get();
    const rbamg_layout &rows = A.columns.layout;
    for (int i = 0; i < rows.owned; i++) {
      residual_.column()[i] = rbamg_survey_row(rbamg_row_of(&A.local, i), i).diagonal *
                              (rbamg_random_of(seed * rows.total + rows.first + i) - 0.5);
    }
  }

  void damp(const Columns &error, double eigenvalue) const {
    applyToArrays(A_, 1, error.column(), residual_.column());
    applyToArrays(*cycle_, 1, residual_.column(), correction_.column());
    error.assign(1, error, -1 / eigenvalue, correction_);
  }

  MatrixView view_;
  CoreMatrix A_;
  RCP<const TpetraOperator> cycle_;
  Layout layout_;
  Columns residual_, correction_;
};

// Collective. The translations, then two more errors than a body has rotations. Null if one fails.
RCP<TpetraVectors> findVectors(Multigrid &multigrid, const RCP<TpetraMatrix> &A, int nodeSize) {
  const VerbosityScope verbosity(multigrid.verbosity());
  const ThreadScope threads(multigrid.threads());
  const int errors = nodeSize == 2 ? 3 : 5;
  RCP<TpetraVectors> vectors =
      translationsOf(*A, nodeSize + errors, [&](int i) { return i % nodeSize; });
  const ErrorFilter filter(A, multigrid.cycle().preconditioner);
  for (int k = 0; k < errors; k++) {
    if (!filter.makeSlowError(k, vectors->getDataNonConst(nodeSize + k).getRawPtr())) {
      return Teuchos::null;
    }
  }
  return vectors;
}

} // namespace

Fitting fittingOf(const Multigrid &multigrid, const ParameterList &list,
                  const Splitting &splitting) {
  const std::string choice = optionValue<std::string>(list, "rbamg: fit slow errors");
  LevelReport &finest = levelReport(*multigrid.hierarchy()->GetLevel(0));
  const bool suits = choice != "off" && !splitting && hasDefaultLevels(list) &&
                     followsTheConstrainedFlow(list) && multigrid.hierarchy()->GetNumLevels() > 1 &&
                     finest.lacksRotations && !multigrid.isPatched();
  if (choice == "on" && !suits) {
    finest.notes.add(
        "\"rbamg: fit slow errors\" has no effect: it needs a definite system with nodes, "
        "without near-null vectors, and with RBAMG's usual levels");
  }
  if (choice == "on") {
    return suits ? Fitting::Always : Fitting::Never;
  }
  // Larger nodes are elements of DG, whose levels would grow too dense.
  constexpr int largestNode = 6;
  const bool hasSmallNodes = optionValue<int>(list, "number of equations") <= largestNode;
  return suits && hasSmallNodes ? Fitting::IfSlow : Fitting::Never;
}

bool fitSlowErrors(std::optional<Multigrid> &multigrid, const RCP<TpetraMatrix> &A,
                   ParameterList &list, Matrices matrices) {
  const RCP<TpetraVectors> vectors =
      findVectors(*multigrid, A, optionValue<int>(list, "number of equations"));
  if (vectors.is_null()) {
    return false;
  }
  list.sublist("user data").set("Nullspace", vectors);
  multigrid.reset();
  multigrid.emplace(A, list, Splitting{}, matrices);
  levelReport(*multigrid->hierarchy()->GetLevel(0))
      .notes.add("the hierarchy was set up a second time, with the slowest errors of the first as "
                 "near-null vectors; giving the rigid-body modes would save that");
  return true;
}

} // namespace RBAMG
