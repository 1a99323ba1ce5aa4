// RBAMGSplittingFactory on the Kokkos path.
#ifndef RBAMG_MUELU_PORTABLE_SPLITTING_FACTORY_HPP
#define RBAMG_MUELU_PORTABLE_SPLITTING_FACTORY_HPP

#include "core/balance.h"
#include "core/sharp_convection.h"
#include "muelu/factories/level_keys.hpp"
#include "muelu/factories/promotion_rules.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"
#include "muelu/portable/device_level.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_SingleLevelFactoryBase.hpp>
#include <Xpetra_Vector.hpp>

namespace RBAMG::portable {

template <class N>
class SplittingFactory : public MueLu::SingleLevelFactoryBase {
public:
  explicit SplittingFactory(const ParameterList &given)
      : greedyAsked_(given.isParameter("rbamg: splitting") &&
                     given.get<std::string>("rbamg: splitting") == "greedy") {
    SetParameterList(given);
  }

  RCP<const ParameterList> GetValidParameterList() const override {
    return validParameters("Splitting");
  }

  void DeclareInput(MueLu::Level &level) const override { Input(level, "A"); }

  void Build(MueLu::Level &level) const override {
    const MueLu::FactoryMonitor monitor(*this, "Splitting", level);
    const auto result = Teuchos::rcp(new DeviceLevel<N>);
    result->A = Get<RCP<XpetraOn<N>>>(level, "A");
    result->T = checkedPropagator(result->A, level.GetLevelID());
    if (level.GetLevelID() == 0) {
      splitFinest(level, *result);
      noteLimits(level, *result->A);
    } else {
      splitPoints(level, needsGuard(*result), *result);
    }
    Set(level, "Splitting", result);
  }

private:
  using On = OnNode<N>;
  using Vectors = Xpetra::MultiVector<Scalar, LO, GO, N>;
  using Flags = std::vector<signed char>;

  static Propagator<On> checkedPropagator(const RCP<XpetraOn<N>> &A, int levelId) {
    const RCP<const CrsOn<N>> crs = unwrap<N>(*A);
    if (!crs->getRowMap()->isSameAs(*crs->getDomainMap())) {
      throw Error(Cause::Matrix, "RBAMG needs a square matrix whose row map is its domain map");
    }
    const auto [local, halo] = withHalo<N>(crs);
    if (halo->largest(static_cast<double>(local.value.size())) >= UINT32_MAX) {
      throw Error(Cause::Setup, "a rank holds more than 2^32 - 2 matrix entries: use more ranks");
    }
    Propagator<On> T = propagatorOf(local, halo);
    collectively(*crs->getComm(), [&] { checkRows(T, *crs->getRowMap(), levelId); });
    return T;
  }

  // Collective. The restriction needs this matrix on the host anyway.
  void splitFinest(MueLu::Level &level, DeviceLevel<N> &finest) const {
    SplitLevel host(finest.A);
    const bool scalar = finest.A->GetFixedBlockSize() == 1 && !hasOtherVectors(level);
    LevelReport &report = levelReport(level);
    report.spared = sparesLevel(host, host.T, dominanceBoundsOn(level, GetParameterList()), scalar);
    splitPoints(level, host.needsGuard(host.T), finest);
    if (host.T.dominant_columns || (scalar && finest.T.guarded)) {
      takeSweepOfHost(host, report.isCoarse, finest);
    }
  }

  void splitPoints(MueLu::Level &level, bool guarded, DeviceLevel<N> &split) const {
    split.T.guarded = guarded;
    split.T.stretchMark = guarded ? 0 : RBAMG_STRETCH_MARK;
    split.sweep.half = split.kind = kindsOn(level, split);
    const Flags &flags = levelReport(level).isCoarse =
        toHost<On>(split.kind.data(), split.T.A.rows);
    split.coarse = static_cast<int>(std::count(flags.begin(), flags.end(), RBAMG_COARSE));
  }

  // Collective. The host's guards pair each entry with its reverse, and order the ranks.
  static void takeSweepOfHost(SplitLevel &host, const Flags &isCoarse, DeviceLevel<N> &finest) {
    rbamg_pool *pool = host.pool.get();
    host.T.finest = true;
    host.T.sharp = finest.T.guarded && rbamg_find_sharp_convection(&host.T).present;
    rbamg_relaxation sweep{};
    host.pool.check(
        rbamg_splitting_from_flags(pool, &host.A.get()->columns, isCoarse.data(),
                                   &host.splitting) &&
        rbamg_relaxation_create(pool, &host.T, &host.splitting, RBAMG_GAUSS_SEIDEL, 1, &sweep));
    const signed char *half = sweep.splitting->kind;
    finest.sweep = {asPrescribed(*finest.T.halo, Flags(half, half + isCoarse.size())),
                    toDevice<On>(sweep.weight, isCoarse.size()),
                    finest.T.guarded ? host.T.largest_opposed_coupling : 0};
  }

  Kinds<On> kindsOn(MueLu::Level &level, const DeviceLevel<N> &device) const {
    const Propagator<On> &T = device.T;
    if (level.IsAvailable(prescribedKey)) {
      return asPrescribed(*T.halo, *level.Get<RCP<const Flags>>(prescribedKey));
    }
    if (levelReport(level).spared) {
      return asPrescribed(*T.halo, Flags(T.A.rows));
    }
    const ParameterList &options = GetParameterList();
    const auto [usual, highest] = promotionBoundsOn(level, *device.A, options, T.guarded);
    const double bound = rbamg_bound_for_length(usual, highest, meanRowLength(*device.A));
    return split(T, options.get<double>("rbamg: strength threshold"), bound);
  }

  // As SplitLevel::needsGuard, but our own coarse operators need not go to the host.
  static bool needsGuard(const DeviceLevel<N> &level) {
    if (largestOpposedCoupling(level.T) <= RBAMG_HARMLESS_OPPOSITION) {
      return false;
    }
    const Provenance known = knownOf<N>(*level.A);
    bool reversible = known.symmetric;
    if (!known.balanced) {
      SplitLevel host(level.A);
      host.pool.check(rbamg_test_reversibility(host.pool.get(), &host.T, &reversible));
    }
    return !reversible;
  }

  // A coarse row may lose its diagonal when it stands for the null space of a singular matrix.
  static void checkRows(const Propagator<On> &T, const MapOn<N> &rows, int levelId) {
    const auto nameOf = [&](int row) {
      return "row " + std::to_string(rows.getGlobalElement(row)) + " (counting from " +
             std::to_string(rows.getIndexBase()) + ")";
    };
    if (const int row = firstFaultyRow(T, Fault::NotFinite); row >= 0) {
      throw levelId == 0
          ? Error(Cause::Matrix, nameOf(row) + " of the matrix holds NaN or Inf")
          : Error(Cause::Setup, "level " + std::to_string(levelId) +
                                    ": the coarse operator overflowed; try fewer levels");
    }
    if (const int row = levelId == 0 ? firstFaultyRow(T, Fault::NoDiagonal) : -1; row >= 0) {
      throw Error(Cause::Setup, "level 0: " + nameOf(row) +
                                    " has a zero or missing diagonal entry, which point "
                                    "relaxation cannot divide by");
    }
  }

  void noteLimits(MueLu::Level &level, const XpetraOn<N> &A) const {
    LevelNotes &notes = levelReport(level).notes;
    const std::string remedy = "; set \"rbamg: execution\" to host";
    if (greedyAsked_) {
      notes.add("the Kokkos path splits by independent sets, not greedily");
    }
    if (A.GetFixedBlockSize() > 1) {
      notes.add("the Kokkos path treats the equations of a node as separate points" + remedy);
    }
    if (hasOtherVectors(level)) {
      notes.add("the Kokkos path does not use the near-null vectors" + remedy);
    }
  }

  static bool hasOtherVectors(MueLu::Level &level) {
    return level.IsAvailable("Nullspace") && !isConstant(*level.Get<RCP<Vectors>>("Nullspace"));
  }

  // The constant is what the flow assumes, and what a Hierarchy list gets by default.
  static bool isConstant(const Vectors &vectors) {
    if (vectors.getNumVectors() != 1) {
      return false;
    }
    const auto vector = vectors.getVector(0);
    return vector->normInf() <= (1 + 1e-9) * std::abs(vector->meanValue());
  }

  static Kinds<On> asPrescribed(const Halo<On> &halo, Flags flags) {
    if (halo.largest(flags.size() != static_cast<size_t>(halo.owned)) > 0) {
      throw Error(Cause::Argument, "the prescribed splitting needs one flag for each row");
    }
    for (signed char &flag : flags) {
      flag = flag ? RBAMG_COARSE : RBAMG_FINE;
    }
    flags.resize(halo.size());
    Kinds<On> kind = toDevice<On>(flags.data(), flags.size());
    update(halo, kind.data());
    return kind;
  }

  bool greedyAsked_;
};

} // namespace RBAMG::portable
#endif
