#include "core/balance.h"
#include "muelu/errors.hpp"
#include "muelu/factories/level_keys.hpp"
#include "muelu/factories/promotion_rules.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"
#include "muelu/factories/stiff_bodies.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_SingleLevelFactoryBase.hpp>
#include <Xpetra_Matrix.hpp>

namespace RBAMG {
namespace {

using Flags = std::vector<signed char>;

const char *const reportKey = "RBAMG Report";

std::string rowName(const XpetraMatrix &A, int row) {
  const auto &map = A.getRowMap();
  return "row " + std::to_string(map->getGlobalElement(row)) + " (counting from " +
         std::to_string(map->getIndexBase()) + ")";
}

void checkValues(const SplitLevel &level, int levelId) {
  const XpetraMatrix &A = *level.A.matrix();
  collectively(*level.pool.comm(), [&] {
    const int broken = level.T.first_broken_row;
    if (broken >= 0 && levelId == 0) {
      throw Error(Cause::Matrix, rowName(A, broken) + " of the matrix holds NaN or Inf");
    }
    if (broken >= 0) {
      throw Error(Cause::Setup, "level " + std::to_string(levelId) +
                                    ": the coarse operator overflowed, because relaxation "
                                    "diverges on the level above; try fewer levels");
    }
  });
}

// For the finest level. A coarse row may lose its diagonal when it stands for a null space.
void checkDiagonal(const SplitLevel &level) {
  collectively(*level.pool.comm(), [&] {
    if (const int singular = level.guide.firstSingularRow(); singular >= 0) {
      throw Error(Cause::Setup,
                  "level 0: " + rowName(*level.A.matrix(), singular) +
                      " has a zero or missing diagonal entry, which " +
                      (level.guide.nodeSize() > 1 ? "leaves the block of its node singular"
                                                  : "point relaxation cannot divide by") +
                      "; see \"number of equations\" and \"rbamg: allow zero diagonal\", or set "
                      "\"rbamg: patches\" to alone");
    }
  });
}

// Whether the level's matrix is no coarse product.
bool isDiscretization(MueLu::Level &level) {
  return level.GetLevelID() == 0 || level.GetPreviousLevel()->IsAvailable(verticesKey);
}

class SplittingFactory : public MueLu::SingleLevelFactoryBase {
public:
  RCP<const ParameterList> GetValidParameterList() const override {
    return validParameters("Splitting");
  }

  void DeclareInput(MueLu::Level &level) const override { Input(level, "A"); }

  void Build(MueLu::Level &level) const override {
    const MueLu::FactoryMonitor monitor(*this, "Splitting", level);
    const auto A = Get<RCP<XpetraMatrix>>(level, "A");
    const auto split = Teuchos::rcp(new SplitLevel(A));
    checkValues(*split, level.GetLevelID());
    const ParameterList &options = GetParameterList();
    const Flags *prescribed = level.IsAvailable(prescribedKey)
                                  ? level.Get<RCP<const Flags>>(prescribedKey).get()
                                  : nullptr;
    const DominanceBounds bounds = dominanceBoundsOn(level, options);
    split->guide.prepare(level, options, prescribed, bounds);
    levelReport(level).spared = split->guide.dominant();
    if (level.GetLevelID() == 0 && !options.get<bool>("rbamg: allow zero diagonal")) {
      checkDiagonal(*split);
    }
    levelReport(level).lacksRotations =
        level.GetLevelID() == 0 && split->guide.fitsNothing() && split->looksDefinite();
    split->preciseWeights = provenanceOf(*A).preciseWeights;
    split->stretchedCells = provenanceOf(*A).stretchedCells;
    // In scalar diffusion, each row shows by itself whether it is stretched.
    const bool rowsTell = !split->T.guarded && !split->guide.isSystem();
    if (isDiscretization(level) && !rowsTell) {
      sampleRows(*split);
    }
    if (rowsTell || split->stretchedCells) {
      split->guide.heedStretching();
    }
    if (prescribed) {
      splitAsPrescribed(*split, *prescribed);
    } else {
      const rbamg_splitting_settings settings = settingsFor(level, *split);
      split->guide.split(settings, bounds.ofRegion, level.GetLevelID() == 0);
      split->dependsOnRanks = settings.method == RBAMG_GREEDY;
      if (split->dependsOnRanks && settings.promotion_bound > 0) {
        keepStiffBodies(level, *split);
      }
    }
    collectively(*split->pool.comm(), [&] {
      const signed char *kind = split->splitting.kind;
      levelReport(level).isCoarse.assign(kind, kind + split->A.get()->local.rows);
    });
    GetOStream(MueLu::Statistics1) << split->splitting.coarse_layout.total << " of "
                                   << A->getGlobalNumRows() << " points are coarse" << std::endl;
    Set(level, "Splitting", split);
  }

private:
  rbamg_splitting_method method() const {
    return choiceOf<rbamg_splitting_method>(GetParameterList(), "rbamg: splitting");
  }

  void sampleRows(SplitLevel &split) const {
    // The samples depend on the ranks, as independent sets must not.
    const bool greedy = method() == RBAMG_GREEDY;
    const int preciseWeights = split.guide.heedSharpConvection();
    split.preciseWeights = greedy ? preciseWeights : 0;
    split.stretchedCells = greedy && split.guide.findsStretchedCells();
  }

  rbamg_splitting_settings settingsFor(MueLu::Level &level, SplitLevel &split) const {
    const ParameterList &options = GetParameterList();
    const char *const threshold = "rbamg: strength threshold";
    rbamg_splitting_settings settings{};
    settings.method = method();
    settings.strength_threshold = options.get<double>(threshold);
    const PromotionBounds bounds =
        promotionBoundsOn(level, *split.A.matrix(), options, split.T.guarded);
    settings.promotion_bound = bounds.usual;
    settings.highest_bound = bounds.highest;
    // Faster coarsening is safe for a Galerkin operator alone: others can lose their dominance.
    settings.halves_threshold_if_dense = method() == RBAMG_GREEDY &&
                                         provenanceOf(*split.A.matrix()).symmetric &&
                                         isDefault(options, RBAMG_FOR_SPLITTING, threshold);
    // The test is spared where the splitting would not ask.
    settings.reversible = method() == RBAMG_GREEDY &&
                          split.T.largest_target <= RBAMG_DOMINANT_ROW && split.reversible();
    return settings;
  }

  static void splitAsPrescribed(SplitLevel &split, const Flags &isCoarse) {
    const rbamg_halo &halo = split.A.get()->columns;
    if (rbamg_on_any_rank(halo.network,
                          isCoarse.size() != static_cast<size_t>(halo.layout.owned))) {
      throw Error(Cause::Argument, "the prescribed splitting needs one flag for each row");
    }
    split.pool.check(
        rbamg_splitting_from_flags(split.pool.get(), &halo, isCoarse.data(), &split.splitting));
  }
};

} // namespace

SplitLevel::SplitLevel(const RCP<XpetraMatrix> &matrix)
    : A(matrix), pool(matrix->getRowMap()->getComm()) {
  if (!matrix->getRowMap()->isSameAs(*matrix->getDomainMap())) {
    throw Error(Cause::Matrix, "RBAMG needs a square matrix whose row map is its domain map");
  }
  pool.check(rbamg_propagator_create(pool.get(), A.get(), &T));
  T.symmetric = provenanceOf(*matrix).symmetric;
}

bool SplitLevel::symmetric() {
  if (!symmetryTested_) {
    pool.check(T.symmetric || rbamg_test_symmetry(pool.get(), &T, nullptr, &T.symmetric));
    symmetryTested_ = true;
  }
  return T.symmetric;
}

bool SplitLevel::reversible() {
  if (const Provenance known = provenanceOf(*A.matrix()); known.balanced) {
    return known.symmetric;
  }
  pool.check(symmetric() || rbamg_find_symmetrizer(pool.get(), &T));
  return symmetric() || T.symmetrizer;
}

bool SplitLevel::looksDefinite() {
  return reversible() && (!symmetric() || rbamg_propagator_has_one_sign(&T));
}

bool SplitLevel::needsGuard(const rbamg_propagator &followed) {
  return followed.largest_opposed_coupling > RBAMG_HARMLESS_OPPOSITION && !reversible();
}

bool SplitLevel::suitsCg() {
  return symmetric() && !rbamg_depends_on_decoupled(&T) && rbamg_propagator_has_one_sign(&T) &&
         rbamg_propagator_has_diagonal(&T);
}

void SplitLevel::require(const RCP<XpetraMatrix> &matrix) const {
  if (matrix.get() != A.matrix().get()) {
    throw Error(Cause::Option,
                "an RBAMG factory and its \"Splitting\" must take \"A\" from the same factory");
  }
}

RCP<MueLu::FactoryBase> makeSplittingFactory(const ParameterList &parameters) {
  return configured<SplittingFactory>(parameters);
}

LevelReport &levelReport(MueLu::Level &level) {
  if (!level.IsAvailable(reportKey)) {
    level.Set(reportKey, Teuchos::rcp(new LevelReport));
  }
  return *level.Get<RCP<LevelReport>>(reportKey);
}

void prescribeSplitting(MueLu::Level &level, Flags isCoarse) {
  level.Set(prescribedKey, RCP<const Flags>(new Flags(std::move(isCoarse))));
}

bool looksSymmetricDefinite(const RCP<XpetraMatrix> &A) {
  return SplitLevel(A).suitsCg();
}

} // namespace RBAMG
