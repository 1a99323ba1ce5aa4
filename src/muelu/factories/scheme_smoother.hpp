// The two sides of a scheme, as MueLu smoothers. The fused cycle does not know this class, so
// MueLu's Iterate runs them.
#ifndef RBAMG_MUELU_FACTORIES_SCHEME_SMOOTHER_HPP
#define RBAMG_MUELU_FACTORIES_SCHEME_SMOOTHER_HPP

#include "muelu/errors.hpp"
#include "muelu/factories/scheme.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/smoother.hpp"
#include "muelu/factories/unused_options.hpp"

#include <MueLu_Monitor.hpp>

namespace RBAMG {

class SchemeSmoother : public SmootherPrototype {
public:
  // `stock` is the prototype of M, or null for RBAMG's own relaxation.
  SchemeSmoother(rbamg_side side, const RCP<SmootherPrototype> &stock)
      : side_(side), stock_(stock) {}

  RCP<const ParameterList> GetValidParameterList() const override {
    return validParameters("Smoother");
  }

  void DeclareInput(MueLu::Level &level) const override {
    if (side_ == RBAMG_BEFORE_CORRECTION) {
      Input(level, "A");
      Input(level, "Splitting");
      if (!stock_.is_null()) {
        stock_->DeclareInput(level);
      }
    }
  }

  void Setup(MueLu::Level &level) override {
    const MueLu::FactoryMonitor monitor(*this, "Setup scheme", level);
    if (side_ == RBAMG_BEFORE_CORRECTION) {
      Scheme::keep(level, makeScheme(level));
    }
    scheme_ = Scheme::of(level);
    if (scheme_.is_null()) {
      throw Error(Cause::Option, "\"rbamg: scheme\" relaxes before the correction, so RBAMG's "
                                 "smoother must be the pre-smoother too");
    }
    if (side_ == RBAMG_AFTER_CORRECTION) {
      scheme_->notePostSmoother();
    }
    IsSetup(true);
  }

  void Apply(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess) const override {
    if (side_ == RBAMG_BEFORE_CORRECTION) {
      scheme_->beforeCorrection(X, B, zeroGuess);
    } else {
      scheme_->afterCorrection(X, B);
    }
  }

  RCP<SmootherPrototype> Copy() const override {
    const RCP<SchemeSmoother> copy = Teuchos::rcp(new SchemeSmoother(side_, stock_));
    copy->SetParameterList(GetParameterList());
    return copy;
  }

  size_t getNodeSmootherComplexity() const override { return scheme_->entriesSweptOn(side_); }

  std::string description() const override {
    const ParameterList &options = GetParameterList();
    return "RBAMG " + options.get<std::string>("rbamg: scheme") +
           ", depth: " + std::to_string(options.get<int>("rbamg: memory depth")) + ", M: " +
           (stock_.is_null() ? options.get<std::string>("rbamg: relaxation")
                             : stock_->description());
  }

private:
  RCP<Scheme> makeScheme(MueLu::Level &level) const {
    const auto split = Get<RCP<SplitLevel>>(level, "Splitting");
    split->require(Get<RCP<XpetraMatrix>>(level, "A"));
    noteUnused(level, GetParameterList(), {"rbamg: sweeps"}, "with \"rbamg: scheme\"");
    RCP<SmootherPrototype> relaxation;
    if (!stock_.is_null()) {
      noteUnused(level, GetParameterList(), {"rbamg: relaxation"}, "with another smoother as M");
      relaxation = stock_->Copy();
      relaxation->Setup(level);
    }
    return Teuchos::rcp(new Scheme(level, split, relaxation, GetParameterList()));
  }

  rbamg_side side_;
  RCP<SmootherPrototype> stock_;
  RCP<Scheme> scheme_;
};

} // namespace RBAMG
#endif
