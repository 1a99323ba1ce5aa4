// The factories of the flow and the dual flow: P and R.
#include "core/option_table.h"
#include "core/restriction.h"
#include "core/right_vector.h"
#include "core/sharp_convection.h"
#include "muelu/errors.hpp"
#include "muelu/factories/added_rows.hpp"
#include "muelu/factories/level_packing.hpp"
#include "muelu/factories/scheme.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"
#include "muelu/factories/unused_options.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_TwoLevelFactoryBase.hpp>
#include <Xpetra_Matrix.hpp>

namespace RBAMG {
namespace {

using MueLu::Level;

class TransferFactory : public MueLu::TwoLevelFactoryBase {
public:
  void DeclareInput(Level &fine, Level & /* coarse */) const override {
    Input(fine, "A");
    Input(fine, "Splitting");
  }

protected:
  RCP<SplitLevel> splitLevel(Level &fine) const {
    const auto split = Get<RCP<SplitLevel>>(fine, "Splitting");
    split->require(Get<RCP<XpetraMatrix>>(fine, "A"));
    return split;
  }

  // Of the constrained flow. Precise weights replace those settings that are at their defaults.
  rbamg_flow_settings flowSettings(const Level &fine, const SplitLevel &split) const {
    rbamg_flow_settings settings = flowSettingsOf(GetParameterList());
    const rbamg_flow_settings usual = flowSettingsOf(defaultOptions(RBAMG_FOR_PROLONGATOR));
    if (split.preciseWeights > 0 && settings.truncation.threshold == usual.truncation.threshold) {
      settings.truncation.threshold = RBAMG_PRECISE_THRESHOLD;
      if (settings.truncation.most_entries == usual.truncation.most_entries) {
        settings.truncation.most_entries = split.preciseWeights;
      }
    }
    if (split.preciseWeights > 0 && settings.steps == usual.steps && fine.GetLevelID() == 0) {
      settings.steps = RBAMG_PRECISE_FLOW_STEPS;
    }
    return settings;
  }
};

class ProlongatorFactory : public TransferFactory {
public:
  RCP<const ParameterList> GetValidParameterList() const override { return validParameters("P"); }

  void DeclareInput(Level &fine, Level &coarse) const override {
    TransferFactory::DeclareInput(fine, coarse);
    for (const char *name : {"P", "Nullspace"}) {
      if (isGiven("P") && isGiven(name)) {
        Input(coarse, name);
      }
    }
  }

  void Build(Level &fine, Level &coarse) const override {
    packEarlyAbove(fine);
    const MueLu::FactoryMonitor monitor(*this, "Prolongator flow", coarse);
    const ParameterList &options = GetParameterList();
    const RCP<SplitLevel> split = splitLevel(fine);
    Pool scratch(split->pool.comm());
    const rbamg_layout layout =
        rbamg_layout_gathered(scratch.get(), &split->splitting.coarse_layout,
                              options.get<int>("rbamg: min rows per rank"));
    scratch.check(rbamg_agree(scratch.get()));
    noteUnusedOptions(fine);
    handDownAddedRows(levelReport(fine), levelReport(coarse), *split, layout);
    const bool needsBasis = namesGeneralFlow(options) || isGiven("P") ||
                            !Scheme::of(fine).is_null() ||
                            options.get<int>("rbamg: compatible sweeps") > 0;
    const RCP<XpetraMatrix> P = needsBasis ? throughBasis(fine, coarse, *split, layout)
                                           : constrainedFlow(fine, coarse, *split, layout);
    if (!isGiven("P")) {
      split->guide.markNodes(*P);
    }
    Set(coarse, "P", P);
  }

private:
  bool isGiven(const std::string &input) const { return !GetFactory(input).is_null(); }

  RCP<XpetraMatrix> constrainedFlow(const Level &fine, Level &coarse, SplitLevel &split,
                                    const rbamg_layout &layout) const {
    return split.guide.prolongator(coarse, flowSettings(fine, split), layout);
  }

  RCP<XpetraMatrix> throughBasis(Level &fine, Level &coarse, SplitLevel &split,
                                 const rbamg_layout &layout) const {
    const ParameterList &options = GetParameterList();
    const RCP<LevelBasis> basis = Teuchos::rcp(
        isGiven("P") ? new LevelBasis(split, Get<RCP<XpetraMatrix>>(coarse, "P"), nullspace(coarse))
                     : new LevelBasis(split, layout));
    basis->P.emplace(namesGeneralFlow(options) || isGiven("P")
                         ? flowProlongator(fine, split, *basis, options)
                         : constrainedFlow(fine, coarse, split, layout));
    LevelBasis::keep(fine, basis);
    if (const int sweeps = options.get<int>("rbamg: compatible sweeps"); sweeps > 0) {
      levelReport(fine).compatibleRate = measureCompatibleRate(fine, *basis, sweeps);
    }
    const RCP<Scheme> scheme = Scheme::of(fine);
    return scheme.is_null() ? basis->P->matrix()
                            : scheme->adopt(fine, basis, basis->pattern(options));
  }

  RCP<XpetraVectors> nullspace(Level &coarse) const {
    return isGiven("Nullspace") ? Get<RCP<XpetraVectors>>(coarse, "Nullspace") : Teuchos::null;
  }

  void noteUnusedOptions(Level &fine) const {
    const ParameterList &options = GetParameterList();
    if (namesGeneralFlow(options)) {
      return;
    }
    const std::string circumstance = "on the constrained flow; see \"rbamg: flow\"";
    noteUnused(fine, options,
               {"rbamg: flow start", "rbamg: flow step size", "rbamg: flow depth",
                "rbamg: flow tolerance", "rbamg: flow safeguard"},
               circumstance);
    if (Scheme::of(fine).is_null()) {
      noteUnused(fine, options, {"rbamg: flow pattern"}, circumstance);
    }
  }
};

class RestrictionFactory : public TransferFactory {
public:
  RCP<const ParameterList> GetValidParameterList() const override { return validParameters("R"); }

  void DeclareInput(Level &fine, Level &coarse) const override {
    TransferFactory::DeclareInput(fine, coarse);
    Input(coarse, "P");
  }

  void Build(Level &fine, Level &coarse) const override {
    const MueLu::FactoryMonitor monitor(*this, "Restriction flow", coarse);
    const RCP<SplitLevel> split = splitLevel(fine);
    const MatrixView P(Get<RCP<XpetraMatrix>>(coarse, "P"));
    RCP<LevelBasis> basis = LevelBasis::of(fine);
    const bool foreign = !basis.is_null() && basis->start();
    if (!foreign && P.get()->columns.layout.total != split->splitting.coarse_layout.total) {
      throw Error(Cause::Option, "RBAMGRestrictionFactory needs a P with a column for each coarse "
                                 "point of its splitting, as RBAMGProlongatorFactory makes");
    }
    if (split->guide.keepsVertices()) {
      Set(coarse, "R", restrictionToVertices(*split, P));
      return;
    }
    Pool scratch(split->pool.comm());
    const ParameterList &options = GetParameterList();
    const bool general = foreign || namesGeneralFlow(options);
    // A system's restriction finds a scale of its own, unless the whole matrix has a symmetrizer.
    const bool ownScale = (split->guide.scalesByBlocks() && !foreign) ||
                          (!general && split->guide.isSystem() && !split->reversible());
    const rbamg_balance balance =
        ownScale ? rbamg_balance{nullptr, false, false} : findBalance(scratch, *split);
    const auto pool = std::make_shared<Pool>(scratch.comm());
    rbamg_sparse R{};
    if (!balance.symmetric && general) {
      if (basis.is_null()) {
        basis = Teuchos::rcp(new LevelBasis(*split, P.get()->columns.layout));
      }
      R = flowRestriction(*pool, fine, *split, *basis, balance.scale, options);
    } else if (!balance.symmetric && split->guide.isSystem()) {
      R = split->guide.systemRestriction(
          *pool, choiceOf<rbamg_balance_method>(options, "rbamg: restriction"),
          flowSettingsOf(options), *P.get());
    } else {
      const rbamg_flow_settings settings = flowSettings(fine, *split);
      pool->check(rbamg_restriction(pool->get(), &split->T, &split->splitting, &balance, &settings,
                                    P.get(), &R));
    }
    const RCP<XpetraMatrix> &A = split->A.matrix();
    // The schemes and the general flow are held to the theory, which has the exact product.
    const bool mayDiffer = split->dependsOnRanks && !general && Scheme::of(fine).is_null();
    const bool thinnable = mayDiffer && split->guide.followsConstantOnly();
    const bool aggregable = (thinnable || (mayDiffer && split->guide.followsFoundVector())) &&
                            (fine.GetLevelID() == 0 ? rbamg_has_positive_propagator(&split->T)
                                                    : provenanceOf(*A).aggregable);
    const Provenance provenance{!foreign,
                                balance.symmetric,
                                balance.symmetric && !balance.scale,
                                Identity(A),
                                Identity(P.matrix()),
                                balance.rough,
                                !foreign && split->guide.driven(),
                                thinnable,
                                split->preciseWeights,
                                split->stretchedCells,
                                aggregable};
    const RCP<XpetraMatrix> restriction =
        wrapMatrix(pool, R, P.matrix()->getDomainMap(), A->getRowMap(), provenance);
    if (foreign && P.matrix()->IsView("stridedMaps")) {
      restriction->CreateView("stridedMaps", P.matrix(), true);
    } else if (!foreign) {
      split->guide.markNodes(*restriction);
    }
    Set(coarse, "R", restriction);
  }

private:
  // The coarse operator is a block of A, which has to find the scale of its rows by itself.
  static RCP<XpetraMatrix> restrictionToVertices(SplitLevel &split, const MatrixView &P) {
    const auto pool = std::make_shared<Pool>(split.pool.comm());
    rbamg_sparse R{};
    pool->check(
        rbamg_sparse_transpose(pool->get(), P.get(), &split.T.A->columns.layout, nullptr, &R));
    const RCP<XpetraMatrix> &A = split.A.matrix();
    const bool symmetric = split.suitsCg();
    const RCP<XpetraMatrix> restriction =
        wrapMatrix(pool, R, P.matrix()->getDomainMap(), A->getRowMap(),
                   {symmetric, symmetric, true, Identity(A), Identity(P.matrix())});
    split.guide.markNodes(*restriction);
    return restriction;
  }

  rbamg_balance findBalance(Pool &scratch, SplitLevel &split) const {
    const Provenance known = provenanceOf(*split.A.matrix());
    if (known.balanced) {
      rbamg_balance inherited{nullptr, known.symmetric, false};
      scratch.check(!known.rough || rbamg_refine_balance(scratch.get(), &split.T,
                                                         split.adjointSweeps(), &inherited));
      return inherited;
    }
    const auto method = choiceOf<rbamg_balance_method>(GetParameterList(), "rbamg: restriction");
    rbamg_balance balance{nullptr, method != RBAMG_INVARIANT && split.symmetric(), false};
    if (!balance.symmetric) {
      scratch.check(
          rbamg_find_balance(scratch.get(), &split.T, method, split.adjointSweeps(), &balance));
    }
    return balance;
  }
};

} // namespace

rbamg_flow_settings flowSettingsOf(const ParameterList &options) {
  return {options.get<int>("rbamg: flow steps"),
          {options.get<int>("rbamg: max weights"), options.get<double>("rbamg: weight threshold")}};
}

RCP<MueLu::FactoryBase> makeProlongatorFactory(const ParameterList &parameters) {
  return configured<ProlongatorFactory>(parameters);
}

RCP<MueLu::FactoryBase> makeRestrictionFactory(const ParameterList &parameters) {
  return configured<RestrictionFactory>(parameters);
}

} // namespace RBAMG
