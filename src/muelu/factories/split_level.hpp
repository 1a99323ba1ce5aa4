// The level data "Splitting": a level's matrix as the core sees it, with its coarse points.
#ifndef RBAMG_MUELU_FACTORIES_SPLIT_LEVEL_HPP
#define RBAMG_MUELU_FACTORIES_SPLIT_LEVEL_HPP

#include "core/relaxation.h"
#include "muelu/factories/guide.hpp"
#include "muelu/factories/matrix_bridge.hpp"

namespace RBAMG {

struct PreparedRelaxation {
  PreparedRelaxation(const RCP<const Comm> &comm, double factor) : pool(comm), damping(factor) {}
  Pool pool;
  double damping;
  rbamg_relaxation relaxation{};
};

struct SplitLevel {
  // Collective. Finds the propagator; the splitting is left to the factory.
  explicit SplitLevel(const RCP<XpetraMatrix> &matrix);

  // Collective. Whether the matrix is symmetric apart from kept boundary rows, tested at most once.
  bool symmetric();

  // Collective. Whether some scaling of its rows makes it symmetric, tested at most once.
  bool reversible();

  // Collective. Whether such a scaling gives it a positive diagonal too.
  bool looksDefinite();

  // Collective. Whether Gauss-Seidel needs larger pivots for T or a propagator derived from it. It
  // converges on a definite matrix whatever its signs, and a guard would slow it.
  bool needsGuard(const rbamg_propagator &followed);

  // Collective. Whether it is wholly symmetric, with a diagonal of one sign.
  bool suitsCg();

  rbamg_adjoint_sweeps adjointSweeps() const {
    return dependsOnRanks ? RBAMG_SUCCESSIVE_SWEEPS : RBAMG_SIMULTANEOUS_SWEEPS;
  }

  // Throws unless the level was split for this matrix.
  void require(const RCP<XpetraMatrix> &matrix) const;

  MatrixView A;
  Pool pool;
  rbamg_propagator T{};
  rbamg_splitting splitting{};
  bool dependsOnRanks = false; // the splitting does, so later steps may too
  int preciseWeights = 0; // the most in a row, for sharp convection here or on the finest level
  bool stretchedCells = false; // found on the finest level: see core/stretched_cells.h
  Guide guide{*this};
  std::weak_ptr<PreparedRelaxation> latestRelaxation; // the pre- and post-smoother share it

private:
  bool symmetryTested_ = false;
};

} // namespace RBAMG
#endif
