// Foretells the rest of a solve from the rate of the second half of its iterations so far.
#ifndef RBAMG_CAPI_FORECAST_HPP
#define RBAMG_CAPI_FORECAST_HPP

#include <algorithm>
#include <cmath>
#include <vector>

namespace RBAMG {

class Forecast {
public:
  explicit Forecast(double tolerance) : tolerance_(tolerance) {}

  void add(double residual) {
    least_.push_back(least_.empty() ? residual : std::min(residual, least_.back()));
  }

  int done() const { return static_cast<int>(least_.size()); }
  double least() const { return least_.back(); }

  // Whether the rest takes more than so many iterations. Two must be done.
  bool exceeds(double iterations) const {
    const int half = done() / 2;
    const double rate = std::log(least_[done() - 1 - half] / least()) / half;
    return std::log(least() / tolerance_) > rate * iterations;
  }

private:
  double tolerance_;
  std::vector<double> least_; // residual up to each iteration
};

} // namespace RBAMG
#endif
