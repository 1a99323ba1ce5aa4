// Where the rules of core/dominance.h apply, on the host path and on the Kokkos path.
#ifndef RBAMG_MUELU_FACTORIES_DOMINANCE_RULES_HPP
#define RBAMG_MUELU_FACTORIES_DOMINANCE_RULES_HPP

#include "muelu/types.hpp"

namespace MueLu {
class Level;
}

namespace RBAMG {

struct SplitLevel;

// 0 turns a rule off.
struct DominanceBounds {
  double ofRegion = 0;
  double ofRows = 0;
  double ofColumns = 0;
  double ofConvectiveStep = 0;
};

// The options are those of the level's splitting factory.
DominanceBounds dominanceBoundsOn(MueLu::Level &level, const ParameterList &options);

// Collective. Whether the whole level needs no coarse points. T is the level's, or similar to it.
bool sparesLevel(SplitLevel &level, rbamg_propagator &T, const DominanceBounds &bounds,
                 bool mayHaveMass);

// Gauss-Seidel's sweeps on a level. `guarded` is the largest opposed coupling that enlarges a
// pivot, or 0.
int sweepsOnLevel(int usual, int levelId, double coarseShare, double guarded);

} // namespace RBAMG
#endif
