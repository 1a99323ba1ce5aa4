// A factory's options, with the option table's defaults.
#ifndef RBAMG_MUELU_FACTORIES_SETTINGS_HPP
#define RBAMG_MUELU_FACTORIES_SETTINGS_HPP

#include "muelu/factories/factories.hpp"

namespace RBAMG {

// The options of these readers at their defaults.
const ParameterList &defaultOptions(unsigned readers);

// Defaults may adapt to the matrix, where a user's value is taken at its word.
inline bool isDefault(const ParameterList &options, unsigned readers, const std::string &name) {
  return options.get<double>(name) == defaultOptions(readers).get<double>(name);
}

// The defaults of a kind, and an empty slot for the factory of each of the kind's inputs.
RCP<const ParameterList> validParameters(const std::string &output);

// The position of a string option's value among its choices, which the core's enums follow.
int choiceIndex(const std::string &name, const std::string &value);

template <class Enum>
Enum choiceOf(const ParameterList &parameters, const std::string &name) {
  return static_cast<Enum>(choiceIndex(name, parameters.get<std::string>(name)));
}

RCP<MueLu::FactoryBase> makeSplittingFactory(const ParameterList &parameters);
RCP<MueLu::FactoryBase> makeProlongatorFactory(const ParameterList &parameters);
RCP<MueLu::FactoryBase> makeRestrictionFactory(const ParameterList &parameters);
RCP<MueLu::FactoryBase> makeCoarseOperatorFactory(const ParameterList &parameters);
RCP<MueLu::FactoryBase> makeSmootherFactory(const ParameterList &parameters);

template <class Factory>
RCP<Factory> configured(const ParameterList &parameters) {
  RCP<Factory> factory = Teuchos::rcp(new Factory);
  factory->SetParameterList(parameters);
  return factory;
}

} // namespace RBAMG
#endif
