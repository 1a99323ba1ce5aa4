// Ends the coarsening early: where it has stalled, or a coarser level would lose waves or
// stiff bodies.
#ifndef RBAMG_MUELU_FACTORIES_LAST_LEVEL_HPP
#define RBAMG_MUELU_FACTORIES_LAST_LEVEL_HPP

#include "muelu/factories/factories.hpp"

#include <functional>

namespace RBAMG {

// The most rows of a coarse level at which the hierarchy of this level may choose to end.
size_t mostRowsOfLastLevel(MueLu::Level &level);

// For a level whose operator has just been made. `hasWaves` is collective, and may be empty.
void decideOnLastLevel(MueLu::Level &coarse, size_t rows, size_t rowsAbove,
                       const std::function<bool()> &hasWaves);

} // namespace RBAMG
#endif
