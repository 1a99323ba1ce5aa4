// The factories of P, R and their product with A on the Kokkos path.
#ifndef RBAMG_MUELU_PORTABLE_TRANSFER_FACTORIES_HPP
#define RBAMG_MUELU_PORTABLE_TRANSFER_FACTORIES_HPP

#include "core/balance.h"
#include "kokkos/ideal_restriction.hpp"
#include "muelu/factories/last_level.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"
#include "muelu/factories/unused_options.hpp"
#include "muelu/portable/scheme.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_TwoLevelFactoryBase.hpp>

namespace RBAMG::portable {

template <class N>
class TransferFactory : public MueLu::TwoLevelFactoryBase {
public:
  void DeclareInput(MueLu::Level &fine, MueLu::Level & /* coarse */) const override {
    Input(fine, "A");
    Input(fine, "Splitting");
  }

protected:
  // Collective. T is the level's propagator or its dual.
  RCP<CrsOn<N>> weights(const DeviceLevel<N> &level, const Propagator<OnNode<N>> &T,
                        const RCP<const MapOn<N>> &coarse) const {
    const rbamg_flow_settings settings = flowSettingsOf(GetParameterList());
    return matrixOf<N>(flow(T, level.kind.data(), settings.steps, settings.truncation),
                       unwrap<N>(*level.A)->getRowMap(), coarse);
  }
};

template <class N>
class ProlongatorFactory : public TransferFactory<N> {
public:
  RCP<const ParameterList> GetValidParameterList() const override { return validParameters("P"); }

  void Build(MueLu::Level &fine, MueLu::Level &coarse) const override {
    const MueLu::FactoryMonitor monitor(*this, "Prolongator flow", coarse);
    const RCP<DeviceLevel<N>> level = DeviceLevel<N>::of(fine, *this);
    const ParameterList &options = this->GetParameterList();
    RCP<XpetraOn<N>> P = wrap(this->weights(*level, level->T, coarseMap(*level)));
    if (const auto scheme = DeviceScheme<N>::of(fine); !scheme.is_null()) {
      P = scheme->adopt(fine, *level, P, options);
    } else {
      noteUnused(fine, options, {"rbamg: flow pattern"}, "without \"rbamg: scheme\"");
    }
    this->Set(coarse, "P", P);
  }

private:
  RCP<const MapOn<N>> coarseMap(const DeviceLevel<N> &level) const {
    const ParameterList &options = this->GetParameterList();
    Pool pool(level.A->getRowMap()->getComm());
    rbamg_layout layout{};
    pool.check(rbamg_layout_create(pool.get(), level.coarse, &layout));
    layout =
        rbamg_layout_gathered(pool.get(), &layout, options.get<int>("rbamg: min rows per rank"));
    pool.check(rbamg_agree(pool.get()));
    return Teuchos::rcp(new MapOn<N>(layout.total, layout.owned, 0, pool.comm()));
  }
};

template <class N>
class RestrictionFactory : public TransferFactory<N> {
public:
  RCP<const ParameterList> GetValidParameterList() const override { return validParameters("R"); }

  void DeclareInput(MueLu::Level &fine, MueLu::Level &coarse) const override {
    TransferFactory<N>::DeclareInput(fine, coarse);
    this->Input(coarse, "P");
  }

  void Build(MueLu::Level &fine, MueLu::Level &coarse) const override {
    const MueLu::FactoryMonitor monitor(*this, "Restriction flow", coarse);
    const RCP<DeviceLevel<N>> level = DeviceLevel<N>::of(fine, *this);
    const auto P = this->template Get<RCP<XpetraOn<N>>>(coarse, "P");
    requireColumnForEachCoarsePoint(*unwrap<N>(*P)->getDomainMap(), *level);
    const Balance balance = balanceOf(level->A);
    const Provenance known{true,
                           balance.symmetric,
                           balance.symmetric && balance.scale.is_null(),
                           Identity(level->A),
                           Identity(P),
                           balance.rough};
    this->Set(coarse, "R", wrap(restrictionOf(*level, unwrap<N>(*P), balance), known));
  }

private:
  using On = OnNode<N>;

  struct Balance {
    RCP<VectorOn<N>> scale; // null for the rows as given
    bool symmetric, rough;
  };

  RCP<CrsOn<N>> restrictionOf(const DeviceLevel<N> &level, const RCP<const CrsOn<N>> &P,
                              const Balance &balance) const {
    const VectorOn<N> *scale = balance.scale.get();
    if (balance.symmetric) {
      return transposeOf<N>(P, scale);
    }
    const RCP<const MapOn<N>> coarse = P->getDomainMap();
    const bool moved =
        level.T.halo->largest(static_cast<int>(compat::localSize(*coarse)) != level.coarse) > 0;
    if (moved || !reducesExactly(level.T, level.kind.data(), localPart(*P).csr())) {
      return transposeOf<N>(this->weights(level, dualPropagator(level, scale), coarse), scale);
    }
    const Matrix<On> R = idealRestriction(
        level.T, level.kind.data(),
        scale ? scale->getLocalViewDevice(Tpetra::Access::ReadOnly).data() : nullptr);
    const RCP<const MapOn<N>> columns = columnsOf<N>(*level.T.halo, P->getRowMap());
    return Teuchos::rcp(
        new CrsOn<N>(localMatrixOf(R, *columns), coarse, columns, P->getRowMap(), coarse));
  }

  static void requireColumnForEachCoarsePoint(const MapOn<N> &columns,
                                              const DeviceLevel<N> &level) {
    const int64_t upToHere = level.T.halo->sumOverLowerRanks(level.coarse) + level.coarse;
    const double total = level.T.halo->largest(static_cast<double>(upToHere));
    if (total != static_cast<double>(columns.getGlobalNumElements()) || !columns.isContiguous() ||
        columns.getIndexBase() != 0) {
      throw Error(Cause::Option, "RBAMGRestrictionFactory needs a P with a column for each coarse "
                                 "point of its splitting, as RBAMGProlongatorFactory makes");
    }
  }

  // Search and refinement run on the host. Most of our own coarse operators need neither.
  Balance balanceOf(const RCP<XpetraOn<N>> &A) const {
    const Provenance known = knownOf<N>(*A);
    if (known.balanced && !known.rough) {
      return {Teuchos::null, known.symmetric, false};
    }
    SplitLevel host(A);
    const auto method =
        choiceOf<rbamg_balance_method>(this->GetParameterList(), "rbamg: restriction");
    rbamg_balance found{};
    found.symmetric = !known.balanced && method != RBAMG_INVARIANT && host.symmetric();
    if (known.balanced) {
      host.pool.check(
          rbamg_refine_balance(host.pool.get(), &host.T, RBAMG_SIMULTANEOUS_SWEEPS, &found));
    } else if (!found.symmetric) {
      host.pool.check(
          rbamg_find_balance(host.pool.get(), &host.T, method, RBAMG_SIMULTANEOUS_SWEEPS, &found));
    }
    if (!found.scale) {
      return {Teuchos::null, found.symmetric, found.rough};
    }
    const auto scale = Teuchos::rcp(new VectorOn<N>(unwrap<N>(*A)->getRowMap(), false));
    std::copy_n(found.scale, scale->getLocalLength(),
                scale->getLocalViewHost(Tpetra::Access::OverwriteAll).data());
    return {scale, found.symmetric, found.rough};
  }

  static Propagator<On> dualPropagator(const DeviceLevel<N> &level, const VectorOn<N> *scale) {
    const auto [adjoint, halo] = withHalo<N>(transposeOf<N>(unwrap<N>(*level.A), scale));
    return dualOf(level.T,
                  scale ? scale->getLocalViewDevice(Tpetra::Access::ReadOnly).data() : nullptr,
                  adjoint, halo);
  }
};

template <class N>
class CoarseOperatorFactory : public MueLu::TwoLevelFactoryBase {
public:
  RCP<const ParameterList> GetValidParameterList() const override { return validParameters("A"); }

  void DeclareInput(MueLu::Level &fine, MueLu::Level &coarse) const override {
    Input(fine, "A");
    Input(coarse, "P");
    Input(coarse, "R");
  }

  void Build(MueLu::Level &fine, MueLu::Level &coarse) const override {
    const MueLu::FactoryMonitor monitor(*this, "Coarse product", coarse);
    const auto A = Get<RCP<XpetraOn<N>>>(fine, "A");
    const auto P = Get<RCP<XpetraOn<N>>>(coarse, "P");
    const auto R = Get<RCP<XpetraOn<N>>>(coarse, "R");
    if (!R->getDomainMap()->isSameAs(*A->getRangeMap()) ||
        !A->getDomainMap()->isSameAs(*P->getRangeMap()) ||
        !R->getRangeMap()->isSameAs(*P->getDomainMap())) {
      throw Error(Cause::Option, "the maps of R, A and P do not fit together: take P and R from "
                                 "factories that belong to each other");
    }
    const Provenance made = knownOf<N>(*R);
    Provenance known;
    if (made.A.is(A) && made.P.is(P)) {
      known.balanced = made.balanced;
      known.symmetric = made.symmetric;
      known.rough = made.rough;
    }
    decideOnLastLevel(coarse, R->getGlobalNumRows(), A->getGlobalNumRows(), {});
    Set(coarse, "A", wrap(coarseProduct(*unwrap<N>(*R), *unwrap<N>(*A), *unwrap<N>(*P)), known));
  }
};

} // namespace RBAMG::portable
#endif
