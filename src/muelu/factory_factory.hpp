// Teaches MueLu's interpreter the names of RBAMG's factories. Slow to compile.
#ifndef RBAMG_MUELU_FACTORY_FACTORY_HPP
#define RBAMG_MUELU_FACTORY_FACTORY_HPP

#include "muelu/coarse_solver.hpp"
#include "muelu/parameters.hpp"

#include <MueLu_FactoryFactory.hpp>
#include <MueLu_SmootherFactoryBase.hpp>

#include <map>

namespace RBAMG {

using StockFactoryFactory = MueLu::FactoryFactory<Scalar, LO, GO, Node>;
using FactoryPointer = RCP<const MueLu::FactoryBase>;

class FactoryFactory : public StockFactoryFactory {
public:
  using Factories = std::map<std::string, FactoryPointer>;
  using Managers = std::map<std::string, RCP<MueLu::FactoryManagerBase>>;

  // Other names go to next, or to MueLu. The defaults are checked options for all our factories.
  explicit FactoryFactory(const RCP<StockFactoryFactory> &next, const ParameterList &defaults = {})
      : next_(next), defaults_(defaults) {}

  FactoryPointer BuildFactory(const Teuchos::ParameterEntry &entry, const Factories &factories,
                              const Managers &managers) const override {
    ParameterList definition;
    if (entry.isList()) {
      definition = Teuchos::getValue<ParameterList>(entry);
    }
    const std::string name = entry.isList() ? definition.get<std::string>("factory")
                                            : Teuchos::getValue<std::string>(entry);
    const bool refersToAnother = !entry.isList() && factories.count(name) > 0;
    if (startsWith(name, "RBAMG") && !refersToAnother) {
      return buildOurs(name, definition, factories, managers);
    }
    const std::string type =
        name == "DirectSolver" ? valueOr<std::string>(definition, "type", "") : "";
    if (name == "DirectSolver" && isSerialDirectSolver(type)) {
      return makeGatheredDirectSolver(type, valueOr(definition, "ParameterList", ParameterList()));
    }
    FactoryPointer factory = next_.is_null()
                                 ? StockFactoryFactory::BuildFactory(entry, factories, managers)
                                 : next_->BuildFactory(entry, factories, managers);
    noteIgnoredKeys(name, definition, factory);
    return factory;
  }

  // The splitting factory that was defined last, or a new one with the defaults.
  FactoryPointer commonSplitting() const {
    if (splitting_.is_null()) {
      buildOurs("RBAMGSplittingFactory", {}, {}, {});
    }
    return splitting_;
  }

  // RBAMG_FOR_ flags of the factories built so far.
  unsigned readers() const { return readers_; }
  const std::vector<std::string> &ignoredKeys() const { return ignoredKeys_; }

private:
  FactoryPointer buildOurs(const std::string &name, ParameterList definition,
                           const Factories &factories, const Managers &managers) const {
    checkFactory(name, definition);
    const FactoryKind &kind = findKind(name);
    readers_ |= kind.reader;
    ParameterList parameters = optionsFor(defaults_, kind.reader);
    parameters.setParameters(optionsFor(definition, kind.reader));
    for (const std::string &input : kind.inputs) {
      if (definition.isParameter(input)) {
        parameters.set(input, BuildFactory(definition.getEntry(input), factories, managers));
      }
    }
    FactoryPointer factory = kind.output == "CoarseSolver" ? makeCoarseSolver(parameters)
                                                           : makeFactory(kind, parameters);
    if (kind.output == "Splitting") {
      splitting_ = factory;
    }
    return factory;
  }

  // MueLu drops a key that a factory does not list, without a word.
  void noteIgnoredKeys(const std::string &name, const ParameterList &definition,
                       const FactoryPointer &built) const {
    const auto *factory = dynamic_cast<const MueLu::Factory *>(built.get());
    if (!factory || dynamic_cast<const MueLu::SmootherFactoryBase *>(factory)) {
      return;
    }
    const RCP<const ParameterList> valid = factory->GetValidParameterList();
    for (const auto &item : definition) {
      if (item.first != "factory" && !item.second.isList() && !valid.is_null() &&
          valid->numParams() > 0 && !valid->isParameter(item.first)) {
        ignoredKeys_.push_back("\"" + item.first + "\" has no effect in " + name);
      }
    }
  }

  RCP<StockFactoryFactory> next_;
  ParameterList defaults_;
  mutable FactoryPointer splitting_;
  mutable unsigned readers_ = 0;
  mutable std::vector<std::string> ignoredKeys_;
};

} // namespace RBAMG
#endif
