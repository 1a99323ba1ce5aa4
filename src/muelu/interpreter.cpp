#include "muelu/interpreter.hpp"

#include "muelu/coarse_coordinates.hpp"
#include "muelu/compat.hpp"
#include "muelu/errors.hpp"
#include "muelu/factories/level_keys.hpp"
#include "muelu/factories/level_packing.hpp"
#include "muelu/factory_factory.hpp"
#include "muelu/portable/factories.hpp"
#include "muelu/stock_list.hpp"
#include "muelu/user_data.hpp"

#include <MueLu_FactoryManager.hpp>
#include <MueLu_HierarchyUtils.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <MueLu_RebalanceAcFactory.hpp>
#include <MueLu_SmootherFactory.hpp>
#include <MueLu_UtilitiesBase.hpp>
#include RBAMG_HIERARCHY_MANAGER_HEADER

#include <functional>
#include <set>

namespace RBAMG {
namespace {

using Manager = MueLu::FactoryManager<Scalar, LO, GO, Node>;
using SmootherPair = MueLu::SmootherFactory<Scalar, LO, GO, Node>;
using Prototype = MueLu::SmootherPrototype<Scalar, LO, GO, Node>;
using StockInterpreter = MueLu::ParameterListInterpreter<Scalar, LO, GO, Node>;

RCP<MueLu::Factory> factoryIn(const Manager &manager, const std::string &name) {
  return Teuchos::rcp_dynamic_cast<MueLu::Factory>(
      Teuchos::rcp_const_cast<MueLu::FactoryBase>(manager.GetFactory(name)), true);
}

bool rebalances(const Manager &manager) {
  using Rebalancer = MueLu::RebalanceAcFactory<Scalar, LO, GO, Node>;
  return dynamic_cast<const Rebalancer *>(manager.GetFactory("A").get()) != nullptr;
}

bool isAmong(const std::string &text, std::initializer_list<const char *> choices) {
  return std::find(choices.begin(), choices.end(), text) != choices.end();
}

std::string reuseOf(const ParameterList &settings) {
  return valueOr<std::string>(settings, "reuse: type", "none");
}

bool reuseKeepsCoarsePoints(const ParameterList &settings) {
  return isAmong(reuseOf(settings), {"tP", "RP", "RAP", "full"});
}

// MueLu interprets what it knows; then RBAMG's factories take their places in its managers.
class Interpreter : public StockInterpreter {
public:
  Interpreter(ParameterList &stock, const RCP<const Comm> &comm,
              const RCP<StockFactoryFactory> &factories)
      : StockInterpreter(stock, comm, factories) {
    // MueLu's Iterate allocates its work vectors when it first runs, and a fused cycle needs none.
    sizeOfMultiVectors_ = 0;
  }

  int verbosity() const { return verbosity_; }
  unsigned readers() const { return readers_; }
  Sparing sparing() const { return sparing_; }
  int mostLevels() const { return numDesiredLevel_; }

  void completeFlat(const ParameterList &flat) {
    const bool rbamg = namesRbamgAlgorithm(flat);
    for (int level = 0; level < numDesiredLevel_; level++) {
      Manager &manager = *managerOf(level);
      const ParameterList settings = settingsOfLevel(flat, level);
      // A scheme takes the stock smoother, if the list names one, as its relaxation.
      const bool ourRelaxation = usesRbamgSmoother(flat, level);
      const bool ourSmoother =
          ourRelaxation || optionValue<std::string>(settings, "rbamg: scheme") != "standard";
      if (rbamg || ourSmoother) {
        // As in MueLu, the settings of a level say how it is made from the one above.
        ParameterList ofSplitting = settingsOfLevel(flat, level + 1);
        if (reuseKeepsCoarsePoints(settings)) {
          levelsKeepingSplitting_.insert(level);
          spareLess(level, reuseOf(settings), ofSplitting);
        }
        manager.SetFactory("Splitting", make("RBAMGSplittingFactory", ofSplitting));
      }
      if (rbamg) {
        placeTransfers(level, manager, settings);
      }
      if (rbamg && level > 0) {
        forgetSmootherData(level);
      }
      if (ourSmoother) {
        placeSmoother(level, manager, settings, ourRelaxation);
      }
      placeCoarseSolver(level, manager, settings);
    }
    if (rbamg) {
      repeatLastLevel(optionValue<int>(flat, "max levels"));
    }
  }

  void completeHierarchy(const RBAMG::FactoryFactory &factories, const ParameterList &list) {
    readers_ = factories.readers();
    if (getNumFactoryManagers() == 0) {
      AddFactoryManager(0, 1, Teuchos::rcp(new Manager()));
    }
    for (int level = 0; level < static_cast<int>(getNumFactoryManagers()); level++) {
      if (GetFactoryManager(level).is_null()) {
        throw Error(Cause::Option, "the Hierarchy list has nothing for level " +
                                       std::to_string(level) + "; check its \"startLevel\"");
      }
      Manager &manager = *managerOf(level);
      if (readers_ != 0 && !manager.hasFactory("Splitting")) {
        manager.SetFactory("Splitting", factories.commonSplitting());
        readers_ |= RBAMG_FOR_SPLITTING;
      }
      if (!manager.hasFactory("CoarseSolver")) {
        manager.SetFactory("CoarseSolver", makeCoarseSolver(list));
        readers_ |= RBAMG_FOR_COARSE_SOLVER;
      }
    }
  }

  // After the first setup. The splitting refers to the matrix, so only its flags can be kept.
  void keepSplittings(RBAMG::Hierarchy &hierarchy) const {
    for (const int level : levelsKeepingSplitting_) {
      if (level + 1 < hierarchy.GetNumLevels()) {
        MueLu::Level &split = *hierarchy.GetLevel(level);
        prescribeSplitting(split, levelReport(split).isCoarse);
      }
    }
  }

private:
  using Inputs = std::map<std::string, FactoryPointer>;

  // The Kokkos path neither thins nor spares a coarse level.
  static void turnOffUnlessSet(ParameterList &settings, const char *name) {
    if (!settings.isParameter(name) && !portable::isChosen(settings)) {
      settings.set(name, 0.0);
    }
  }

  // Kept points must also serve later matrices, whose time step may be longer. A hierarchy without
  // any is not kept. Where coarse operators are, they pay unless they might diverge.
  void spareLess(int level, const std::string &reuse, ParameterList &ofSplitting) {
    const char *const name = "rbamg: dominance bound";
    if (level > 0) {
      turnOffUnlessSet(ofSplitting, name);
    } else if (!ofSplitting.isParameter(name)) {
      sparing_ = isAmong(reuse, {"tP", "RP"}) ? Sparing::WholeMatrices : Sparing::ConvectiveSteps;
    }
  }

  // Ifpack2 reuses its symbolic setup, but a coarse pattern here depends on the values.
  void forgetSmootherData(int level) {
    auto &keeps = keep_[level];
    const auto isData = [](const auto &keep) {
      return keep.first == "PreSmoother data" || keep.first == "PostSmoother data";
    };
    keeps.erase(std::remove_if(keeps.begin(), keeps.end(), isData), keeps.end());
  }

  void repeatLastLevel(int levels) {
    const int last = numDesiredLevel_ - 1;
    for (int level = last + 1; level < levels; level++) {
      AddFactoryManager(level, 1, GetFactoryManager(last));
      keep_[level] = keep_[last];
      if (levelsKeepingSplitting_.count(last) > 0) {
        levelsKeepingSplitting_.insert(level);
      }
    }
    numDesiredLevel_ = levels;
  }

  RCP<Manager> managerOf(int level) const {
    return Teuchos::rcp_dynamic_cast<Manager>(GetFactoryManager(level), true);
  }

  RCP<MueLu::FactoryBase> make(const std::string &name, const ParameterList &settings,
                               const Inputs &inputs = {}) {
    const FactoryKind &kind = findKind(name);
    readers_ |= kind.reader;
    ParameterList parameters = optionsFor(settings, kind.reader);
    for (const std::string &input : kind.inputs) {
      if (inputs.count(input) > 0) {
        parameters.set(input, inputs.at(input));
      }
    }
    return makeFactory(kind, parameters);
  }

  // What "reuse: type" keeps of the stock factory, it now keeps of ours.
  void inheritKeeps(int level, const FactoryPointer &stock, const FactoryPointer &ours) {
    for (auto &keep : keep_[level]) {
      if (keep.second == stock.get() && !ours.is_null()) {
        keep.second = ours.get();
      }
    }
    replaced_.push_back(stock);
  }

  // Puts ours where the stock factory was: in the manager, or under the factory that rebalances.
  void place(int level, Manager &manager, const std::string &name, const FactoryPointer &ours) {
    if (rebalances(manager)) {
      const RCP<MueLu::Factory> rebalancer = factoryIn(manager, name);
      inheritKeeps(level, rebalancer->GetFactory(name), ours);
      rebalancer->SetFactory(name, ours);
    } else {
      inheritKeeps(level, manager.GetFactory(name), ours);
      manager.SetFactory(name, ours);
    }
  }

  void placeTransfers(int level, Manager &manager, const ParameterList &settings) {
    const FactoryPointer P = make("RBAMGProlongatorFactory", settings);
    const FactoryPointer R = make("RBAMGRestrictionFactory", settings, {{"P", P}});
    ParameterList ofProduct = settings;
    // Later setups form whole products, and can keep a sweep's plan only for the same pattern.
    if (isAmong(reuseOf(settings), {"tP", "RP"})) {
      turnOffUnlessSet(ofProduct, "rbamg: thinning threshold");
    }
    const FactoryPointer A = make("RBAMGCoarseOperatorFactory", ofProduct, {{"P", P}, {"R", R}});
    const bool repartitions = rebalances(manager);
    place(level, manager, "P", P);
    place(level, manager, "R", R);
    place(level, manager, "A", A);
    if (repartitions) {
      for (const char *reader : {"number of partitions", "Partition", "Importer"}) {
        factoryIn(manager, reader)->SetFactory("A", A);
      }
      factoryIn(manager, "P")
          ->SetParameter("repartition: rebalance Nullspace", Teuchos::ParameterEntry(false));
    }
    if (manager.hasFactory("Coordinates")) {
      const auto coordinates = Teuchos::rcp(new CoarseCoordinatesFactory());
      coordinates->SetFactory("P", P);
      coordinates->SetFactory("A", A);
      if (repartitions) {
        inheritKeeps(level, factoryIn(manager, "P")->GetFactory("Coordinates"), coordinates);
        factoryIn(manager, "P")->SetFactory("Coordinates", coordinates);
        factoryIn(manager, "Partition")->SetFactory("Coordinates", coordinates);
      } else {
        inheritKeeps(level, manager.GetFactory("Coordinates"), coordinates);
        manager.SetFactory("Coordinates", coordinates);
      }
    }
  }

  void placeSmoother(int level, Manager &manager, const ParameterList &settings,
                     bool ourRelaxation) {
    const std::string sides = valueOr<std::string>(settings, "smoother: pre or post", "both");
    if (sides == "none") {
      return;
    }
    Inputs inputs;
    if (!ourRelaxation) {
      inputs["Smoother"] =
          manager.GetFactory(manager.hasFactory("PreSmoother") ? "PreSmoother" : "Smoother");
    }
    const auto ours =
        Teuchos::rcp_dynamic_cast<SmootherPair>(make("RBAMGSmoother", settings, inputs), true);
    RCP<Prototype> pre, post;
    ours->GetSmootherPrototypes(pre, post);
    ours->SetSmootherPrototypes(sides == "post" ? Teuchos::null : pre,
                                sides == "pre" ? Teuchos::null : post);
    for (const char *name : {"PreSmoother", "PostSmoother", "Smoother"}) {
      replace(level, manager, name, ours, settings);
    }
    // Ours costs next to nothing to set up, and must belong to the level's present matrix.
    if (level == 0) {
      auto &keeps = keep_[level];
      const auto isOurs = [&](const auto &keep) { return keep.second == ours.get(); };
      keeps.erase(std::remove_if(keeps.begin(), keeps.end(), isOurs), keeps.end());
    }
  }

  void placeCoarseSolver(int level, Manager &manager, const ParameterList &settings) {
    const std::string type = coarseTypeOf(settings);
    if (type == "RBAMG") {
      readers_ |= RBAMG_FOR_COARSE_SOLVER;
      replace(level, manager, "CoarseSolver", makeCoarseSolver(settings), settings);
    } else if (isSerialDirectSolver(type)) {
      const ParameterList parameters = valueOr(settings, "coarse: params", ParameterList());
      replace(level, manager, "CoarseSolver", makeGatheredDirectSolver(type, parameters), settings);
    }
  }

  void replace(int level, Manager &manager, const std::string &name, const FactoryPointer &ours,
               const ParameterList &settings) {
    // Without reuse nothing is kept, and asking for a stock default would construct it.
    if (reuseOf(settings) != "none") {
      inheritKeeps(level, manager.GetFactory(name), ours);
    }
    manager.SetFactory(name, ours);
  }

  unsigned readers_ = 0;
  Sparing sparing_ = Sparing::Regions;
  std::set<int> levelsKeepingSplitting_;
  std::vector<FactoryPointer> replaced_; // alive, so that no new factory gets a kept address
};

// MueLu 13 prints the whole level when it finds coordinates among the "user data".
void placeUserData(Interpreter &interpreter, Hierarchy &hierarchy, ParameterList &data) {
  ParameterList &userData = data.sublist("user data");
  for (const char *name : {"Nullspace", "Coordinates"}) {
    if (userData.isParameter(name)) {
      hierarchy.GetLevel(0)->Set(name, userData.get<RCP<XpetraVectors>>(name));
      userData.remove(name);
    }
  }
  MueLu::HierarchyUtils<Scalar, LO, GO, Node>::AddNonSerializableDataToHierarchy(interpreter,
                                                                                 hierarchy, data);
}

// A constant for each equation. The flat format makes it by itself, but a Hierarchy list that names
// a "Nullspace" factory counts on the application for the finest level's.
RCP<XpetraVectors> defaultNullspace(const XpetraMatrix &A, int equations) {
  RCP<XpetraVectors> vectors =
      Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>::Build(A.getRowMap(), equations);
  for (int j = 0; j < equations; j++) {
    const auto vector = vectors->getDataNonConst(j);
    for (Teuchos::Ordinal row = j; row < vector.size(); row += equations) {
      vector[row] = 1;
    }
  }
  return vectors;
}

bool holdsCoordinates(const ParameterList &data) {
  return std::any_of(data.begin(), data.end(), [&](const auto &item) {
    return item.second.isList() && data.sublist(item.first).isParameter("Coordinates");
  });
}

// All levels are alike, so one that is fusible promises the rest; and MueLu reads none again.
bool suitsEarlyPacking(const ParameterList &flat, int verbosity) {
  return hasOnlyRbamgLevels(flat) && (verbosity & (MueLu::Statistics0 | MueLu::Test)) == 0 &&
         valueOr<std::string>(flat, "cycle type", "V") == "V";
}

bool lacksCoarsePoints(Hierarchy &hierarchy) {
  const RCP<XpetraMatrix> coarse =
      hierarchy.GetNumLevels() == 2 ? matrixOn(*hierarchy.GetLevel(1), "A") : Teuchos::null;
  return levelReport(*hierarchy.GetLevel(0)).spared ||
         (!coarse.is_null() && coarse->getGlobalNumRows() == 0);
}

// Otherwise another level's factories may coarsen what has stalled.
bool areAlike(const Managers &managers) {
  return std::adjacent_find(managers.begin(), managers.end(), std::not_equal_to()) ==
         managers.end();
}

// A list that says where to end, or how to solve there, is taken at its word.
bool leavesLastLevelOpen(const ParameterList &flat, int levels) {
  bool open = !flat.isParameter("coarse: max size");
  for (int level = 0; open && level < levels; level++) {
    open = coarseTypeOf(settingsOfLevel(flat, level)) == "RBAMG";
  }
  return open;
}

} // namespace

Interpreted buildHierarchy(const RCP<XpetraMatrix> &A, const ParameterList &list,
                           const Splitting &splitting, Matrices matrices) {
  const RCP<const Comm> comm = A->getRowMap()->getComm();
  ParameterList settings, data;
  MueLu::ExtractNonSerializableData(list, settings, data);
  if (settings.isSublist("user data")) {
    settings.remove("user data");
  }
  Interpreted result;
  const bool flat = !isHierarchyFormat(settings);
  ParameterList stock =
      flat ? stockFlatList(settings, holdsCoordinates(data), comm->getSize(), result.notes)
           : stockHierarchyList(settings, result.notes);
  stock.remove("hierarchy label", false);

  const auto factories = Teuchos::rcp(new FactoryFactory(Teuchos::null, settings));
  std::optional<Interpreter> interpreter;
  try {
    interpreter.emplace(stock, comm, factories);
  } catch (const Error &) {
    throw;
  } catch (const std::logic_error &error) {
    throw Error(Cause::Option, error.what());
  } catch (const std::runtime_error &error) {
    throw Error(Cause::Option, error.what());
  }
  if (flat) {
    interpreter->completeFlat(portable::withSystemOnHost(settings));
  } else {
    interpreter->completeHierarchy(*factories, settings);
  }
  const std::vector<std::string> &ignored = factories->ignoredKeys();
  result.notes.insert(result.notes.end(), ignored.begin(), ignored.end());
  noteUnreadOptions(settings, interpreter->readers() | RBAMG_FOR_CYCLE | RBAMG_FOR_ASSEMBLY,
                    result.notes);
  result.verbosity = interpreter->verbosity();
  for (int level = 0; level < interpreter->mostLevels(); level++) {
    result.managers.emplace_back(interpreter->GetFactoryManager(level));
  }

  result.hierarchy =
      interpreter->CreateHierarchy(valueOr(settings, "hierarchy label", A->getObjectLabel()));
  Hierarchy &hierarchy = *result.hierarchy;
  hierarchy.setlib(Xpetra::UseTpetra);
  hierarchy.SetProcRankVerbose(comm->getRank());
  placeUserData(*interpreter, hierarchy, data);
  MueLu::Level &finest = *hierarchy.GetLevel(0);
  finest.Set("A", A);
  if (!flat && !finest.IsAvailable("Nullspace") &&
      interpreter->GetFactoryManager(0)->hasFactory("Nullspace")) {
    finest.Set("Nullspace",
               defaultNullspace(*A, valueOr(stock.sublist("Matrix"), "PDE equations", 1)));
  }
  if (hasUserData(list, addedRowsKey)) {
    levelReport(finest).isAdded =
        *list.sublist("user data").get<RCP<std::vector<signed char>>>(addedRowsKey);
  }
  if (splitting) {
    prescribeSplitting(finest, splitting->flags);
  }
  if (splitting && splitting->areVertices) {
    finest.Set(verticesKey, true);
  }
  if (matrices == Matrices::Release && flat && suitsEarlyPacking(list, result.verbosity)) {
    packEarly(finest);
  }
  if (flat ? namesRbamgAlgorithm(settings) : areAlike(result.managers)) {
    const bool open = flat && leavesLastLevelOpen(settings, interpreter->mostLevels());
    letCoarseningEndEarly(hierarchy,
                          open ? optionValue<int>(settings, "rbamg: direct solve max size") : 0);
  }
  limitSparing(finest, interpreter->sparing());
  interpreter->SetupHierarchy(hierarchy);
  interpreter->keepSplittings(hierarchy);
  result.lacksCoarsePoints = !splitting && lacksCoarsePoints(hierarchy);
  result.keepsCoarsePoints = flat && reuseKeepsCoarsePoints(settingsOfLevel(settings, 0));
  const bool sparedAsAsked =
      interpreter->sparing() == Sparing::Regions && levelReport(finest).spared;
  result.provisional = result.keepsCoarsePoints && result.lacksCoarsePoints && !sparedAsAsked;
  return result;
}

RCP<StockFactoryFactory> makeFactoryFactory(const RCP<StockFactoryFactory> &next) {
  return Teuchos::rcp(new FactoryFactory(next));
}

} // namespace RBAMG
