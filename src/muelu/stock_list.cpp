#include "muelu/stock_list.hpp"

#include "core/options.h"
#include "muelu/coarse_solver.hpp"
#include "muelu/errors.hpp"
#include "muelu/parameters.hpp"

#include <MueLu_MasterList.hpp>

#include <algorithm>
#include <climits>

namespace RBAMG {
namespace {

using Notes = std::vector<std::string>;

const char algorithmKey[] = "multigrid algorithm";

bool isAmong(const std::string &text, const char *choices) {
  return rbamg_nearest_choice(choices, text.c_str(), nullptr, 0) == 0;
}

void addNote(Notes &notes, const std::string &text) {
  if (std::find(notes.begin(), notes.end(), text) == notes.end()) {
    notes.push_back(text);
  }
}

bool isOnlyOurs(const std::string &name) {
  const rbamg_option *option = rbamg_find_option(name.c_str());
  return option && !(option->readers & RBAMG_FOR_HIERARCHY);
}

bool hasEffectUnderRbamg(const std::string &name) {
  return startsWith(name, "smoother: ") || startsWith(name, "coarse: ") ||
         startsWith(name, "repartition: ") ||
         isAmong(name, "verbosity|output filename|number of equations|max levels|cycle type|"
                       "W cycle start level|coarse grid correction scaling factor|"
                       "fuse prolongation and update|hierarchy label|matvec params|export data|"
                       "print initial parameters|print unused parameters|reuse: type|"
                       "synchronize factory timers|debug: graph level");
}

bool describesStockSmoother(const std::string &name) {
  return startsWith(name, "smoother: ") && name != "smoother: pre or post";
}

bool needsCoordinates(const ParameterList &settings) {
  const ParameterList partitioner = valueOr(settings, "repartition: params", ParameterList());
  return valueOr<std::string>(settings, "repartition: partitioner", "") == "zoltan" ||
         isAmong(valueOr<std::string>(partitioner, "algorithm", "rcb"), "multijagged|rcb");
}

struct Filter {
  bool rbamg;
  bool hasCoordinates;
  bool repartitionsSomeLevel;
  int ranks;
  Notes &notes;

  // The list is the top level or one "level N"; its settings include what it inherits.
  ParameterList operator()(const ParameterList &list, const ParameterList &settings) const {
    const bool ourSmoother = isAmong(valueOr<std::string>(settings, "smoother: type", ""), "RBAMG");
    const std::string coarseType = coarseTypeOf(settings);
    const bool ourCoarseSolver = coarseType == "RBAMG" || isSerialDirectSolver(coarseType);
    ParameterList stock(list.name());
    for (const auto &item : list) {
      const std::string &name = item.first;
      if (isLevelName(name) || isOnlyOurs(name) || (rbamg && name == algorithmKey)) {
        continue;
      }
      if (ourSmoother && describesStockSmoother(name)) {
        noteUnless(name == "smoother: type", name, "with RBAMG's smoother");
      } else if (ourCoarseSolver && isAmong(name, "coarse: type|coarse: params|coarse: overlap")) {
        noteUnless(name == "coarse: type" || (name == "coarse: params" && coarseType != "RBAMG"),
                   name, "with this coarse solver");
      } else if (rbamg && !hasEffectUnderRbamg(name)) {
        noteUnless(false, name, "under RBAMG");
      } else if (rbamg && isAmong(name, "repartition: rebalance Nullspace|repartition: node id|"
                                        "repartition: node repartition level")) {
        noteUnless(ranks == 1, name, "under RBAMG");
      } else {
        stock.setEntry(name, item.second);
      }
    }
    if (rbamg) {
      adaptRepartitioning(stock, settings);
      adaptReuse(stock);
    }
    return stock;
  }

  void noteUnless(bool effective, const std::string &name, const std::string &circumstance) const {
    if (!effective) {
      addNote(notes, "\"" + name + "\" has no effect " + circumstance);
    }
  }

  void adaptRepartitioning(ParameterList &stock, const ParameterList &settings) const {
    const std::string key = "repartition: enable";
    const bool wanted = valueOr(settings, key, false);
    const bool possible = ranks > 1 && (hasCoordinates || !needsCoordinates(settings));
    noteUnless(!wanted || possible || ranks == 1, key,
               "without coordinates; RBAMG gathers coarse levels by itself");
    // Coordinates travel down through the rebalancing factories, so no level may lack those.
    stock.set(key, possible && repartitionsSomeLevel);
    stock.set("repartition: start level",
              wanted ? valueOr(settings, "repartition: start level",
                               MueLu::MasterList::getDefault<int>("repartition: start level"))
                     : INT_MAX);
  }

  void adaptReuse(ParameterList &stock) const {
    if (valueOr<std::string>(stock, "reuse: type", "") == "emin") {
      noteUnless(false, "reuse: type", "under RBAMG when it is \"emin\"");
      stock.remove("reuse: type");
    }
  }
};

} // namespace

bool namesRbamgAlgorithm(const ParameterList &flat) {
  return valueOr<std::string>(flat, algorithmKey, "") == "rbamg";
}

bool hasOnlyRbamgLevels(const ParameterList &flat) {
  return namesRbamgAlgorithm(flat) && !valueOr(flat, "repartition: enable", false) &&
         !flat.isParameter("export data") &&
         std::none_of(flat.begin(), flat.end(),
                      [](const auto &item) { return isLevelName(item.first); });
}

ParameterList settingsOfLevel(const ParameterList &flat, int level) {
  ParameterList settings;
  const ParameterList own = valueOr(flat, "level " + std::to_string(level), ParameterList());
  for (const ParameterList *list : {&flat, &own}) {
    for (const auto &item : *list) {
      if (!isLevelName(item.first)) {
        settings.setEntry(item.first, item.second);
      }
    }
  }
  return settings;
}

bool usesRbamgSmoother(const ParameterList &flat, int level) {
  const ParameterList own = valueOr(flat, "level " + std::to_string(level), ParameterList());
  const ParameterList settings = settingsOfLevel(flat, level);
  const bool namesSides =
      own.isParameter("smoother: pre type") || own.isParameter("smoother: post type");
  if (settings.isParameter("smoother: type") && !namesSides) {
    return isAmong(settings.get<std::string>("smoother: type"), "RBAMG");
  }
  return namesRbamgAlgorithm(flat) &&
         std::none_of(settings.begin(), settings.end(),
                      [](const auto &item) { return describesStockSmoother(item.first); });
}

std::string coarseTypeOf(const ParameterList &settings) {
  const std::string type =
      valueOr<std::string>(settings, "coarse: type", namesRbamgAlgorithm(settings) ? "RBAMG" : "");
  return isAmong(type, "RBAMG") ? "RBAMG" : type;
}

ParameterList stockFlatList(const ParameterList &flat, bool hasCoordinates, int ranks,
                            Notes &notes) {
  const auto repartitions = [](const ParameterList &list) {
    return valueOr(list, "repartition: enable", false);
  };
  const bool someLevel =
      repartitions(flat) || std::any_of(flat.begin(), flat.end(), [&](const auto &item) {
        return isLevelName(item.first) && repartitions(flat.sublist(item.first));
      });
  const Filter filter = {namesRbamgAlgorithm(flat), hasCoordinates, someLevel, ranks, notes};
  ParameterList stock = filter(flat, flat);
  int distinctLevels = 2;
  for (const auto &item : flat) {
    if (!isLevelName(item.first)) {
      continue;
    }
    const int level = std::stoi(item.first.substr(6, 9));
    const ParameterList settings = settingsOfLevel(flat, level);
    if (namesRbamgAlgorithm(settings) != filter.rbamg) {
      throw Error(Cause::Option, "\"" + item.first + "\" mixes rbamg with another \"" +
                                     algorithmKey + "\", which needs the Hierarchy format");
    }
    stock.set(item.first, filter(flat.sublist(item.first), settings));
    distinctLevels = std::max(distinctLevels, level + 2);
  }
  if (filter.rbamg) {
    stock.set("max levels", std::min(distinctLevels, optionValue<int>(flat, "max levels")));
    stock.setEntry("coarse: max size", optionEntry(flat, "coarse: max size"));
  }
  // MueLu makes transfer factories for ours to replace, and these take it the least time.
  if (hasOnlyRbamgLevels(flat) && valueOr<std::string>(flat, "reuse: type", "none") == "none") {
    stock.set(algorithmKey, "unsmoothed");
  }
  return stock;
}

ParameterList stockHierarchyList(const ParameterList &list, Notes &notes) {
  ParameterList stock(list.name());
  for (const char *name : {"Matrix", "Factories", "Hierarchy"}) {
    if (list.isSublist(name)) {
      stock.set(name, list.sublist(name));
    }
  }
  for (const auto &item : list) {
    const std::string &name = item.first;
    if (name == "number of equations") {
      stock.sublist("Matrix").setEntry("PDE equations", item.second);
    } else if (isAmong(name, "max levels|coarse: max size|verbosity|cycle type|output filename|"
                             "W cycle start level|coarse grid correction scaling factor|"
                             "fuse prolongation and update|transpose: use implicit|"
                             "repartition: rebalance P and R")) {
      stock.sublist("Hierarchy").setEntry(name, item.second);
    } else if (!stock.isParameter(name) && !isOnlyOurs(name) && name != "hierarchy label") {
      addNote(notes, "\"" + name + "\" has no effect beside a Hierarchy list");
    }
  }
  return stock;
}

void noteUnreadOptions(const ParameterList &list, unsigned readers, Notes &notes) {
  for (const auto &item : list) {
    if (isLevelName(item.first)) {
      noteUnreadOptions(list.sublist(item.first), readers & ~(RBAMG_FOR_CYCLE | RBAMG_FOR_ASSEMBLY),
                        notes);
    } else if (isOnlyOurs(item.first) &&
               !(rbamg_find_option(item.first.c_str())->readers & readers)) {
      addNote(notes, "\"" + item.first + "\" has no effect: nothing in this hierarchy reads it");
    }
  }
}

} // namespace RBAMG
