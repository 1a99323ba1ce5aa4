// The factories of the flow and the dual flow: P and R.
#include "core/restriction.h"
#include "muelu/errors.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"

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

  rbamg_flow_settings flowSettings() const {
    const ParameterList &options = GetParameterList();
    return {
        options.get<int>("rbamg: flow steps"),

        {options.get<int>("rbamg: max weights"), options.get<double>("rbamg: weight threshold")}};
  }
};

class ProlongatorFactory : public TransferFactory {
public:
  RCP<const ParameterList> GetValidParameterList() const override { return validParameters("P"); }

  void Build(Level &fine, Level &coarse) const override {
    const MueLu::FactoryMonitor monitor(*this, "Prolongator flow", coarse);
    const RCP<SplitLevel> split = splitLevel(fine);
    const auto pool = std::make_shared<Pool>(split->pool.comm());
    const rbamg_flow_settings settings = flowSettings();
    const rbamg_layout layout =
        rbamg_layout_gathered(pool->get(), &split->splitting.coarse_layout,
                              GetParameterList().get<int>("rbamg: min rows per rank"));
    rbamg_sparse P{};
    pool->check(rbamg_agree(pool->get()) &&
                rbamg_flow(pool->get(), &split->T, &split->splitting, &settings, &layout, &P));
    Set(coarse, "P",
        wrapMatrix(pool, P, split->A.matrix()->getRowMap(), mapOf(layout, pool->comm())));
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
    if (P.get()->columns.layout.total != split->splitting.coarse_layout.total) {
      throw Error(Cause::Option, "RBAMGRestrictionFactory needs a P with a column for each coarse "
                                 "point of its splitting, as RBAMGProlongatorFactory makes");
    }
    Pool scratch(split->pool.comm());
    const rbamg_balance balance = findBalance(scratch, *split);
    const rbamg_flow_settings settings = flowSettings();
    const auto pool = std::make_shared<Pool>(scratch.comm());
    rbamg_sparse R{};
    pool->check(rbamg_restriction(pool->get(), &split->T, &split->splitting, &balance, &settings,
                                  P.get(), &R));
    const RCP<XpetraMatrix> &A = split->A.matrix();
    const Provenance provenance{true, balance.symmetric, balance.symmetric && !balance.scale,
                                A.get(), P.matrix().get()};
    Set(coarse, "R", wrapMatrix(pool, R, P.matrix()->getDomainMap(), A->getRowMap(), provenance));
  }

private:
  rbamg_balance findBalance(Pool &scratch, SplitLevel &split) const {
    const Provenance known = provenanceOf(*split.A.matrix());
    if (known.balanced) {
      return {nullptr, known.symmetric};
    }
    const auto method = choiceOf<rbamg_balance_method>(GetParameterList(), "rbamg: restriction");
    rbamg_balance balance{nullptr, method != RBAMG_INVARIANT && split.symmetric()};
    if (!balance.symmetric) {
      scratch.check(rbamg_find_balance(scratch.get(), &split.T, method, &balance));
    }
    return balance;
  }
};

} // namespace

RCP<MueLu::FactoryBase> makeProlongatorFactory(const ParameterList &parameters) {
  return configured<ProlongatorFactory>(parameters);
}

RCP<MueLu::FactoryBase> makeRestrictionFactory(const ParameterList &parameters) {
  return configured<RestrictionFactory>(parameters);
}

} // namespace RBAMG
