// What the rest of the library sees of RBAMG's factories and cycle.
#ifndef RBAMG_MUELU_FACTORIES_FACTORIES_HPP
#define RBAMG_MUELU_FACTORIES_FACTORIES_HPP

#include "muelu/factories/level_notes.hpp"
#include "muelu/types.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace MueLu {
class FactoryBase;
class Level;
} // namespace MueLu

namespace RBAMG {

struct FactoryKind {
  std::string name;                // in XML, as "RBAMGProlongatorFactory"
  std::string output;              // "Splitting", "P", "R", "A" or "Smoother"
  unsigned reader;                 // its RBAMG_FOR_ flag in the option table
  std::vector<std::string> inputs; // level data whose factory a list may name
};

// RBAMGSplittingFactory, RBAMGProlongatorFactory, RBAMGRestrictionFactory,
// RBAMGCoarseOperatorFactory and RBAMGSmoother.
const std::vector<FactoryKind> &factoryKinds();

// The parameters are options of the kind's reader, already checked against the table, and inputs
// as RCP<const MueLu::FactoryBase>. An input that is not given comes from the level's manager,
// where MueLu has no default for "Splitting": the factories of a level must share one.
// RBAMGSmoother gives a MueLu::SmootherFactory with distinct pre- and post-smoothers.
RCP<MueLu::FactoryBase> makeFactory(const FactoryKind &kind, const ParameterList &parameters);

struct LevelSize {
  std::int64_t rows, nonzeros;
  bool onThisRank;
};

LevelSize sizeOf(const XpetraMatrix &A);

// What became of the bodies of stiff_bodies.hpp, once they stalled the coarsening.
enum class StiffBodies { Undecided, KeptToTheEnd, GivenUp };

// What setup found out about a level. It stays with the level after setup.
struct LevelReport {
  std::vector<signed char> isCoarse; // of this rank's rows; empty if the level was not split
  bool spared = false;               // a rule of core/dominance.h left all of it to relaxation
  bool lacksRotations = false;       // a definite system whose P keeps only its translations
  StiffBodies stiffBodies = StiffBodies::Undecided;
  double compatibleRate = -1;                      // estimate of rho(K), if measured
  LevelNotes notes;                                // the same on all ranks of the level
  std::optional<LevelSize> releasedSize;           // of a matrix that gave way to its packed form
  std::optional<std::vector<signed char>> isAdded; // of this rank's rows, if the matrix is padded
};

// The level's report, made empty if it has none yet.
LevelReport &levelReport(MueLu::Level &level);

// Makes the splitting factory use these coarse points (nonzero, of this rank's rows) on the level.
void prescribeSplitting(MueLu::Level &level, std::vector<signed char> isCoarse);

// What the default "rbamg: dominance bound" leaves to relaxation. Each includes the next.
enum class Sparing { Regions, WholeMatrices, ConvectiveSteps };

// Before a setup.
void limitSparing(MueLu::Level &finest, Sparing most);

// Collective. Whether A equals its transpose up to rounding and has a diagonal of one sign.
bool looksSymmetricDefinite(const RCP<XpetraMatrix> &A);

struct Cycle {
  RCP<TpetraOperator> preconditioner; // one cycle from a zero guess; it keeps the hierarchy alive
  bool fused;                         // false: it calls MueLu's Iterate
  // Whether CG applies: matrix and cycle are known to be symmetric, with a diagonal of one sign.
  // False for stock smoothers and transfers, which the cycle cannot judge.
  bool symmetric;
  double bytes = 0; // that a fused cycle moves on this rank
};

// A fused cycle has its own compact copy of the levels. Releasing the coarse matrices, transfers
// and smoothers as it is made about halves the memory, and leaves a hierarchy that only it can
// apply.
enum class Matrices { Keep, Release };

// Before a setup that ends in makeCycle with Release: lets each level go as soon as the next is
// complete, so that they never all exist at once. MueLu must not print or export the levels.
void packEarly(MueLu::Level &finest);

// Before a setup: lets a coarse level be the last if it is no smaller than the one above, or if
// waves or stiff bodies need it and it has at most that many rows.
void letCoarseningEndEarly(Hierarchy &hierarchy, size_t mostRowsToFactor);

// Before a second setup: frees the packed matrices of the levels that the hierarchy has not kept.
void dropDeadPackedLevels(Hierarchy &hierarchy);

// Collective. Call it after every setup. The parameters are options for RBAMG_FOR_CYCLE. The
// preconditioner is null if matrices were released before a level proved unfit for the fused cycle.
Cycle makeCycle(const RCP<Hierarchy> &hierarchy, const ParameterList &parameters,
                Matrices matrices = Matrices::Keep);

} // namespace RBAMG
#endif
