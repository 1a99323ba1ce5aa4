// Checks parameter lists against the option table and MueLu's master list, and reads them.
// Nothing here communicates; a fault is an Error with Cause::Option.
#ifndef RBAMG_MUELU_PARAMETERS_HPP
#define RBAMG_MUELU_PARAMETERS_HPP

#include "core/option_table.h"
#include "muelu/types.hpp"

#include <string>

namespace RBAMG {

struct FactoryKind;

inline bool startsWith(const std::string &text, const std::string &start) {
  return text.compare(0, start.size(), start) == 0;
}

bool isLevelName(const std::string &name);
bool isHierarchyFormat(const ParameterList &list);
bool mentionsRbamg(const ParameterList &list);

// The text as a value of the type. Errors about the entry will cite the origin ("file:line").
Teuchos::ParameterEntry parseEntry(const std::string &name, rbamg_option_type type,
                                   const std::string &text, const std::string &origin);

// A list of one setting. The path may lead through sublists: "smoother: params/relaxation: type".
ParameterList listOfSetting(const std::string &path, const std::string &text);

// Checks a list of either format, and gives each value the type that its reader expects.
void checkParameters(ParameterList &list);

// Checks the definition of one of RBAMG's factories, as checkParameters does.
void checkFactory(const std::string &factoryName, ParameterList &definition);

// The kind of that name; RBAMGCoarseSolver is one too.
const FactoryKind &findKind(const std::string &factoryName);

// The entries of a checked list that any of the readers (RBAMG_FOR_ flags) reads.
ParameterList optionsFor(const ParameterList &list, unsigned readers);

// The value of an option, or of one of MueLu's keys, in a checked list; or its default.
std::string settingText(const ParameterList &list, const std::string &name);

// An option of the table: its value in a checked list, or its default.
Teuchos::ParameterEntry optionEntry(const ParameterList &list, const std::string &name);

template <class T>
T optionValue(const ParameterList &list, const std::string &name) {
  return Teuchos::getValue<T>(optionEntry(list, name));
}

inline bool hasPatchesAlone(const ParameterList &list) {
  return optionValue<std::string>(list, "rbamg: patches") == "alone";
}

template <class T>
T valueOr(const ParameterList &list, const std::string &name, const T &fallback) {
  return list.isParameter(name) ? list.get<T>(name) : fallback;
}

} // namespace RBAMG
#endif
