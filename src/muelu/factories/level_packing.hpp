// Packs the levels of a hierarchy for the fused cycle. Each level keeps its own packed form.
#ifndef RBAMG_MUELU_FACTORIES_LEVEL_PACKING_HPP
#define RBAMG_MUELU_FACTORIES_LEVEL_PACKING_HPP

#include "core/packed_level.h"
#include "muelu/factories/smoother.hpp"

namespace RBAMG {

// What a level and the step to the next allow.
struct Traits {
  bool fusible;
  bool symmetric; // provided that the finest matrix is
};

struct PackedLevel {
  explicit PackedLevel(const RCP<XpetraMatrix> &matrix)
      : pool(matrix->getRowMap()->getComm()), A(matrix) {}

  Pool pool;
  rbamg_packed_level data{};
  Identity<XpetraMatrix> A, P, R;
  std::optional<Traits> traits; // once the transfers are packed
  bool hasMatrix = false;
  bool released = false; // some of its sources are gone
};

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

// Drops the packed levels that no longer stand for the hierarchy's matrices, or all of them.
enum class Forget { Outdated, All };
void forgetPackedLevels(Hierarchy &hierarchy, Forget which);

} // namespace RBAMG
#endif
