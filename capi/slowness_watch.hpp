// Decides when solves are so slow that fitting their slow errors will pay: see slow_errors.hpp.
#ifndef RBAMG_CAPI_SLOWNESS_WATCH_HPP
#define RBAMG_CAPI_SLOWNESS_WATCH_HPP

#include "forecast.hpp"

#include <cstdint>

namespace RBAMG {

class SlownessWatch {
public:
  // One that never calls for the fit.
  SlownessWatch() = default;

  // The second setup and its solve cost about 65 iterations for each row of a node. The rest of the
  // price allows for CG, which speeds up as it goes.
  explicit SlownessWatch(int nodeSize) : price_(100 * std::min(nodeSize, 4)) {}

  void afterSolve(int iterations) { wasted_ += std::max(iterations - usualIterations, 0); }

  // Whether earlier solves have already lost the price.
  bool isOverdue() const { return price_ > 0 && wasted_ > price_; }

  // After each iteration.
  bool interrupts(const Forecast &forecast, int iterationsLeft) const {
    const int done = forecast.done();
    // Under a smooth load the residual first stays level, and a verdict then would often be rash.
    const bool pressed = done >= earliestVerdict && iterationsLeft <= 2 * usualIterations;
    if (price_ == 0 || (3 * done < price_ && !pressed) || iterationsLeft < usualIterations) {
      return false;
    }
    const std::int64_t bearable = std::min<std::int64_t>(price_ - wasted_, iterationsLeft);
    return forecast.exceeds(static_cast<double>(std::max<std::int64_t>(bearable, usualIterations)));
  }

private:
  static constexpr int usualIterations = 30; // after the fit
  static constexpr int earliestVerdict = 40;

  int price_ = 0;
  std::int64_t wasted_ = 0;
};

} // namespace RBAMG
#endif
