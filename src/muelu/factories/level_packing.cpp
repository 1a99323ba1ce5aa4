#include "muelu/factories/level_packing.hpp"

#include "core/plan_reuse.h"
#include "muelu/compat.hpp"

#include <MueLu_Hierarchy.hpp>
#include <Teuchos_TimeMonitor.hpp>

namespace RBAMG {
namespace {

using MueLu::Level;
using LevelOperator = RCP<Xpetra::Operator<Scalar, LO, GO, Node>>;

const char *const packedKey = "RBAMG Packed Level";
const char *const outdatedKey = "RBAMG Outdated Packed Level";
const char *const earlyKey = "RBAMG Pack Early";

void deleteFrom(Level &level, const char *name) {
  if (level.IsAvailable(name)) {
    level.Delete(name, MueLu::NoFactory::get());
  }
}

// Keeps what the next packing may be able to use.
void setAside(Level &level) {
  if (const RCP<PackedLevel> packed = packedLevelOn(level); !packed.is_null()) {
    const RCP<PackedLevel> outdated = Teuchos::rcp(new PackedLevel(*packed));
    outdated->ofMatrix.reset();
    outdated->traits.reset();
    if (!outdated->P.isAlive() || !outdated->R.isAlive()) {
      outdated->ofTransfers.reset();
    }
    level.Set(outdatedKey, outdated);
    deleteFrom(level, packedKey);
  }
}

RCP<PackedLevel> takeOutdated(Level &level) {
  const RCP<PackedLevel> packed = level.IsAvailable(outdatedKey)
                                      ? level.Get<RCP<PackedLevel>>(outdatedKey)
                                      : Teuchos::rcp(new PackedLevel);
  deleteFrom(level, outdatedKey);
  return packed;
}

bool reusePlan(const Smoother &smoother, std::uint64_t fingerprint, PackedLevel &packed) {
  const rbamg_reusable reusable =
      packed.fingerprint ? rbamg_reuse_plan(&smoother.relaxation(),
                                            fingerprint == *packed.fingerprint, &packed.data)
                         : RBAMG_KEEP_NOTHING;
  if (reusable != RBAMG_KEEP_TRANSFERS_TOO) {
    packed.ofTransfers.reset();
  }
  packed.data.sweeps = smoother.sweeps();
  return reusable != RBAMG_KEEP_NOTHING;
}

PackedLevel &planned(Level &level, bool coarsest, Matrices matrices) {
  if (!packedLevelOn(level).is_null()) {
    return *packedLevelOn(level);
  }
  const RCP<XpetraMatrix> A = matrixOn(level, "A");
  const RCP<Smoother> smoother = mirroredSmoother(level);
  const RCP<PackedLevel> packed = takeOutdated(level);
  std::optional<std::uint64_t> fingerprint;
  if (!coarsest && matrices == Matrices::Keep) {
    fingerprint = rbamg_plan_fingerprint(&smoother->relaxation());
  }
  if (!fingerprint || !reusePlan(*smoother, *fingerprint, *packed)) {
    *packed = {};
    packed->ofPlan = std::make_shared<Pool>(A->getRowMap()->getComm());
    Pool &pool = *packed->ofPlan;
    pool.check(coarsest
                   ? rbamg_pack_coarsest(pool.get(), &MatrixView(A).get()->local, &packed->data)
                   : rbamg_plan_level(pool.get(), &smoother->relaxation(), smoother->sweeps(),
                                      &packed->data));
  }
  packed->A = Identity(A);
  packed->fingerprint = fingerprint;
  level.Set(packedKey, packed);
  return *packed;
}

bool transfersStillHold(const PackedLevel &packed, const RCP<XpetraMatrix> &P,
                        const RCP<XpetraMatrix> &R, const PackedLevel &coarser) {
  return packed.ofTransfers && packed.P.is(P) && packed.R.is(R) && isImmutable(*P) &&
         isImmutable(*R) && packed.coarserPlan.lock() == coarser.ofPlan;
}

bool packTransfers(Level &coarse, bool coarsest, Matrices matrices) {
  PackedLevel &packed = planned(*coarse.GetPreviousLevel(), false, matrices);
  if (packed.traits) {
    return true;
  }
  const PackedLevel &coarser = planned(coarse, coarsest, matrices);
  const RCP<XpetraMatrix> P = matrixOn(coarse, "P");
  const RCP<XpetraMatrix> R = matrixOn(coarse, "R");
  if (!transfersStillHold(packed, P, R, coarser)) {
    packed.ofTransfers.reset();
    const auto pool = std::make_shared<Pool>(packed.ofPlan->comm());
    const MatrixView viewOfP(P);
    const MatrixView viewOfR(R);
    bool fits = false;
    pool->check(rbamg_pack_transfers(pool->get(), viewOfP.get(), viewOfR.get(), &coarser.data,
                                     &packed.data, &fits));
    if (!fits) {
      return false;
    }
    packed.ofTransfers = pool;
    packed.P = Identity(P);
    packed.R = Identity(R);
    packed.coarserPlan = coarser.ofPlan;
  }
  packed.traits = traitsAbove(coarse);
  if (matrices == Matrices::Release) {
    packed.released = true;
    mirroredSmoother(*coarse.GetPreviousLevel())->level().guide.releaseFollowed();
    deleteFrom(coarse, "P");
    deleteFrom(coarse, "R");
  }
  return true;
}

// MueLu wants an A on each level, but takes a null one, as on a rank that a level has dropped.
void releaseMatrix(Level &level) {
  const RCP<XpetraMatrix> A = matrixOn(level, "A");
  levelReport(level).releasedSize = sizeOf(*A);
  level.Set("A", LevelOperator());
}

bool packMatrix(Level &level, Matrices matrices) {
  PackedLevel &packed = *packedLevelOn(level);
  if (packed.ofMatrix) {
    return true;
  }
  const auto pool = std::make_shared<Pool>(packed.ofPlan->comm());
  bool fits = false;
  pool->check(
      rbamg_pack_matrix(pool->get(), &mirroredSmoother(level)->relaxation(), &packed.data, &fits));
  packed.ofMatrix = fits ? pool : nullptr;
  if (fits && matrices == Matrices::Release) {
    const bool finest = level.GetLevelID() == 0;
    rbamg_finish_level(packed.ofPlan->get(), finest, &packed.data);
    deleteFrom(level, "PreSmoother");
    deleteFrom(level, "PostSmoother");
    if (!finest) {
      releaseMatrix(level);
    }
  }
  return fits;
}

// The finest matrix waits for the end: it is the caller's, so packing it frees nothing.
bool packAbove(Level &coarse, bool coarsest, Matrices matrices) {
  Level &level = *coarse.GetPreviousLevel();
  return packTransfers(coarse, coarsest, matrices) &&
         (level.GetLevelID() == 0 || packMatrix(level, matrices));
}

bool relaxesByGaussSeidel(Level &level) {
  const RCP<Smoother> smoother = mirroredSmoother(level);
  return !smoother.is_null() && smoother->relaxation().method == RBAMG_GAUSS_SEIDEL;
}

// Only RBAMG's own coarse operators are known never to change their values.
bool isCurrent(const PackedLevel &packed, Level &level, const RCP<Level> &coarse) {
  const RCP<XpetraMatrix> A = matrixOn(level, "A");
  if (level.GetLevelID() == 0 || !packed.A.is(A) || !provenanceOf(*A).balanced) {
    return false;
  }
  return coarse.is_null()
             ? !packed.traits
             : packed.P.is(matrixOn(*coarse, "P")) && packed.R.is(matrixOn(*coarse, "R"));
}

Teuchos::Time &packingTimer() {
  return *Teuchos::TimeMonitor::getNewCounter("MueLu: RBAMG packing");
}

} // namespace

RCP<XpetraMatrix> matrixOn(Level &level, const std::string &name) {
  return level.IsAvailable(name)
             ? Teuchos::rcp_dynamic_cast<XpetraMatrix>(level.Get<LevelOperator>(name))
             : Teuchos::null;
}

RCP<MueLu::SmootherBase<Scalar, LO, GO, Node>> smootherOn(Level &level, const std::string &name) {
  return level.IsAvailable(name) ? level.Get<RCP<MueLu::SmootherBase<Scalar, LO, GO, Node>>>(name)
                                 : Teuchos::null;
}

RCP<Smoother> mirroredSmoother(Level &level) {
  const auto pre = Teuchos::rcp_dynamic_cast<Smoother>(smootherOn(level, "PreSmoother"));
  const auto post = Teuchos::rcp_dynamic_cast<Smoother>(smootherOn(level, "PostSmoother"));
  const bool fits = !pre.is_null() && !post.is_null() && pre->isMirroredBy(*post) &&
                    pre->level().A.matrix().get() == matrixOn(level, "A").get();
  return fits ? pre : Teuchos::null;
}

Traits traitsAbove(Level &coarse) {
  Level &level = *coarse.GetPreviousLevel();
  if (const RCP<PackedLevel> packed = packedLevelOn(level); !packed.is_null() && packed->released) {
    return *packed->traits;
  }
  const RCP<Smoother> smoother = mirroredSmoother(level);
  const RCP<XpetraMatrix> A = matrixOn(coarse, "A");
  const RCP<XpetraMatrix> P = matrixOn(coarse, "P");
  const RCP<XpetraMatrix> R = matrixOn(coarse, "R");
  if (smoother.is_null() || A.is_null() || P.is_null() || R.is_null() ||
      coarse.IsAvailable("Importer")) {
    return {false, false};
  }
  const bool sameRanks =
      A->getRowMap()->getComm()->getSize() == smoother->level().pool.comm()->getSize();
  return {sameRanks && relaxesByGaussSeidel(level),
          provenanceOf(*R).transposesP && provenanceOf(*R).P.is(P)};
}

RCP<PackedLevel> packedLevelOn(Level &level) {
  return level.IsAvailable(packedKey) ? level.Get<RCP<PackedLevel>>(packedKey) : Teuchos::null;
}

bool packLevels(Hierarchy &hierarchy, Matrices matrices) {
  const Teuchos::TimeMonitor monitor(packingTimer());
  const int levels = hierarchy.GetNumLevels();
  bool fits = true;
  for (int l = 1; fits && l < levels; l++) {
    fits = packAbove(*hierarchy.GetLevel(l), l + 1 == levels, matrices);
  }
  return fits && packMatrix(*hierarchy.GetLevel(0), matrices);
}

void packEarly(Level &finest) {
  finest.Set(earlyKey, true);
}

Level &finestAbove(Level &level) {
  Level *finest = &level;
  while (finest->GetLevelID() > 0 && !finest->GetPreviousLevel().is_null()) {
    finest = finest->GetPreviousLevel().get();
  }
  return *finest;
}

void packEarlyAbove(Level &level) {
  Level *finest = &finestAbove(level);
  if (finest == &level || !finest->IsAvailable(earlyKey)) {
    return;
  }
  const Teuchos::TimeMonitor monitor(packingTimer());
  int fusible = 0;
  Teuchos::reduceAll(*matrixOn(*finest, "A")->getRowMap()->getComm(), Teuchos::REDUCE_MIN,
                     int{traitsAbove(level).fusible && relaxesByGaussSeidel(level)},
                     Teuchos::outArg(fusible));
  if (fusible == 0 || !packAbove(level, false, Matrices::Release)) {
    deleteFrom(*finest, earlyKey);
  }
}

void forgetPackedLevels(Hierarchy &hierarchy, Forget which) {
  const int levels = hierarchy.GetNumLevels();
  // A level refers to the order of the next one.
  bool current = which == Forget::Outdated;
  for (int l = levels - 1; l >= 0; l--) {
    Level &level = *hierarchy.GetLevel(l);
    const RCP<PackedLevel> packed = packedLevelOn(level);
    const RCP<Level> coarse = l + 1 < levels ? hierarchy.GetLevel(l + 1) : Teuchos::null;
    current = current && !packed.is_null() && isCurrent(*packed, level, coarse);
    if (!current) {
      setAside(level);
    }
    if (which == Forget::All) {
      deleteFrom(level, outdatedKey);
    }
  }
}

void dropDeadPackedLevels(Hierarchy &hierarchy) {
  for (int l = 0; l < hierarchy.GetNumLevels(); l++) {
    const RCP<PackedLevel> packed = packedLevelOn(*hierarchy.GetLevel(l));
    if (!packed.is_null() && (l == 0 || !packed->A.isAlive())) {
      setAside(*hierarchy.GetLevel(l));
    }
  }
}

LevelSize sizeOf(const XpetraMatrix &A) {
  return {static_cast<std::int64_t>(A.getGlobalNumRows()),
          static_cast<std::int64_t>(A.getGlobalNumEntries()), compat::localRows(A) > 0};
}

} // namespace RBAMG
