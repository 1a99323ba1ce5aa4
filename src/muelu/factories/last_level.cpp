#include "muelu/factories/last_level.hpp"

#include "muelu/factories/level_keys.hpp"
#include "muelu/factories/level_packing.hpp"

#include <MueLu_Hierarchy.hpp>
#include <MueLu_Level.hpp>

namespace RBAMG {
namespace {

const char *const endingKey = "RBAMG Ending";

// MueLu ends at the first level within the hierarchy's size limit, which it reads after making the
// level's operator. Raising that limit is a factory's only way to end the coarsening.
struct Ending {
  Hierarchy *hierarchy; // owns the level that holds this
  size_t mostRowsToFactor;
  std::optional<Xpetra::global_size_t> usualLimit; // while it is raised
};

// Null if there is none.
const char *reasonToEnd(MueLu::Level &above, bool sameSize, const std::function<bool()> &hasWaves) {
  if (levelReport(above).stiffBodies == StiffBodies::KeptToTheEnd) {
    return "stiff bodies need most nodes of this level, so it is the last";
  }
  // Each further level would be the same again.
  if (sameSize && !above.IsAvailable(prescribedKey)) {
    return "promotion left no fine point above this level, so the coarsening has stalled";
  }
  return hasWaves && hasWaves()
             ? "the matrix is indefinite, and a coarser level would lose its waves"
             : nullptr;
}

} // namespace

void letCoarseningEndEarly(Hierarchy &hierarchy, size_t mostRowsToFactor) {
  hierarchy.GetLevel(0)->Set(endingKey, Teuchos::rcp(new Ending{&hierarchy, mostRowsToFactor, {}}));
}

size_t mostRowsOfLastLevel(MueLu::Level &level) {
  MueLu::Level &finest = finestAbove(level);
  return finest.IsAvailable(endingKey) ? finest.Get<RCP<Ending>>(endingKey)->mostRowsToFactor : 0;
}

void decideOnLastLevel(MueLu::Level &coarse, size_t rows, size_t rowsAbove,
                       const std::function<bool()> &hasWaves) {
  levelReport(coarse).notes.clear(); // of an earlier setup's operator
  MueLu::Level &finest = finestAbove(coarse);
  if (!finest.IsAvailable(endingKey)) {
    return;
  }
  auto &[hierarchy, mostRowsToFactor, usualLimit] = *finest.Get<RCP<Ending>>(endingKey);
  const Xpetra::global_size_t limit = usualLimit.value_or(hierarchy->GetMaxCoarseSize());
  const char *const reason = rows > limit
                                 ? reasonToEnd(*coarse.GetPreviousLevel(), rows == rowsAbove,
                                               rows <= mostRowsToFactor ? hasWaves : nullptr)
                                 : nullptr;
  usualLimit = reason ? std::optional(limit) : std::nullopt;
  hierarchy->SetMaxCoarseSize(reason ? rows : limit);
  if (reason) {
    levelReport(coarse).notes.add(reason);
  }
}

} // namespace RBAMG
