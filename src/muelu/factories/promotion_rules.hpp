// How far long rows may raise a level's promotion bound, on either path.
#ifndef RBAMG_MUELU_FACTORIES_PROMOTION_RULES_HPP
#define RBAMG_MUELU_FACTORIES_PROMOTION_RULES_HPP

#include "kernels/splitting.h"
#include "muelu/factories/level_packing.hpp"
#include "muelu/factories/settings.hpp"

#include <MueLu_Level.hpp>

#include <cmath>

namespace RBAMG {

template <class Matrix>
double meanRowLength(const Matrix &A) {
  return static_cast<double>(A.getGlobalNumEntries()) / static_cast<double>(A.getGlobalNumRows());
}

// Must see the finest level first.
template <class Matrix>
double highestPromotionBound(MueLu::Level &level, const Matrix &A, const ParameterList &options,
                             bool guarded) {
  const char *const name = "rbamg: promotion bound";
  const double bound = options.get<double>(name);
  double &finestLength = levelReport(finestAbove(level)).scalarRowLength;
  if (level.GetLevelID() == 0) {
    finestLength = A.GetFixedBlockSize() == 1 ? meanRowLength(A) : 0;
  }
  if (!isDefault(options, RBAMG_FOR_SPLITTING, name)) {
    return bound;
  }
  // Guarded sweeps need more of their promoted points, and all on dense levels below a low order.
  return guarded ? rbamg_bound_for_length(bound, 2 * bound, finestLength / 2) : HUGE_VAL;
}

} // namespace RBAMG
#endif
