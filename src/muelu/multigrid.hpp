// A hierarchy with its cycle: set up from a list, set up again, applied and inspected.
#ifndef RBAMG_MUELU_MULTIGRID_HPP
#define RBAMG_MUELU_MULTIGRID_HPP

#include "muelu/factories/factories.hpp"
#include "muelu/interpreter.hpp"
#include "muelu/patches/patched_cycle.hpp"

#include <cstdint>

namespace RBAMG {

struct LevelSummary {
  std::int64_t rows;
  std::int64_t nonzeros;
  int ranks;
  double compatibleRate;
};

// The same on all ranks. A last level without rows is left out, and so are the rows of padding,
// and coarse levels that patches have replaced.
struct Summary {
  std::vector<LevelSummary> levels;
  std::vector<std::string> notes; // fallbacks taken
};

// One rank's rows of an operator, with MueLu's global indices.
struct ExportedRows {
  std::vector<std::int64_t> rowIds, offsets, columns;
  std::vector<double> values;
};

// A null matrix has no rows.
ExportedRows exportRows(const RCP<XpetraMatrix> &matrix);

// Sets MueLu's process-wide verbosity, which most of its objects follow, for a scope.
class VerbosityScope {
public:
  explicit VerbosityScope(int verbosity);
  VerbosityScope(const VerbosityScope &) = delete;
  VerbosityScope &operator=(const VerbosityScope &) = delete;
  ~VerbosityScope();

private:
  int before_;
};

// Collective. A for a Krylov method: on the core's threads, unless Tpetra alone has any.
RCP<const TpetraOperator> fastestOperator(const RCP<TpetraMatrix> &A, int threads);

// What a checked list asks for. `usual` is what its "rbamg: keep levels" = auto means.
Matrices matricesFor(const ParameterList &list, Matrices usual);

// Collective. Makes what the levels lack, on at most one level for each manager.
void setUpLevels(Hierarchy &hierarchy, const Managers &managers);

class Multigrid {
public:
  // Collective. The list is checked; its "user data" may hold Tpetra or Xpetra vectors.
  Multigrid(const RCP<TpetraMatrix> &A, const ParameterList &list, const Splitting &splitting = {},
            Matrices matrices = Matrices::Keep);

  // Whether the levels still hold their matrices, as reuse and the exports need.
  bool keepsMatrices() const { return !released_; }

  // Collective. Sets up for new values on the same pattern, keeping what "reuse: type" says.
  // If it lacked coarse points, hierarchy() may be another one afterwards.
  void reuse(const RCP<TpetraMatrix> &A);

  bool wasReused() const { return reused_; }

  // Whether the last setup kept coarse points, or more, from earlier values.
  bool keptParts() const { return keptParts_; }

  bool lacksCoarsePoints() const { return built_.lacksCoarsePoints; }

  // Collective. Follows a setup that was made behind our back, as MueLu's own reuse function does.
  Cycle cycle();

  // Whether the cycle runs between sweeps over patches, from its next use on and over a reuse.
  void setPatched(bool patched);
  bool isPatched() const { return patched_; }

  // Collective. One cycle from a zero guess.
  void apply(const TpetraVectors &B, TpetraVectors &X);

  const RCP<Hierarchy> &hierarchy() const { return built_.hierarchy; }
  const std::vector<std::string> &keysWithoutEffect() const { return built_.notes; }
  int verbosity() const { return built_.verbosity; }
  int threads() const { return threads_; }

  // Collective.
  Summary summarize() const;

  // The name is "A", "P" or "R", and P and R are those between this level and the next. Null on a
  // rank that has left the level.
  RCP<XpetraMatrix> operatorOf(int level, const std::string &name) const;

  // Of this rank's rows of the level. Throws if the level was not split.
  std::vector<signed char> splittingOf(int level) const;

private:
  void buildAgain(const RCP<XpetraMatrix> &A);
  void setUpInPlace(const RCP<XpetraMatrix> &A);
  std::vector<RCP<const Teuchos::Describable>> currentParts() const;
  void patch();

  ParameterList cycleOptions_;
  int threads_;
  Interpreted built_;
  ParameterList listOfProvisional_;
  Cycle cycle_ = {};
  int mostGathered_;
  bool patched_;
  PatchedCycle patches_;
  bool released_ = false;
  bool reused_ = false;
  bool keptParts_ = false;
  std::vector<RCP<const Teuchos::Describable>> partsOfCycle_;
};

} // namespace RBAMG
#endif
