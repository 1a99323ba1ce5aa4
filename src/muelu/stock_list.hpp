// Derives from a checked list the one that stock MueLu can interpret.
#ifndef RBAMG_MUELU_STOCK_LIST_HPP
#define RBAMG_MUELU_STOCK_LIST_HPP

#include "muelu/types.hpp"

#include <string>
#include <vector>

namespace RBAMG {

bool namesRbamgAlgorithm(const ParameterList &flat);

// Whether RBAMG makes all levels alike, and MueLu neither moves nor writes them.
bool hasOnlyRbamgLevels(const ParameterList &flat);

// The values of a flat list, overridden by those of its "level N".
ParameterList settingsOfLevel(const ParameterList &flat, int level);

bool usesRbamgSmoother(const ParameterList &flat, int level);

// The type of coarse solver in a level's settings: "RBAMG" for ours, "" for MueLu's default.
std::string coarseTypeOf(const ParameterList &settings);

// What remains when everything that RBAMG builds or ignores is taken out. Each key that will have
// no effect adds a note. MueLu spends milliseconds on each level that it may have to build, so
// under RBAMG the list ends at the first level that all later ones are like.
ParameterList stockFlatList(const ParameterList &flat, bool hasCoordinates, int ranks,
                            std::vector<std::string> &notes);

// The same for the Hierarchy format, into which top-level keys such as "max levels" are moved.
ParameterList stockHierarchyList(const ParameterList &list, std::vector<std::string> &notes);

// Notes the options of the table that none of the readers (RBAMG_FOR_ flags) reads.
void noteUnreadOptions(const ParameterList &list, unsigned readers,
                       std::vector<std::string> &notes);

} // namespace RBAMG
#endif
