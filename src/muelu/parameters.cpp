#include "muelu/parameters.hpp"

#include "core/options.h"
#include "muelu/errors.hpp"
#include "muelu/factories/factories.hpp"

#include <MueLu_MasterList.hpp>

#include <algorithm>
#include <climits>
#include <cmath>
#include <optional>
#include <sstream>

namespace RBAMG {
namespace {

using Teuchos::ParameterEntry;

const char originMark[] = "read from ";
constexpr std::size_t messageSize = 1024;

// Where MueLu's own checks come late, or suggest nothing.
struct StockChoices {
  const char *name;
  const char *choices;
  bool open; // Trilinos may know more: only a near miss is refused
};

const char smootherTypes[] =
    "RBAMG|RELAXATION|CHEBYSHEV|ILUT|ILU|ILUK|RILUK|RBILUK|IC|ICT|MDF|SCHWARZ|BLOCK RELAXATION|"
    "BLOCK_RELAXATION|BLOCKRELAXATION|KLU|KLU2|SuperLU|SuperLU_dist|SuperLUdist|SuperLU_MT|"
    "SuperLUMT|MUMPS|Amesos|Amesos2|none";

const StockChoices stockChoices[] = {
    {"multigrid algorithm",
     "rbamg|sa|unsmoothed|pg|emin|classical|pcoarsen|matlab|smoothed reitzinger|"
     "unsmoothed reitzinger|emin reitzinger|replicate|combine",
     false},
    {"verbosity", "none|low|medium|high|extreme|test|interfacetest", false},
    {"cycle type", "V|W", false},
    {"reuse: type", "none|S|tP|RP|emin|RAP|full", false},
    {"smoother: pre or post", "both|pre|post|none", false},
    {"repartition: partitioner", "zoltan|zoltan2", false},
    {"aggregation: type", "uncoupled|coupled|brick|classical|notay", true},
    {"smoother: type", smootherTypes, true},
    {"smoother: pre type", smootherTypes, true},
    {"smoother: post type", smootherTypes, true},
    {"coarse: type", smootherTypes, true},
};

std::string originOf(const ParameterEntry &entry) {
  const std::string doc = entry.docString();
  return startsWith(doc, originMark) ? doc.substr(sizeof originMark - 1) : "";
}

[[noreturn]] void refuse(const std::string &origin, const std::string &text) {
  throw Error(Cause::Option, origin.empty() ? text : origin + ": " + text);
}

std::optional<rbamg_option_type> typeOf(const ParameterEntry &entry) {
  if (entry.isType<int>()) {
    return RBAMG_OPTION_INT;
  }
  if (entry.isType<double>()) {
    return RBAMG_OPTION_DOUBLE;
  }
  if (entry.isType<bool>()) {
    return RBAMG_OPTION_BOOL;
  }
  return entry.isType<std::string>() ? std::optional(RBAMG_OPTION_STRING) : std::nullopt;
}

std::string textOf(const ParameterEntry &entry) {
  if (entry.isType<bool>()) {
    return Teuchos::getValue<bool>(entry) ? "true" : "false";
  }
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(15);
  text << entry.getAny(false);
  return entry.isList() ? "a list" : text.str();
}

rbamg_option anyValueOf(const std::string &name, rbamg_option_type type) {
  const bool whole = type == RBAMG_OPTION_INT;
  return {name.c_str(), type, 0, "", whole ? INT_MIN : -HUGE_VAL, whole ? INT_MAX : HUGE_VAL,
          nullptr,      ""};
}

ParameterEntry parse(const rbamg_option &option, const std::string &text,
                     const std::string &origin) {
  double value = 0;
  char message[messageSize];
  if (!rbamg_parse_option(&option, text.c_str(), &value, message, sizeof message)) {
    refuse(origin, message);
  }
  ParameterEntry entry = option.type == RBAMG_OPTION_INT ? ParameterEntry(static_cast<int>(value))
                         : option.type == RBAMG_OPTION_DOUBLE ? ParameterEntry(value)
                         : option.type == RBAMG_OPTION_BOOL   ? ParameterEntry(value != 0)
                                                              : ParameterEntry(text);
  if (!origin.empty()) {
    entry.setDocString(originMark + origin);
  }
  return entry;
}

void conform(const rbamg_option &option, ParameterEntry &entry) {
  const ParameterEntry parsed = parse(option, textOf(entry), originOf(entry));
  if (typeOf(entry) != option.type) {
    entry = parsed;
  }
}

void checkStockChoice(const std::string &name, const ParameterEntry &entry) {
  for (const StockChoices &stock : stockChoices) {
    if (name != stock.name) {
      continue;
    }
    const std::string text = textOf(entry);
    char nearest[messageSize];
    const int distance = rbamg_nearest_choice(stock.choices, text.c_str(), nearest, sizeof nearest);
    const bool anyCase = stock.open || name == "verbosity";
    if (!(anyCase && distance == 0) && !(stock.open && (distance > 2 || text.empty()))) {
      rbamg_option option = anyValueOf(name, RBAMG_OPTION_STRING);
      option.choices = stock.choices;
      parse(option, text, originOf(entry));
    }
  }
}

[[noreturn]] void refuseName(const std::string &name, const ParameterEntry &entry,
                             const std::string &where, unsigned readers,
                             const std::vector<std::string> &others) {
  const rbamg_option *option = rbamg_nearest_option(name.c_str(), readers);
  std::string nearest = option ? option->name : "";
  const auto distance = [&](const std::string &other) {
    const std::string withoutTopic = other.substr(other.find(' ') + 1);
    return std::min(rbamg_spelling_distance(name.c_str(), other.c_str()),
                    rbamg_spelling_distance(name.c_str(), withoutTopic.c_str()) + 1);
  };
  for (const std::string &other : others) {
    if (nearest.empty() || distance(other) < distance(nearest)) {
      nearest = other;
    }
  }
  const bool resembles = distance(nearest) < static_cast<int>(name.size());
  refuse(originOf(entry), "\"" + name + "\" is not a parameter" + where +
                              (resembles ? "; did you mean \"" + nearest + "\"?" : ""));
}

void checkFlatEntry(const std::string &name, ParameterEntry &entry) {
  if (const rbamg_option *option = rbamg_find_option(name.c_str())) {
    conform(*option, entry);
    return;
  }
  const RCP<const ParameterList> master = MueLu::MasterList::List();
  const ParameterEntry *stock = master->getEntryPtr(name);
  if (!stock) {
    std::vector<std::string> names = {"Hierarchy", "Factories"};
    for (const auto &item : *master) {
      names.push_back(item.first);
    }
    refuseName(name, entry, " of RBAMG or MueLu", ~0U, names);
  }
  if (stock->isList() != entry.isList()) {
    refuse(originOf(entry),
           "\"" + name + (entry.isList() ? "\" cannot" : "\" must") + " be a list");
  }
  if (const auto type = typeOf(*stock)) {
    conform(anyValueOf(name, *type), entry);
    checkStockChoice(name, entry);
  } else if (entry.isType<std::string>() && stock->isType<Teuchos::Array<double>>()) {
    entry = ParameterEntry(Teuchos::fromStringToArray<double>(textOf(entry)));
  }
}

void checkLevel(ParameterList &level) {
  for (const auto &item : level) {
    const bool isLevelData = !item.second.isList() && !typeOf(item.second);
    if (!isLevelData) {
      checkFlatEntry(item.first, level.getEntry(item.first));
    }
  }
}

void checkFactoriesIn(ParameterList &list) {
  for (const auto &item : list) {
    if (!item.second.isList()) {
      continue;
    }
    ParameterList &definition = list.sublist(item.first);
    if (definition.isType<std::string>("factory")) {
      const std::string name = definition.get<std::string>("factory");
      if (rbamg_spelling_distance(name.substr(0, 5).c_str(), "RBAMG") <= 1) {
        checkFactory(name, definition);
      }
    }
    checkFactoriesIn(definition);
  }
}

// A value that only another package will read gets the type that its spelling suggests.
ParameterEntry entryBySpelling(const std::string &name, const std::string &text) {
  const bool whole = text.find_first_of(".eE") == std::string::npos;
  const rbamg_option_type type = text == "true" || text == "false" ? RBAMG_OPTION_BOOL
                                 : whole                           ? RBAMG_OPTION_INT
                                                                   : RBAMG_OPTION_DOUBLE;
  const rbamg_option option = anyValueOf(name, type);
  double value = 0;
  const bool fits = rbamg_parse_option(&option, text.c_str(), &value, nullptr, 0);
  return fits ? parse(option, text, "") : ParameterEntry(text);
}

} // namespace

bool isLevelName(const std::string &name) {
  return startsWith(name, "level ") && name.size() > 6 &&
         name.find_first_not_of("0123456789", 6) == std::string::npos;
}

bool isHierarchyFormat(const ParameterList &list) {
  return list.isSublist("Hierarchy");
}

bool mentionsRbamg(const ParameterList &list) {
  const auto isOurs = [](const std::string &text) {
    return rbamg_spelling_distance(text.substr(0, 5).c_str(), "rbamg") == 0;
  };
  return std::any_of(list.begin(), list.end(), [&](const auto &item) {
    const ParameterEntry &entry = item.second;
    if (entry.isList()) {
      return mentionsRbamg(Teuchos::getValue<ParameterList>(entry));
    }
    const bool isName = item.first == "hierarchy label" || item.first == "output filename" ||
                        item.first == "xml parameter file";
    return isOurs(item.first) || (!isName && entry.isType<std::string>() && isOurs(textOf(entry)));
  });
}

ParameterEntry parseEntry(const std::string &name, rbamg_option_type type, const std::string &text,
                          const std::string &origin) {
  return parse(anyValueOf(name, type), text, origin);
}

ParameterList listOfSetting(const std::string &path, const std::string &text) {
  ParameterList root;
  ParameterList *list = &root;
  std::size_t start = 0;
  for (std::size_t end = path.find('/'); end != std::string::npos; end = path.find('/', start)) {
    list = &list->sublist(path.substr(start, end - start));
    start = end + 1;
  }
  const std::string name = path.substr(start);
  list->setEntry(name, start == 0 ? ParameterEntry(text) : entryBySpelling(name, text));
  return root;
}

void checkParameters(ParameterList &list) {
  for (const auto &item : list) {
    const std::string &name = item.first;
    const bool isList = item.second.isList();
    if (isList && isLevelName(name)) {
      checkLevel(list.sublist(name));
    } else if (isList && (name == "Factories" || name == "Hierarchy")) {
      checkFactoriesIn(list.sublist(name));
    } else if (!isList || (name != "user data" && name != "Matrix")) {
      checkFlatEntry(name, list.getEntry(name));
    }
  }
}

const FactoryKind &findKind(const std::string &factoryName) {
  static const FactoryKind coarseSolver = {
      "RBAMGCoarseSolver", "CoarseSolver", RBAMG_FOR_COARSE_SOLVER, {}};
  std::string names = coarseSolver.name;
  for (const FactoryKind &kind : factoryKinds()) {
    if (kind.name == factoryName) {
      return kind;
    }
    names += "|" + kind.name;
  }
  const std::string key = "factory";
  rbamg_option option = anyValueOf(key, RBAMG_OPTION_STRING);
  option.choices = names.c_str();
  parse(option, factoryName, "");
  return coarseSolver;
}

void checkFactory(const std::string &factoryName, ParameterList &definition) {
  const FactoryKind *kind = nullptr;
  try {
    kind = &findKind(factoryName);
  } catch (const Error &error) {
    const ParameterEntry *entry = definition.getEntryPtr("factory");
    refuse(entry ? originOf(*entry) : "", error.what());
  }
  std::vector<std::string> others = kind->inputs;
  others.emplace_back("factory");
  for (const auto &item : definition) {
    const rbamg_option *option = rbamg_find_option(item.first.c_str());
    if (option && (option->readers & kind->reader)) {
      conform(*option, definition.getEntry(item.first));
    } else if (std::find(others.begin(), others.end(), item.first) == others.end()) {
      refuseName(item.first, item.second, " of " + factoryName, kind->reader, others);
    }
  }
}

ParameterList optionsFor(const ParameterList &list, unsigned readers) {
  ParameterList options;
  for (const auto &item : list) {
    const rbamg_option *option = rbamg_find_option(item.first.c_str());
    if (option && (option->readers & readers)) {
      options.setEntry(item.first, item.second);
    }
  }
  return options;
}

std::string settingText(const ParameterList &list, const std::string &name) {
  if (list.isParameter(name) || rbamg_find_option(name.c_str())) {
    return textOf(optionEntry(list, name));
  }
  if (!MueLu::MasterList::List()->isParameter(name)) {
    ParameterEntry unknown(0);
    checkFlatEntry(name, unknown);
  }
  return textOf(MueLu::MasterList::getEntry(name));
}

ParameterEntry optionEntry(const ParameterList &list, const std::string &name) {
  if (const ParameterEntry *entry = list.getEntryPtr(name)) {
    return *entry;
  }
  const rbamg_option *option = rbamg_find_option(name.c_str());
  if (!option) {
    throw Error(Cause::Internal, "\"" + name + "\" is not in the option table");
  }
  return parse(*option, option->default_value, "");
}

} // namespace RBAMG
