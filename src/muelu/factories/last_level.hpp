// Ends the coarsening early, at a level whose waves a coarser one would lose.
#ifndef RBAMG_MUELU_FACTORIES_LAST_LEVEL_HPP
#define RBAMG_MUELU_FACTORIES_LAST_LEVEL_HPP

#include "core/sparse.h"
#include "muelu/factories/factories.hpp"
#include "muelu/factories/pool.hpp"

namespace RBAMG {

// Collective. A is the operator that has just been made for `coarse`.
void endAtWaves(MueLu::Level &coarse, Pool &pool, const rbamg_sparse &A, int nodeSize);

} // namespace RBAMG
#endif
