#include "muelu/factories/dominance_rules.hpp"

#include "core/dominance.h"
#include "muelu/factories/level_keys.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"

#include <MueLu_Level.hpp>

#include <algorithm>
#include <cmath>

namespace RBAMG {
namespace {

const char *const sparingKey = "RBAMG Sparing";

} // namespace

void limitSparing(MueLu::Level &finest, Sparing most) {
  finest.Set(sparingKey, most);
}

DominanceBounds dominanceBoundsOn(MueLu::Level &level, const ParameterList &options) {
  const char *const name = "rbamg: dominance bound";
  const double bound = options.get<double>(name);
  // Deeper levels are too cheap to spare, and samples depend on the ranks, as independent sets must
  // not.
  if (level.GetLevelID() >= 2 || level.IsAvailable(prescribedKey) ||
      choiceOf<rbamg_splitting_method>(options, "rbamg: splitting") != RBAMG_GREEDY) {
    return {};
  }
  if (level.GetLevelID() > 0) {
    return {bound, bound, 0, 0};
  }
  const bool adapts = isDefault(options, RBAMG_FOR_SPLITTING, name);
  const double whole = adapts ? RBAMG_WHOLE_DOMINANCE_BOUND : bound;
  switch (level.IsAvailable(sparingKey) ? level.Get<Sparing>(sparingKey) : Sparing::Regions) {
  case Sparing::Regions:
    return {bound, whole, whole, whole};
  case Sparing::WholeMatrices:
    return {0, whole, whole, whole};
  default:
    return {0, 0, 0, whole};
  }
}

bool sparesLevel(SplitLevel &level, rbamg_propagator &T, const DominanceBounds &bounds,
                 bool mayHaveMass) {
  if (rbamg_has_dominant_rows(&T, bounds.ofRows, mayHaveMass)) {
    return true;
  }
  Pool scratch(level.pool.comm());
  T.dominant_columns = rbamg_has_dominant_columns(scratch.get(), &T, bounds.ofColumns);
  scratch.check(rbamg_sound(scratch.get()));
  const bool step = !T.dominant_columns && mayHaveMass && level.needsGuard(T) &&
                    rbamg_is_convective_step(scratch.get(), &T, bounds.ofConvectiveStep);
  scratch.check(rbamg_sound(scratch.get()));
  return T.dominant_columns || step;
}

int sweepsOnLevel(int usual, int levelId, double coarseShare, double guarded) {
  constexpr double fewCoarsePoints = 0.01;
  constexpr double mostSweeps = 16;
  if (levelId > 0 || coarseShare >= fewCoarsePoints) {
    return usual;
  }
  // Relaxation is nearly the whole cycle, and a Krylov step would cost more than its sweeps. These
  // also advance less, the more the guard adds to their pivots.
  return static_cast<int>(std::lround(std::clamp(2 * guarded, 2.0 * usual, mostSweeps)));
}

} // namespace RBAMG
