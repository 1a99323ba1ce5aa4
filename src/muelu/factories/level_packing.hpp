// Packs the levels of a hierarchy for the fused cycle. Each level keeps its own packed form.
#ifndef RBAMG_MUELU_FACTORIES_LEVEL_PACKING_HPP
#define RBAMG_MUELU_FACTORIES_LEVEL_PACKING_HPP

#include "core/packed_level.h"
#include "muelu/factories/factories.hpp"
#include "muelu/factories/smoother.hpp"

namespace RBAMG {

// What a level and the step to the next allow.
struct Traits {
  bool fusible;
  bool symmetric; // provided that the finest matrix is
};

// Each step of the packing has a pool, which is null until it is done. The level of a later setup
// shares those that still hold.
struct PackedLevel {
  std::shared_ptr<Pool> ofPlan, ofTransfers, ofMatrix;
  rbamg_packed_level data{};
  Identity<XpetraMatrix> A, P, R;
  std::optional<std::uint64_t> fingerprint; // of a plan that may be reused
  std::weak_ptr<Pool> coarserPlan;          // whose order the transfers follow
  std::optional<Traits> traits;             // once this setup's transfers are packed
  bool released = false;                    // some of its sources are gone
};

MueLu::Level &finestAbove(MueLu::Level &level);
RCP<XpetraMatrix> matrixOn(MueLu::Level &level, const std::string &name);
RCP<MueLu::SmootherBase<Scalar, LO, GO, Node>> smootherOn(MueLu::Level &level,
                                                          const std::string &name);

// The level's pre-smoother, if it is RBAMG's, fits the level and is mirrored by the post-smoother.
RCP<Smoother> mirroredSmoother(MueLu::Level &level);

// This rank's verdict on the level above `coarse`.
Traits traitsAbove(MueLu::Level &coarse);

// Null if the level has none.
RCP<PackedLevel> packedLevelOn(MueLu::Level &level);

// Collective, for a hierarchy whose levels are all fusible. Packs what is not packed yet. False if
// a level is beyond the range of the packed form.
bool packLevels(Hierarchy &hierarchy, Matrices matrices);

// Collective. Setup calls it before it coarsens a level, when the one above is complete.
void packEarlyAbove(MueLu::Level &level);

// Sets aside the packed levels that no longer stand for the hierarchy's matrices, or drops them
// all.
enum class Forget { Outdated, All };
void forgetPackedLevels(Hierarchy &hierarchy, Forget which);

} // namespace RBAMG
#endif
