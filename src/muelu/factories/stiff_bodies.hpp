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

// Collective. Whether the factors of so many of the level's rows cost less than a multiple of the
// 100 or so iterations that they may save. The unit of cost is a row times the square of a cut, up
// to about 0.8 ns.
inline bool costsLessThan(double multiple, SplitLevel &split, double rows, double finestEntries) {
  constexpr double savedForAnEntry = 300, negligible = 4e8;
  const double ranks = split.pool.comm()->getSize();
  const double saved = std::max(savedForAnEntry * finestEntries / ranks, negligible);
  bool narrow = false;
  split.pool.check(rbamg_test_narrow_cuts(split.pool.get(), split.A.get(), nullptr,
                                          std::sqrt(multiple * saved / rows), &narrow));
  return narrow;
}

// Collective. Once the bodies are down to the few nodes that they need, the coarsening stalls. The
// next level is then the last, or else the bodies are given up. While the levels still shrink a
// little, a few more of them can halve the rows and save nine tenths of the factorization.
inline StiffBodies fateOfBodies(MueLu::Level &level, SplitLevel &split, double rows,
                                double finestEntries) {
  constexpr double slowShare = 0.7, stalledShare = 0.9, cheap = 0.2, withinReach = 10;
  const double share = rows / static_cast<double>(split.A.get()->columns.layout.total);
  const auto mostRows = static_cast<double>(mostRowsOfLastLevel(level));
  const bool shrinks = share <= stalledShare;
  if (share <= slowShare) {
    return StiffBodies::Undecided;
  }
  if (rows <= mostRows && costsLessThan(shrinks ? cheap : 1, split, rows, finestEntries)) {
    return StiffBodies::KeptToTheEnd;
  }
  return shrinks && rows <= 2 * mostRows && costsLessThan(withinReach, split, rows, finestEntries)
             ? StiffBodies::Undecided
             : StiffBodies::GivenUp;
}

// Collective.
inline void keepStiffBodies(MueLu::Level &level, SplitLevel &split) {
  constexpr double smallShare = 1.0 / 3;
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
  if (promoted.coarse_layout.total > split.splitting.coarse_layout.total) {
    report.stiffBodies = fateOfBodies(
        level, split, static_cast<double>(promoted.coarse_layout.total), finestEntries);
  }
  if (report.stiffBodies != StiffBodies::GivenUp) {
    split.splitting = promoted;
  }
}

} // namespace RBAMG
#endif
