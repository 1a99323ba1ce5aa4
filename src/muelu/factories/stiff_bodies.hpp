// When a splitting gets the nodes that core/missed_nodes.h promotes.
#ifndef RBAMG_MUELU_FACTORIES_STIFF_BODIES_HPP
#define RBAMG_MUELU_FACTORIES_STIFF_BODIES_HPP

#include "core/cuts.h"
#include "core/missed_nodes.h"
#include "core/option_table.h"
#include "muelu/factories/last_level.hpp"
#include "muelu/factories/level_basis.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"

namespace RBAMG {

// Collective. Whether a sparse LU of so many of the level's rows costs less than the 150 or so
// iterations that it may save. The unit of cost is a row times the square of a cut, about 3 ns.
inline bool paysToFactor(SplitLevel &split, double rows, double finestEntries) {
  constexpr double savedForAnEntry = 60, negligible = 1e8;
  const double ranks = split.pool.comm()->getSize();
  const double saved = std::max(savedForAnEntry * finestEntries / ranks, negligible);
  bool narrow = false;
  split.pool.check(rbamg_test_narrow_cuts(split.pool.get(), split.A.get(), nullptr,
                                          std::sqrt(saved / rows), &narrow));
  return narrow;
}

// Collective. Once the bodies are down to the few nodes that they need, the coarsening stalls. The
// next level is then the last, or else the bodies are given up.
inline void keepStiffBodies(MueLu::Level &level, SplitLevel &split) {
  constexpr double smallShare = 1.0 / 3, stalledShare = 0.7;
  LevelReport &report = levelReport(level);
  const RCP<MueLu::Level> above = level.GetPreviousLevel();
  report.stiffBodies = StiffBodies::Undecided;
  if (!above.is_null() && levelReport(*above).stiffBodies == StiffBodies::GivenUp) {
    report.stiffBodies = StiffBodies::GivenUp;
    return;
  }
  if (!split.guide.fitsRotations() || !split.looksDefinite()) {
    return;
  }
  const double entries = rbamg_sparse_entries(split.A.get());
  const double finestEntries = std::max(provenanceOf(*split.A.matrix()).finestEntries, entries);
  const rbamg_fitted_system system = split.guide.fittedSystem();
  const rbamg_flow_settings flow = flowSettingsOf(defaultOptions(RBAMG_FOR_PROLONGATOR));
  rbamg_splitting promoted{};
  split.pool.check(rbamg_promote_missed_nodes(split.pool.get(), &system, &flow,
                                              entries < smallShare * finestEntries,
                                              &split.splitting, &promoted));
  const auto rows = static_cast<double>(promoted.coarse_layout.total);
  const bool stalls =
      promoted.coarse_layout.total > split.splitting.coarse_layout.total &&
      rows > stalledShare * static_cast<double>(split.A.get()->columns.layout.total);
  const bool ends = stalls && rows <= static_cast<double>(mostRowsOfLastLevel(level)) &&
                    paysToFactor(split, rows, finestEntries);
  if (stalls) {
    report.stiffBodies = ends ? StiffBodies::KeptToTheEnd : StiffBodies::GivenUp;
  }
  if (ends || !stalls) {
    split.splitting = promoted;
  }
}

} // namespace RBAMG
#endif
