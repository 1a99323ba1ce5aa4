// Turns a parameter list of either format into a MueLu hierarchy.
#ifndef RBAMG_MUELU_INTERPRETER_HPP
#define RBAMG_MUELU_INTERPRETER_HPP

#include "muelu/factories/factories.hpp"

#include <MueLu_FactoryFactory_fwd.hpp>

#include <optional>
#include <string>
#include <vector>

namespace MueLu {
class FactoryManagerBase;
} // namespace MueLu

namespace RBAMG {

struct CoarsePoints {
  std::vector<signed char> flags; // of this rank's rows
  bool areVertices = false;       // see core/vertex_search.h
};

using Splitting = std::optional<CoarsePoints>;
using Managers = std::vector<RCP<const MueLu::FactoryManagerBase>>;

struct Interpreted {
  RCP<Hierarchy> hierarchy;
  std::vector<std::string> notes; // keys without effect
  int verbosity = 0;              // a MueLu::VerbLevel
  bool lacksCoarsePoints = false; // the finest level chose none
  bool keepsCoarsePoints = false; // "reuse: type" says so
  bool provisional = false;       // both, so the next setup starts anew
  Managers managers;              // of every level that may be built
};

// Collective. The list is checked, and its "user data" are Xpetra objects. A splitting, if there
// is one, is that of the finest level. With Release, levels may already be packed and gone.
Interpreted buildHierarchy(const RCP<XpetraMatrix> &A, const ParameterList &list,
                           const Splitting &splitting, Matrices matrices);

RCP<MueLu::FactoryFactory<Scalar, LO, GO, Node>>
makeFactoryFactory(const RCP<MueLu::FactoryFactory<Scalar, LO, GO, Node>> &next);

} // namespace RBAMG
#endif
