// A cycle between two sweeps over patches, for matrices on which it fails by itself.
#ifndef RBAMG_MUELU_PATCHES_PATCHED_CYCLE_HPP
#define RBAMG_MUELU_PATCHES_PATCHED_CYCLE_HPP

#include "muelu/types.hpp"

#include <string>

namespace RBAMG {

struct PatchedCycle {
  RCP<TpetraOperator> preconditioner;
  bool hasCycle = false;
  std::string note;
};

// Collective. By how much the second of two applications multiplies a random error.
double growthOfError(const RCP<XpetraMatrix> &A, const TpetraOperator &preconditioner);

// Collective. The cycle may be null. It is left out where it has nothing to add, or does harm.
// Up to `mostGathered` rows are cut as on a single rank.
PatchedCycle patchCycle(const RCP<XpetraMatrix> &A, const RCP<const TpetraOperator> &cycle,
                        int mostGathered);

} // namespace RBAMG
#endif
