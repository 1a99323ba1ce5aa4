// The list of RBAMG's factories, and their parameters.
#include "muelu/portable/factories.hpp"
#include "core/option_table.h"
#include "muelu/errors.hpp"
#include "muelu/factories/compatible_splitting_factory.hpp"
#include "muelu/factories/settings.hpp"

#include <MueLu_FactoryBase.hpp>

#include <algorithm>
#include <locale>
#include <map>
#include <sstream>

namespace RBAMG {
namespace {

template <class Number>
Number parse(const char *text) {
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  Number value{};
  stream >> value;
  return value;
}

void setDefault(ParameterList &list, const rbamg_option &option) {
  switch (option.type) {
  case RBAMG_OPTION_INT:
    list.set(option.name, parse<int>(option.default_value), option.meaning);
    break;
  case RBAMG_OPTION_DOUBLE:
    list.set(option.name, parse<double>(option.default_value), option.meaning);
    break;
  case RBAMG_OPTION_BOOL:
    list.set(option.name, std::string(option.default_value) == "true", option.meaning);
    break;
  case RBAMG_OPTION_STRING:
    list.set(option.name, std::string(option.default_value), option.meaning);
    break;
  }
}

RCP<MueLu::FactoryBase> makeRefinedSplittingFactory(const ParameterList &parameters) {
  RCP<MueLu::FactoryBase> factory = makeSplittingFactory(parameters);
  const std::string key = "rbamg: compatible target";
  if (parameters.isParameter(key) && parameters.get<double>(key) > 0) {
    return Teuchos::rcp(new CompatibleSplittingFactory(factory, parameters.get<double>(key)));
  }
  return factory;
}

} // namespace

const std::vector<FactoryKind> &factoryKinds() {
  static const std::vector<FactoryKind> kinds = {
      {"RBAMGSplittingFactory", "Splitting", RBAMG_FOR_SPLITTING, {"A"}},
      {"RBAMGProlongatorFactory", "P", RBAMG_FOR_PROLONGATOR, {"A", "Splitting", "P", "Nullspace"}},
      {"RBAMGRestrictionFactory", "R", RBAMG_FOR_RESTRICTION, {"A", "Splitting", "P"}},
      {"RBAMGCoarseOperatorFactory", "A", RBAMG_FOR_COARSE_OPERATOR, {"A", "P", "R"}},
      {"RBAMGSmoother", "Smoother", RBAMG_FOR_SMOOTHER, {"A", "Splitting", "Smoother"}}};
  return kinds;
}

RCP<MueLu::FactoryBase> makeFactory(const FactoryKind &kind, const ParameterList &parameters) {
  if (portable::isChosen(parameters)) {
    return portable::makeFactory(kind, parameters);
  }
  switch (kind.reader) {
  case RBAMG_FOR_SPLITTING:
    return makeRefinedSplittingFactory(parameters);
  case RBAMG_FOR_PROLONGATOR:
    return makeProlongatorFactory(parameters);
  case RBAMG_FOR_RESTRICTION:
    return makeRestrictionFactory(parameters);
  case RBAMG_FOR_COARSE_OPERATOR:
    return makeCoarseOperatorFactory(parameters);
  default:
    return makeSmootherFactory(parameters);
  }
}

// These two keep their lists: MueLu asks so often that making them would show in a small setup.
const ParameterList &defaultOptions(unsigned readers) {
  static std::map<unsigned, ParameterList> known;
  if (known.count(readers) == 0) {
    ParameterList list;
    for (int k = 0; k < rbamg_option_table_size; k++) {
      if (rbamg_option_table[k].readers & readers) {
        setDefault(list, rbamg_option_table[k]);
      }
    }
    known.emplace(readers, list);
  }
  return known.at(readers);
}

RCP<const ParameterList> validParameters(const std::string &output) {
  static std::map<std::string, RCP<const ParameterList>> known;
  if (known.count(output) == 0) {
    const FactoryKind &kind =
        *std::find_if(factoryKinds().begin(), factoryKinds().end(),
                      [&](const auto &each) { return each.output == output; });
    const RCP<ParameterList> list = Teuchos::parameterList(defaultOptions(kind.reader));
    for (const std::string &input : kind.inputs) {
      list->set<RCP<const MueLu::FactoryBase>>(input, Teuchos::null, "The factory of " + input);
    }
    known.emplace(output, list);
  }
  return known.at(output);
}

int choiceIndex(const std::string &name, const std::string &value) {
  for (int k = 0; k < rbamg_option_table_size; k++) {
    if (rbamg_option_table[k].name != name) {
      continue;
    }
    std::istringstream choices(rbamg_option_table[k].choices);
    int index = 0;
    for (std::string choice; std::getline(choices, choice, '|'); index++) {
      if (choice == value) {
        return index;
      }
    }
  }
  throw Error(Cause::Option, '"' + value + "\" is not a value of \"" + name + '"');
}

} // namespace RBAMG
