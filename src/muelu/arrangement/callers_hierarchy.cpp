#include "muelu/arrangement/callers_hierarchy.hpp"

#include "muelu/factories/level_packing.hpp"
#include "muelu/parameters.hpp"

#include <MueLu_FactoryManager.hpp>
#include <MueLu_Hierarchy.hpp>
#include <MueLu_SmootherFactory.hpp>
#include <MueLu_TwoLevelFactoryBase.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

namespace RBAMG {
namespace {

using AnySmoother = MueLu::SmootherBase<Scalar, LO, GO, Node>;

// What the factories of one such hierarchy share. They run only in its own setups.
struct Mirror {
  std::shared_ptr<ArrangedMultigrid> source;
  Hierarchy *shown;
  Identity<XpetraMatrix> A; // that the source was last set up for

  Hierarchy &levels() const { return *source->multigrid().hierarchy(); }
  int shownLevels() const { return source->releasesLevels() ? 1 : levels().GetNumLevels(); }

  // MueLu's reuse function only hands the finest level a new matrix, and repeats the setup.
  void follow(MueLu::Level &level) {
    if (level.GetLevelID() == 0 && !A.is(matrixOn(level, "A"))) {
      source->reuse(asTpetra(*matrixOn(level, "A")));
      A = Identity(matrixOn(level, "A"));
    }
    // The only way to end that setup early, if the source now has fewer levels.
    const int last = shownLevels() - 1;
    const auto lastRows = matrixOn(*levels().GetLevel(last), "A")->getGlobalNumRows();
    shown->SetMaxCoarseSize(level.GetLevelID() + 1 == last ? lastRows : 0);
  }
};

class MirroredOperators : public MueLu::TwoLevelFactoryBase {
public:
  explicit MirroredOperators(std::shared_ptr<Mirror> mirror) : mirror_(std::move(mirror)) {}

  void DeclareInput(MueLu::Level &, MueLu::Level &) const override {}

  void Build(MueLu::Level &, MueLu::Level &coarse) const override {
    for (const char *name : {"A", "P", "R"}) {
      Set(coarse, name, mirror_->source->operatorOfGiven(coarse.GetLevelID(), name));
    }
  }

private:
  std::shared_ptr<Mirror> mirror_;
};

class MirroredSmoother : public SmootherPrototype {
public:
  MirroredSmoother(std::shared_ptr<Mirror> mirror, const char *name)
      : mirror_(std::move(mirror)), name_(name) {}

  void DeclareInput(MueLu::Level &) const override {}

  void Setup(MueLu::Level &level) override {
    mirror_->follow(level);
    finest_ = level.GetLevelID() == 0;
    smoother_ = smootherOn(*mirror_->levels().GetLevel(level.GetLevelID()), name_);
    IsSetup(true);
  }

  void Apply(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess) const override {
    if (smoother_.is_null()) {
      if (zeroGuess) {
        X.putScalar(0);
      }
    } else if (finest_) {
      mirror_->source->forColumns(
          Xpetra::toTpetra(B), Xpetra::toTpetra(X), !zeroGuess, [&](const auto &b, const auto &x) {
            smoother_->Apply(*Xpetra::toXpetra(x), *Xpetra::toXpetra(b), zeroGuess);
          });
    } else {
      smoother_->Apply(X, B, zeroGuess);
    }
  }

  RCP<SmootherPrototype> Copy() const override {
    return Teuchos::rcp(new MirroredSmoother(mirror_, name_));
  }

  size_t getNodeSmootherComplexity() const override {
    return smoother_.is_null() ? 0 : smoother_->getNodeSmootherComplexity();
  }

  std::string description() const override {
    return smoother_.is_null() ? "no smoother" : smoother_->description();
  }

private:
  std::shared_ptr<Mirror> mirror_;
  const char *name_;
  bool finest_ = false;
  RCP<AnySmoother> smoother_;
};

// The solver of the only level that is shown of a source without matrices.
class WholeCycle : public SmootherPrototype {
public:
  explicit WholeCycle(std::shared_ptr<Mirror> mirror) : mirror_(std::move(mirror)) {}

  void DeclareInput(MueLu::Level &) const override {}

  void Setup(MueLu::Level &level) override {
    mirror_->follow(level);
    A_ = asTpetra(*matrixOn(level, "A"));
    IsSetup(true);
  }

  void Apply(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess) const override {
    TpetraVectors &x = Xpetra::toTpetra(X);
    if (zeroGuess) {
      mirror_->source->apply(Xpetra::toTpetra(B), x);
      return;
    }
    TpetraVectors residual(Xpetra::toTpetra(B), Teuchos::Copy);
    TpetraVectors correction(x.getMap(), x.getNumVectors(), false);
    A_->apply(x, residual, Teuchos::NO_TRANS, -1, 1);
    mirror_->source->apply(residual, correction);
    x.update(1, correction, 1);
  }

  RCP<SmootherPrototype> Copy() const override { return Teuchos::rcp(new WholeCycle(mirror_)); }

  size_t getNodeSmootherComplexity() const override {
    return Teuchos::OrdinalTraits<size_t>::invalid();
  }

  std::string description() const override { return "RBAMG cycle"; }

private:
  std::shared_ptr<Mirror> mirror_;
  RCP<TpetraMatrix> A_;
};

RCP<const MueLu::FactoryBase> smoothersOf(const std::shared_ptr<Mirror> &mirror) {
  using Pair = MueLu::SmootherFactory<Scalar, LO, GO, Node>;
  if (mirror->source->releasesLevels()) {
    return Teuchos::rcp(new Pair(Teuchos::rcp(new WholeCycle(mirror)), Teuchos::null));
  }
  return Teuchos::rcp(new Pair(Teuchos::rcp(new MirroredSmoother(mirror, "PreSmoother")),
                               Teuchos::rcp(new MirroredSmoother(mirror, "PostSmoother"))));
}

RCP<MueLu::FactoryManagerBase> managerOf(const std::shared_ptr<Mirror> &mirror) {
  const auto manager = Teuchos::rcp(new MueLu::FactoryManager<Scalar, LO, GO, Node>());
  const RCP<const MueLu::FactoryBase> operators = Teuchos::rcp(new MirroredOperators(mirror));
  const RCP<const MueLu::FactoryBase> smoothers = smoothersOf(mirror);
  for (const char *name : {"A", "P", "R"}) {
    manager->SetFactory(name, operators);
  }
  for (const char *name : {"Smoother", "CoarseSolver"}) {
    manager->SetFactory(name, smoothers);
  }
  return manager;
}

// The hierarchy is empty or cleared, and the source has been set up for A.
void fillFrom(const std::shared_ptr<ArrangedMultigrid> &source, const RCP<TpetraMatrix> &A,
              Hierarchy &hierarchy) {
  const VerbosityScope theSourceHasSpoken(MueLu::None);
  const RCP<XpetraMatrix> wrapped = asXpetra(A);
  const auto mirror = std::make_shared<Mirror>(Mirror{source, &hierarchy, Identity(wrapped)});
  hierarchy.GetLevel(0)->Set("A", wrapped);
  hierarchy.SetMaxCoarseSize(0);
  setUpLevels(hierarchy, Managers(mirror->shownLevels(), managerOf(mirror)));
}

} // namespace

RCP<Hierarchy> makeCallersHierarchy(const std::shared_ptr<ArrangedMultigrid> &source,
                                    const RCP<TpetraMatrix> &A, const ParameterList &list) {
  const Hierarchy &levels = *source->multigrid().hierarchy();
  RCP<Hierarchy> shown = Teuchos::rcp(new Hierarchy(levels.getObjectLabel()));
  shown->SetCycle(levels.GetCycle());
  shown->SetCycleStartLevel(
      valueOr(list, "W cycle start level", Hierarchy::GetDefaultCycleStartLevel()));
  shown->SetProlongatorScalingFactor(valueOr(list, "coarse grid correction scaling factor", 1.0));
  shown->SetProcRankVerbose(A->getComm()->getRank());
  fillFrom(source, A, *shown);
  return shown;
}

void reuseCallersHierarchy(Hierarchy &hierarchy, const std::shared_ptr<ArrangedMultigrid> &source,
                           const RCP<TpetraMatrix> &A) {
  const VerbosityScope untilTheSourceSpeaks(MueLu::None);
  hierarchy.Clear(); // which frees the old levels before there are new ones
  source->reuse(A);
  fillFrom(source, A, hierarchy);
}

} // namespace RBAMG
