// One cycle of a hierarchy as a Tpetra operator: fused where its parts allow, else MueLu's Iterate.
#include "core/fused_cycle.h"
#include "core/option_table.h"
#include "muelu/factories/level_packing.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/thread_scope.hpp"

#include <MueLu_Hierarchy.hpp>
#include <MueLu_TpetraOperator.hpp>
#include <Teuchos_TimeMonitor.hpp>

namespace RBAMG {
namespace {

using MueLu::Level;
using SmootherBase = MueLu::SmootherBase<Scalar, LO, GO, Node>;
using IterateOperator = MueLu::TpetraOperator<Scalar, LO, GO, Node>;

// Collective. Ranks that repartitioning dropped see fewer levels, so the verdicts are combined.
Traits traitsOf(Hierarchy &hierarchy) {
  const int levels = hierarchy.GetNumLevels();
  const auto comm = matrixOn(*hierarchy.GetLevel(0), "A")->getRowMap()->getComm();
  bool fusible = levels > 1 && hierarchy.GetCycle() == MueLu::VCYCLE &&
                 !hierarchy.GetImplicitTranspose() &&
                 !smootherOn(*hierarchy.GetLevel(levels - 1), "PreSmoother").is_null();
  bool symmetric = levels > 1;
  for (int l = 1; l < levels; l++) {
    const Traits above = traitsAbove(*hierarchy.GetLevel(l));
    fusible = fusible && above.fusible;
    symmetric = symmetric && above.symmetric;
  }
  const int mine[2] = {fusible, symmetric};
  int all[2] = {0, 0};
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MIN, 2, mine, all);
  return {all[0] != 0, all[1] != 0};
}

class FusedOperator : public IterateOperator {
public:
  // Collective. All levels are packed.
  FusedOperator(const RCP<Hierarchy> &hierarchy, int threads)
      : IterateOperator(hierarchy), threads_(threads), pool_(getDomainMap()->getComm()),
        timer_(Teuchos::TimeMonitor::getNewCounter("MueLu: RBAMG fused cycle")) {
    const int count = hierarchy->GetNumLevels();
    for (int l = 0; l < count; l++) {
      owners_.push_back(packedLevelOn(*hierarchy->GetLevel(l)));
      levels_.push_back(owners_.back()->data);
    }
    Level &coarsest = *hierarchy->GetLevel(count - 1);
    const auto map = matrixOn(coarsest, "A")->getRowMap();
    coarseSolvers_ = {smootherOn(coarsest, "PreSmoother"), smootherOn(coarsest, "PostSmoother")};
    coarseB_ = Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>::Build(map, 1);
    coarseX_ = Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>::Build(map, 1);
    cycle_ = {count, levels_.data(), nullptr};
    pool_.check(rbamg_fused_cycle_prepare(pool_.get(), &cycle_));
  }

  void apply(const TpetraVectors &B, TpetraVectors &X, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    TEUCHOS_TEST_FOR_EXCEPTION(mode != Teuchos::NO_TRANS, std::invalid_argument,
                               "RBAMG does not apply the transpose of its cycle");
    if (alpha != 1 || beta != 0) {
      TpetraVectors result(X.getMap(), X.getNumVectors(), false);
      apply(B, result, mode, 1, 0);
      X.update(alpha, result, beta);
      return;
    }
    const Teuchos::TimeMonitor monitor(*timer_);
    const ThreadScope threads(threads_);
    for (size_t column = 0; column < B.getNumVectors(); column++) {
      rbamg_fused_descend(&cycle_, B.getData(column).getRawPtr());
      solveCoarsest();
      rbamg_fused_ascend(&cycle_, X.getDataNonConst(column).getRawPtr());
    }
  }

  double bytes() const { return rbamg_fused_cycle_bytes(&cycle_); }

private:
  void solveCoarsest() const {
    const rbamg_packed_level &level = levels_.back();
    std::copy_n(level.b, level.rows, coarseB_->getDataNonConst(0).getRawPtr());
    coarseSolvers_[0]->Apply(*coarseX_, *coarseB_, true);
    if (!coarseSolvers_[1].is_null()) {
      coarseSolvers_[1]->Apply(*coarseX_, *coarseB_, false);
    }
    std::copy_n(coarseX_->getData(0).getRawPtr(), level.rows, level.x);
  }

  int threads_;
  Pool pool_;
  std::vector<RCP<PackedLevel>> owners_;
  std::vector<rbamg_packed_level> levels_;
  rbamg_fused_cycle cycle_{};
  std::array<RCP<SmootherBase>, 2> coarseSolvers_;
  RCP<XpetraVectors> coarseB_, coarseX_;
  RCP<Teuchos::Time> timer_;
};

} // namespace

Cycle makeCycle(const RCP<Hierarchy> &hierarchy, const ParameterList &parameters,
                Matrices matrices) {
  ParameterList options = defaultOptions(RBAMG_FOR_CYCLE);
  options.setParameters(parameters);
  if (matrices == Matrices::Keep) {
    forgetPackedLevels(*hierarchy, Forget::Outdated);
  }
  const Traits traits = traitsOf(*hierarchy);
  Level &finest = *hierarchy->GetLevel(0);
  const bool symmetric = traits.symmetric && mirroredSmoother(finest)->level().suitsCg();
  if (traits.fusible && options.get<bool>("rbamg: fused cycle") &&
      packLevels(*hierarchy, matrices)) {
    const RCP<FusedOperator> fused =
        Teuchos::rcp(new FusedOperator(hierarchy, options.get<int>("rbamg: threads")));
    return {fused, true, symmetric, fused->bytes()};
  }
  if (const RCP<PackedLevel> packed = packedLevelOn(finest);
      !packed.is_null() && packed->released) {
    return {};
  }
  forgetPackedLevels(*hierarchy, Forget::All);
  return {Teuchos::rcp(new IterateOperator(hierarchy)), false, symmetric};
}

} // namespace RBAMG
