// Decides when a solve will fail without patches: see muelu/patches/patched_cycle.hpp.
#ifndef RBAMG_CAPI_STALL_WATCH_HPP
#define RBAMG_CAPI_STALL_WATCH_HPP

#include "forecast.hpp"
#include "muelu/krylov.hpp"

namespace RBAMG {

class StallWatch {
public:
  // One that never calls for patches.
  StallWatch() = default;

  // CG ends sooner or later, and its residual can stay level for long while it works.
  StallWatch(int mostIterations, bool byCg)
      : earliestVerdict_(byCg ? std::clamp(mostIterations - onePass, onePass, 5 * onePass)
                              : onePass) {}

  // After each iteration. Krylov methods speed up, so an early forecast must be far worse.
  bool interrupts(const Forecast &forecast, int iterationsLeft) {
    const int done = forecast.done();
    if (earliestVerdict_ == 0 || done < earliestVerdict_ || iterationsLeft < fewestLeft) {
      return false;
    }
    const double margin = std::max(std::pow(3.0 * onePass / done, 2), 1.0);
    interrupted_ = forecast.least() > nearRounding &&
                   forecast.exceeds(margin * std::min(iterationsLeft, priceOfPatches));
    return interrupted_;
  }

  bool hasInterrupted() const { return interrupted_; }

  // After a solve that has ended short of its tolerance and of its limit.
  bool callsForPatches(const KrylovResult &result) const {
    return earliestVerdict_ > 0 && !result.atRounding &&
           (interrupted_ || result.reason != Reason::MaxIterations);
  }

  // After each iteration with new patches.
  static bool failsTrial(const Forecast &forecast, double start) {
    return forecast.done() == 2 * onePass && forecast.least() > 0.1 * start;
  }

private:
  static constexpr int onePass = 50; // of GMRES, by default
  static constexpr int fewestLeft = 20;
  static constexpr int priceOfPatches = 1000; // in iterations, for their setup and a long solve
  static constexpr double nearRounding = 1e-12;

  int earliestVerdict_ = 0;
  bool interrupted_ = false;
};

} // namespace RBAMG
#endif
