#include "muelu/factories/last_level.hpp"

#include "core/waves.h"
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
  std::int64_t mostRows;
  std::optional<Xpetra::global_size_t> usualLimit; // while it is raised
};

} // namespace

void letWavesEndCoarsening(Hierarchy &hierarchy, int mostRows) {
  hierarchy.GetLevel(0)->Set(endingKey, Teuchos::rcp(new Ending{&hierarchy, mostRows, {}}));
}

void endAtWaves(MueLu::Level &coarse, Pool &pool, const rbamg_sparse &A, int nodeSize) {
  MueLu::Level &finest = finestAbove(coarse);
  if (!finest.IsAvailable(endingKey)) {
    return;
  }
  auto &[hierarchy, mostRows, usualLimit] = *finest.Get<RCP<Ending>>(endingKey);
  const Xpetra::global_size_t limit = usualLimit.value_or(hierarchy->GetMaxCoarseSize());
  const auto rows = static_cast<Xpetra::global_size_t>(A.columns.layout.total);
  bool ends = false;
  if (rows > limit && A.columns.layout.total <= mostRows) {
    pool.check(rbamg_waves_end_coarsening(pool.get(), &A, nodeSize, &ends));
  }
  usualLimit = ends ? std::optional(limit) : std::nullopt;
  hierarchy->SetMaxCoarseSize(ends ? rows : limit);
  if (ends) {
    levelReport(coarse).notes.emplace_back(
        "the matrix is indefinite, and a coarser level would lose its waves");
  }
}

} // namespace RBAMG
