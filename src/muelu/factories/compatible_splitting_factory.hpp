// A splitting that measured compatible relaxation has refined.
#ifndef RBAMG_MUELU_FACTORIES_COMPATIBLE_SPLITTING_FACTORY_HPP
#define RBAMG_MUELU_FACTORIES_COMPATIBLE_SPLITTING_FACTORY_HPP

#include "core/compatible_splitting.h"
#include "muelu/errors.hpp"
#include "muelu/factories/level_keys.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_SingleLevelFactoryBase.hpp>

namespace RBAMG {

class CompatibleSplittingFactory : public MueLu::SingleLevelFactoryBase {
public:
  CompatibleSplittingFactory(const RCP<const MueLu::FactoryBase> &first, double target)
      : first_(first), target_(target) {}

  void DeclareInput(MueLu::Level &level) const override {
    level.DeclareInput("Splitting", first_.get(), this);
  }

  void Build(MueLu::Level &level) const override {
    const MueLu::FactoryMonitor monitor(*this, "Compatible relaxation", level);
    const auto split = level.Get<RCP<SplitLevel>>("Splitting", first_.get());
    if (!level.IsAvailable(prescribedKey)) {
      refine(*split, levelReport(level));
    }
    Set(level, "Splitting", split);
  }

private:
  void refine(SplitLevel &split, LevelReport &report) const {
    split.pool.check(rbamg_refine_splitting(split.pool.get(), &split.T, target_, &split.splitting,
                                            &report.compatibleRate));
    split.guide.completeNodes();
    collectively(*split.pool.comm(), [&] {
      const signed char *kind = split.splitting.kind;
      report.isCoarse.assign(kind, kind + split.A.get()->local.rows);
    });
    const char *const missed = "the splitting did not reach \"rbamg: compatible target\"";
    report.notes.set("compatible target", report.compatibleRate > target_ ? missed : "");
  }

  RCP<const MueLu::FactoryBase> first_;
  double target_;
};

} // namespace RBAMG
#endif
