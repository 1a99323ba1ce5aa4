// Solves a system with Belos and any preconditioner, and judges the result by the true residual.
#ifndef RBAMG_MUELU_KRYLOV_HPP
#define RBAMG_MUELU_KRYLOV_HPP

#include "muelu/types.hpp"

#include <functional>
#include <string>

namespace RBAMG {

enum class Reason { Converged, MaxIterations, Stagnated, Breakdown };

struct KrylovSettings {
  std::string method = "auto"; // or "cg", "gmres", "bicgstab", "none"
  double tolerance = 1e-8;
  int maxIterations = 200;
  int restart = 50;
  bool symmetric = false; // matrix and preconditioner are symmetric definite: auto takes CG
  std::function<void(int iteration, double estimate)> monitor;
  // Asked after an iteration that would not be the last. True makes it so, as the limit would.
  std::function<bool(int iteration, double estimate)> interrupts;
};

inline std::string firstMethod(const KrylovSettings &settings) {
  return settings.method != "auto" ? settings.method : settings.symmetric ? "cg" : "gmres";
}

struct KrylovResult {
  Reason reason = Reason::Converged;
  int iterations = 0;
  double relativeResidual = 0;
  std::string method;      // the one that ran last
  std::string note;        // a fallback taken, or ""
  bool atRounding = false; // it failed, but the residual is about as small as rounding allows
  bool interrupted = false;
};

// Collective. b and x are this rank's rows, in host memory, and x holds the guess. The
// preconditioner must overwrite its output, which holds garbage. x never gets NaN or Inf.
KrylovResult solveWithKrylov(const TpetraOperator &A, const TpetraOperator &preconditioner,
                             const double *b, double *x, const KrylovSettings &settings);

// Collective. y = op x for count vectors in host memory, one after another, without copies.
void applyToArrays(const TpetraOperator &op, int count, const double *x, double *y);

} // namespace RBAMG
#endif
