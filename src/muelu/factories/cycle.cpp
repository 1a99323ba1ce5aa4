// One cycle of a hierarchy as a Tpetra operator: fused where its parts allow, else MueLu's Iterate.
#include "core/fused_cycle.h"
#include "core/option_table.h"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/smoother.hpp"
#include "muelu/thread_scope.hpp"

#include <MueLu_Hierarchy.hpp>
#include <MueLu_TpetraOperator.hpp>
#include <Teuchos_TimeMonitor.hpp>

namespace RBAMG {
namespace {

using MueLu::Level;
using SmootherBase = MueLu::SmootherBase<Scalar, LO, GO, Node>;
using IterateOperator = MueLu::TpetraOperator<Scalar, LO, GO, Node>;

RCP<XpetraMatrix> matrixOn(Level &level, const std::string &name) {
  using Operator = Xpetra::Operator<Scalar, LO, GO, Node>;
  return level.IsAvailable(name)
             ? Teuchos::rcp_dynamic_cast<XpetraMatrix>(level.Get<RCP<Operator>>(name))
             : Teuchos::null;
}

RCP<SmootherBase> smootherOn(Level &level, const std::string &name) {
  return level.IsAvailable(name) ? level.Get<RCP<SmootherBase>>(name) : Teuchos::null;
}

// The level's pre-smoother, if it is RBAMG's, fits the level and is mirrored by the post-smoother.
RCP<Smoother> mirroredSmoother(Level &level) {
  const auto pre = Teuchos::rcp_dynamic_cast<Smoother>(smootherOn(level, "PreSmoother"));
  const auto post = Teuchos::rcp_dynamic_cast<Smoother>(smootherOn(level, "PostSmoother"));
  const bool fits = !pre.is_null() && !post.is_null() && pre->isMirroredBy(*post) &&
                    pre->level().A.matrix().get() == matrixOn(level, "A").get();
  return fits ? pre : Teuchos::null;
}

struct Traits {
  bool fusible;
  bool symmetric; // provided that the finest matrix is
};

// Collective. Ranks that repartitioning dropped see fewer levels, so the verdicts are combined.
Traits traitsOf(Hierarchy &hierarchy) {
  const int levels = hierarchy.GetNumLevels();
  const auto comm = matrixOn(*hierarchy.GetLevel(0), "A")->getRowMap()->getComm();
  bool fusible = levels > 1 && hierarchy.GetCycle() == MueLu::VCYCLE &&
                 !hierarchy.GetImplicitTranspose() &&
                 !smootherOn(*hierarchy.GetLevel(levels - 1), "PreSmoother").is_null();
  bool symmetric = levels > 1;
  for (int l = 0; l + 1 < levels; l++) {
    Level &coarse = *hierarchy.GetLevel(l + 1);
    const RCP<Smoother> smoother = mirroredSmoother(*hierarchy.GetLevel(l));
    const RCP<XpetraMatrix> A = matrixOn(coarse, "A");
    const RCP<XpetraMatrix> P = matrixOn(coarse, "P");
    const RCP<XpetraMatrix> R = matrixOn(coarse, "R");
    const bool whole = !smoother.is_null() && !A.is_null() && !P.is_null() && !R.is_null() &&
                       !coarse.IsAvailable("Importer");
    fusible = fusible && whole && smoother->relaxation().method == RBAMG_GAUSS_SEIDEL &&
              !smoother->relaxation().blocks &&
              A->getRowMap()->getComm()->getSize() == comm->getSize();
    symmetric = symmetric && whole && provenanceOf(*R).transposesP && provenanceOf(*R).P.is(P);
  }
  const int mine[2] = {fusible, symmetric};
  int all[2] = {0, 0};
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MIN, 2, mine, all);
  return {all[0] != 0, all[1] != 0};
}

void release(Matrices matrices, Level &level, std::initializer_list<const char *> names) {
  for (const char *name : names) {
    if (matrices == Matrices::Release && (level.GetLevelID() > 0 || std::string(name) != "A")) {
      level.Delete(name, MueLu::NoFactory::get());
    }
  }
}

class FusedOperator : public IterateOperator {
public:
  FusedOperator(const RCP<Hierarchy> &hierarchy, int threads)
      : IterateOperator(hierarchy), threads_(threads), pool_(getDomainMap()->getComm()),
        levels_(hierarchy->GetNumLevels()),
        timer_(Teuchos::TimeMonitor::getNewCounter("MueLu: RBAMG fused cycle")) {}

  // Collective. False if the hierarchy is beyond the range of the packed form.
  bool pack(Matrices matrices) {
    const Teuchos::TimeMonitor monitor(
        *Teuchos::TimeMonitor::getNewCounter("MueLu: RBAMG packing"));
    Hierarchy &hierarchy = *GetHierarchy();
    const int last = hierarchy.GetNumLevels() - 1;
    Level &coarsest = *hierarchy.GetLevel(last);
    const MatrixView coarsestA(matrixOn(coarsest, "A"));
    const auto map = coarsestA.matrix()->getRowMap();
    coarseSolvers_ = {smootherOn(coarsest, "PreSmoother"), smootherOn(coarsest, "PostSmoother")};
    coarseB_ = Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>::Build(map, 1);
    coarseX_ = Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>::Build(map, 1);
    pool_.check(rbamg_pack_coarsest(pool_.get(), &coarsestA.get()->local, &levels_[last]));
    // Transfers go first: they shrink the most, and make room for the rest.
    bool fits = true;
    for (int l = last - 1; fits && l >= 0; l--) {
      Level &coarse = *hierarchy.GetLevel(l + 1);
      const RCP<Smoother> smoother = mirroredSmoother(*hierarchy.GetLevel(l));
      const MatrixView P(matrixOn(coarse, "P"));
      const MatrixView R(matrixOn(coarse, "R"));
      pool_.check(rbamg_pack_transfers(pool_.get(), &smoother->relaxation(), smoother->sweeps(),
                                       P.get(), R.get(), &levels_[l + 1], &levels_[l], &fits));
      release(matrices, coarse, {"P", "R"});
    }
    for (int l = last - 1; fits && l >= 0; l--) {
      Level &level = *hierarchy.GetLevel(l);
      pool_.check(rbamg_pack_matrix(pool_.get(), &mirroredSmoother(level)->relaxation(),
                                    &levels_[l], &fits));
      release(matrices, level, {"PreSmoother", "PostSmoother", "A"});
    }
    cycle_ = {last + 1, levels_.data(), nullptr};
    pool_.check(!fits || rbamg_fused_cycle_prepare(pool_.get(), &cycle_));
    return fits;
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
  std::vector<rbamg_packed_level> levels_;
  rbamg_fused_cycle cycle_{};
  std::array<RCP<SmootherBase>, 2> coarseSolvers_;
  RCP<XpetraVectors> coarseB_, coarseX_;
  RCP<Teuchos::Time> timer_;
};

} // namespace

Cycle makeCycle(const RCP<Hierarchy> &hierarchy, const ParameterList &parameters,
                Matrices matrices) {
  const RCP<ParameterList> options = defaultOptions(RBAMG_FOR_CYCLE);
  options->setParameters(parameters);
  const Traits traits = traitsOf(*hierarchy);
  const bool symmetric =
      traits.symmetric && mirroredSmoother(*hierarchy->GetLevel(0))->level().suitsCg();
  if (traits.fusible && options->get<bool>("rbamg: fused cycle")) {
    const RCP<FusedOperator> fused =
        Teuchos::rcp(new FusedOperator(hierarchy, options->get<int>("rbamg: threads")));
    if (fused->pack(matrices)) {
      return {fused, true, symmetric, fused->bytes()};
    }
    if (matrices == Matrices::Release) {
      return {};
    }
  }
  return {Teuchos::rcp(new IterateOperator(hierarchy)), false, symmetric};
}

} // namespace RBAMG
