// Words for a solve that failed: the level, the cause and what to try.
#ifndef RBAMG_CAPI_DIAGNOSIS_HPP
#define RBAMG_CAPI_DIAGNOSIS_HPP

#include "muelu/krylov.hpp"
#include "muelu/multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace RBAMG {

// The first note with these words, or null.
inline const std::string *noteWith(const Summary &summary, const char *words) {
  const auto note = std::find_if(summary.notes.begin(), summary.notes.end(), [&](const auto &text) {
    return text.find(words) != std::string::npos;
  });
  return note == summary.notes.end() ? nullptr : &*note;
}

inline bool lastLevelExplainsFailure(const Summary &summary) {
  return noteWith(summary, "is only relaxed") || noteWith(summary, "a direct solve");
}

inline std::string diagnose(const KrylovResult &result, const Summary &summary, bool keptParts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(2);
  text << (result.method == "none" ? "the cycle" : result.method)
       << (result.reason == Reason::MaxIterations ? " reached the limit of "
           : result.reason == Reason::Stagnated   ? " stagnated after "
                                                  : " broke down after ")
       << result.iterations << " iterations, at a relative residual of " << result.relativeResidual
       << ". ";
  const auto slowest = std::max_element(
      summary.levels.begin(), summary.levels.end(),
      [](const auto &a, const auto &b) { return a.compatibleRate < b.compatibleRate; });
  const std::string *relaxedOnly = noteWith(summary, "is only relaxed");
  const std::string *singular = noteWith(summary, "is singular");
  const std::string *waves = noteWith(summary, "its waves");
  const char stronger[] = "a stronger relaxation (\"smoother: type\" = \"ILUT\" or \"SCHWARZ\")";
  const char finerEnd[] = "to end at a finer level (a larger \"rbamg: direct solve max size\" and "
                          "\"coarse: max size\")";
  const double rate = std::pow(result.relativeResidual, 1.0 / std::max(result.iterations, 1));
  if (result.reason == Reason::Breakdown && result.method == "cg" && !result.atRounding) {
    text << "Matrix or cycle is not symmetric definite: try gmres.";
  } else if (result.atRounding && (result.relativeResidual < 1e-10 || !singular)) {
    text << "That is about what rounding allows for this system: loosen the tolerance.";
  } else if (keptParts) {
    text << "Parts of the hierarchy were kept from earlier values. Try more iterations "
            "(\"solver: max iterations\"), or \"reuse: type\" = none.";
  } else if (result.reason == Reason::MaxIterations && (rate < 0.8 || result.iterations < 5)) {
    text << "Try more iterations (\"solver: max iterations\").";
  } else if (relaxedOnly) {
    text << "On " << *relaxedOnly
         << ". Try raising \"max levels\" or \"rbamg: direct solve max size\".";
  } else if (singular) {
    text << "On " << *singular
         << ". The right-hand side must lie in the range of a singular matrix.";
  } else if (waves) {
    text << "On " << *waves << ". Try " << finerEnd << ".";
  } else if (noteWith(summary, "patches relax")) {
    text << "On level 0, the patches leave error that they cannot reduce. Try a larger \"solver: "
            "restart\", more iterations, or fewer ranks; a singular matrix needs a right-hand side "
            "in its range.";
  } else if (summary.levels.size() == 1) {
    text << "Level 0 is the only level, and its solver failed: the matrix may be singular, with a "
            "right-hand side outside its range.";
  } else if (slowest->compatibleRate > 0.9) {
    text << "On level " << slowest - summary.levels.begin()
         << ", relaxation does not reduce the error at the fine points (compatible rate "
         << slowest->compatibleRate << "). Try \"number of equations\" for a system, or "
         << stronger << ".";
  } else {
    text << "The cycle from level 0 leaves error that neither relaxation nor the coarse levels "
            "reduce. For a system, give \"number of equations\" and its near-null vectors; for an "
            "indefinite matrix, try "
         << finerEnd << ", or " << stronger
         << "; a singular matrix needs a right-hand side in its range.";
  }
  return text.str();
}

} // namespace RBAMG
#endif
