// RBAMGSplittingFactory on the Kokkos path.
#ifndef RBAMG_MUELU_PORTABLE_SPLITTING_FACTORY_HPP
#define RBAMG_MUELU_PORTABLE_SPLITTING_FACTORY_HPP

#include "core/balance.h"
#include "muelu/factories/level_keys.hpp"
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
    result->T.guarded = needsGuard(*result);
    result->T.stretchMark = result->T.guarded ? 0 : RBAMG_STRETCH_MARK;
    const ParameterList &options = GetParameterList();
    result->kind = level.IsAvailable(prescribedKey)
                       ? asPrescribed(*result->T.halo, *level.Get<RCP<const Flags>>(prescribedKey))
                       : split(result->T, options.get<double>("rbamg: strength threshold"),
                               options.get<double>("rbamg: promotion bound"));
    const Flags &flags = levelReport(level).isCoarse =
        toHost<On>(result->kind.data(), result->T.A.rows);
    result->coarse = static_cast<int>(std::count(flags.begin(), flags.end(), RBAMG_COARSE));
    if (level.GetLevelID() == 0) {
      noteLimits(level, *result->A);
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

  // Gauss-Seidel converges on a definite matrix whatever its signs, and a guard would slow it.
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
    std::vector<std::string> &notes = levelReport(level).notes;
    const std::string remedy = "; set \"rbamg: execution\" to host";
    if (greedyAsked_) {
      notes.emplace_back("the Kokkos path splits by independent sets, not greedily");
    }
    if (A.GetFixedBlockSize() > 1) {
      notes.push_back("the Kokkos path treats the equations of a node as separate points" + remedy);
    }
    if (level.IsAvailable("Nullspace") && !isConstant(*level.Get<RCP<Vectors>>("Nullspace"))) {
      notes.push_back("the Kokkos path does not use the near-null vectors" + remedy);
    }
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
