// Instantiates the Kokkos path for Tpetra's default node, which the whole library is built for.
#include "muelu/portable/factories.hpp"

#include "core/option_table.h"
#include "muelu/parameters.hpp"
#include "muelu/portable/smoother.hpp"
#include "muelu/portable/splitting_factory.hpp"
#include "muelu/portable/transfer_factories.hpp"

#include <MueLu_SmootherFactory.hpp>

#include <set>

namespace RBAMG::portable {
namespace {

const char *const executionKey = "rbamg: execution";

// The lists name what is portable, so that a new option or input is refused and not ignored.
void requirePortable(const FactoryKind &kind, const ParameterList &parameters) {
  std::set<std::string> portable = {"A",
                                    "Splitting",
                                    executionKey,
                                    "rbamg: splitting",
                                    "rbamg: strength threshold",
                                    "rbamg: promotion bound",
                                    "rbamg: dominance bound",
                                    "rbamg: flow steps",
                                    "rbamg: max weights",
                                    "rbamg: weight threshold",
                                    "rbamg: min rows per rank",
                                    "rbamg: restriction",
                                    "rbamg: relaxation",
                                    "rbamg: sweeps",
                                    "rbamg: damping",
                                    "rbamg: memory depth",
                                    "rbamg: memory form",
                                    "rbamg: post sweeps",
                                    "rbamg: flow pattern"};
  if (optionValue<std::string>(parameters, "rbamg: scheme") != "exact") {
    portable.insert("rbamg: scheme");
  }
  if (kind.output == "R" || kind.output == "A") {
    portable.insert({"P", "R"});
  }
  const ParameterList &defaults = defaultOptions(kind.reader);
  for (const auto &item : parameters) {
    const std::string &name = item.first;
    const bool isDefault =
        defaults.isParameter(name) && defaults.getEntry(name).getAny() == item.second.getAny();
    if (!isDefault && portable.count(name) == 0) {
      throw Error(Cause::Option, '"' + name + "\" of " + kind.name +
                                     " does not run through Kokkos: leave it out, or set "
                                     "\"rbamg: execution\" to host");
    }
  }
}

RCP<MueLu::FactoryBase> makeSmoothers(const ParameterList &parameters) {
  const auto latest = std::make_shared<Smoother<Node>::Latest>();
  const auto prototype = [&](Side side) {
    RCP<MueLu::SmootherPrototype<Scalar, LO, GO, Node>> smoother(new Smoother<Node>(side, latest));
    smoother->SetParameterList(parameters);
    return smoother;
  };
  return Teuchos::rcp(new MueLu::SmootherFactory<Scalar, LO, GO, Node>(prototype(Side::Before),
                                                                       prototype(Side::After)));
}

} // namespace

bool isChosen(const ParameterList &parameters) {
  const auto choice = optionValue<std::string>(parameters, executionKey);
  constexpr bool onDevice =
      !Kokkos::SpaceAccessibility<Node::execution_space, Kokkos::HostSpace>::accessible;
  return choice == "auto" ? onDevice : choice == "kokkos";
}

ParameterList withSystemOnHost(ParameterList flat) {
  if (valueOr(flat, "number of equations", 1) > 1 &&
      optionValue<std::string>(flat, executionKey) == "auto") {
    flat.set(executionKey, "host");
  }
  return flat;
}

RCP<MueLu::FactoryBase> makeFactory(const FactoryKind &kind, const ParameterList &parameters) {
  requirePortable(kind, parameters);
  switch (kind.reader) {
  case RBAMG_FOR_SPLITTING:
    return Teuchos::rcp(new SplittingFactory<Node>(parameters));
  case RBAMG_FOR_PROLONGATOR:
    return configured<ProlongatorFactory<Node>>(parameters);
  case RBAMG_FOR_RESTRICTION:
    return configured<RestrictionFactory<Node>>(parameters);
  case RBAMG_FOR_COARSE_OPERATOR:
    return configured<CoarseOperatorFactory<Node>>(parameters);
  default:
    return makeSmoothers(parameters);
  }
}

} // namespace RBAMG::portable
