// Decides when a solve gives up a hierarchy that "reuse: type" has kept from earlier values.
#ifndef RBAMG_CAPI_REUSE_WATCH_HPP
#define RBAMG_CAPI_REUSE_WATCH_HPP

#include "muelu/krylov.hpp"

#include <algorithm>
#include <cstdint>

namespace RBAMG {

class ReuseWatch {
public:
  void afterSetup(bool keptParts) {
    keptParts_ = keptParts;
    iterationsWhenNew_ = keptParts ? iterationsWhenNew_ : 0;
  }

  void afterSolve(const KrylovResult &result) {
    if (!keptParts_ && result.reason == Reason::Converged) {
      iterationsWhenNew_ = std::max(iterationsWhenNew_, result.iterations);
    }
  }

  bool keptParts() const { return keptParts_; }

  // The iterations that the present hierarchy gets before it is judged.
  int patience(int maxIterations) const {
    constexpr std::int64_t priceOfSetup = 30;
    const std::int64_t fair = 2 * std::int64_t{iterationsWhenNew_} + priceOfSetup;
    return keptParts_ && fair < maxIterations ? static_cast<int>(fair) : maxIterations;
  }

  bool blamesKeptParts(const KrylovResult &result) const {
    return keptParts_ && result.reason != Reason::Converged && !result.atRounding;
  }

private:
  bool keptParts_ = false;
  int iterationsWhenNew_ = 0;
};

} // namespace RBAMG
#endif
