// Reports options that a factory reads, but that its other options leave without effect.
#ifndef RBAMG_MUELU_FACTORIES_UNUSED_OPTIONS_HPP
#define RBAMG_MUELU_FACTORIES_UNUSED_OPTIONS_HPP

#include "muelu/factories/settings.hpp"

#include <MueLu_Level.hpp>

namespace RBAMG {

// Notes those that differ from their defaults; on the finest level only, to say it once.
inline void noteUnused(MueLu::Level &level, const ParameterList &options,
                       std::initializer_list<const char *> names, const std::string &circumstance) {
  if (level.GetLevelID() > 0) {
    return;
  }
  const ParameterList &defaults = defaultOptions(~0U);
  for (const char *name : names) {
    if (options.getEntry(name).getAny() != defaults.getEntry(name).getAny()) {
      levelReport(level).notes.add('"' + std::string(name) + "\" has no effect " + circumstance);
    }
  }
}

} // namespace RBAMG
#endif
