// A level's promotion bound, on either path.
#ifndef RBAMG_MUELU_FACTORIES_PROMOTION_RULES_HPP
#define RBAMG_MUELU_FACTORIES_PROMOTION_RULES_HPP

#include "kernels/splitting.h"
#include "muelu/factories/settings.hpp"

#include <MueLu_Level.hpp>

#include <cmath>

namespace RBAMG {

template <class Matrix>
double meanRowLength(const Matrix &A) {
  return static_cast<double>(A.getGlobalNumEntries()) / static_cast<double>(A.getGlobalNumRows());
}

struct PromotionBounds {
  double usual;
  double highest; // up to which long rows raise it
};

template <class Matrix>
PromotionBounds promotionBoundsOn(const MueLu::Level &level, const Matrix &A,
                                  const ParameterList &options, bool guarded) {
  const char *const name = "rbamg: promotion bound";
  const double bound = options.get<double>(name);
  if (!isDefault(options, RBAMG_FOR_SPLITTING, name)) {
    return {bound, bound};
  }
  if (!guarded) {
    return {bound, HUGE_VAL};
  }
  // A coarse level's guard takes in all negative entries, so more promotion would only add fill.
  if (level.GetLevelID() > 0) {
    return {2 * bound, 2 * bound};
  }
  // The finest level needs more of its promoted points: cubic splines diverge without them.
  const double length = A.GetFixedBlockSize() == 1 ? meanRowLength(A) / 2 : 0;
  return {bound, rbamg_bound_for_length(bound, 2 * bound, length)};
}

} // namespace RBAMG
#endif
