// Ends the coarsening early: where it has stalled, or a coarser level would lose the waves.
#ifndef RBAMG_MUELU_FACTORIES_LAST_LEVEL_HPP
#define RBAMG_MUELU_FACTORIES_LAST_LEVEL_HPP

#include "muelu/factories/factories.hpp"

#include <functional>

namespace RBAMG {

// For a level whose operator has just been made. `hasWaves` is collective, and may be empty.
void decideOnLastLevel(MueLu::Level &coarse, size_t rows, size_t rowsAbove,
                       const std::function<bool()> &hasWaves);

} // namespace RBAMG
#endif
