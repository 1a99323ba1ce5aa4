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
  size_t mostRowsWithWaves;
  std::optional<Xpetra::global_size_t> usualLimit; // while it is raised
};

} // namespace

void letCoarseningEndEarly(Hierarchy &hierarchy, size_t mostRowsWithWaves) {
  hierarchy.GetLevel(0)->Set(endingKey,
                             Teuchos::rcp(new Ending{&hierarchy, mostRowsWithWaves, {}}));
}

void decideOnLastLevel(MueLu::Level &coarse, size_t rows, size_t rowsAbove,
                       const std::function<bool()> &hasWaves) {
  levelReport(coarse).notes.clear(); // of an earlier setup's operator
  MueLu::Level &finest = finestAbove(coarse);
  if (!finest.IsAvailable(endingKey)) {
    return;
  }
  auto &[hierarchy, mostRowsWithWaves, usualLimit] = *finest.Get<RCP<Ending>>(endingKey);
  const Xpetra::global_size_t limit = usualLimit.value_or(hierarchy->GetMaxCoarseSize());
  // Each further level would be the same again.
  const bool stalled = rows == rowsAbove && !coarse.GetPreviousLevel()->IsAvailable(prescribedKey);
  const bool ends =
      rows > limit && (stalled || (rows <= mostRowsWithWaves && hasWaves && hasWaves()));
  usualLimit = ends ? std::optional(limit) : std::nullopt;
  hierarchy->SetMaxCoarseSize(ends ? rows : limit);
  if (ends) {
    levelReport(coarse).notes.add(
        stalled ? "promotion left no fine point above this level, so the coarsening has stalled"
                : "the matrix is indefinite, and a coarser level would lose its waves");
  }
}

} // namespace RBAMG
