#include "muelu/factories/smoother.hpp"

#include "muelu/factories/scheme_smoother.hpp"
#include "muelu/factories/settings.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_SmootherFactory.hpp>
#include <Xpetra_Matrix.hpp>
#include <Xpetra_MultiVector.hpp>

namespace RBAMG {
namespace {

using SmootherPair = MueLu::SmootherFactory<Scalar, LO, GO, Node>;

// The pre-smoother of the factory that the input "Smoother" names, or null if it names none.
RCP<SmootherPrototype> stockRelaxation(const ParameterList &parameters) {
  if (!parameters.isParameter("Smoother")) {
    return Teuchos::null;
  }
  const auto pair = Teuchos::rcp_dynamic_cast<const SmootherPair>(
      parameters.get<RCP<const MueLu::FactoryBase>>("Smoother"));
  RCP<SmootherPrototype> pre, post;
  if (!pair.is_null()) {
    pair->GetSmootherPrototypes(pre, post);
  }
  if (pre.is_null() || dynamic_cast<const SchemeSmoother *>(pre.get())) {
    throw Error(Cause::Option, "\"rbamg: scheme\" needs a plain pre-smoother as its relaxation M, "
                               "such as a TrilinosSmoother");
  }
  return pre;
}

int gaussSeidelSweeps(SplitLevel &split, int levelId) {
  // With convection a second sweep costs about what it saves, and steadies the iteration count.
  const int usual = split.guide.dampsNodes() || !split.reversible() ? 2 : 1;
  // So does one more for the functions of higher degree, which get no correction.
  if (split.guide.keepsVertices()) {
    return 2 * usual;
  }
  const double coarseShare = static_cast<double>(split.splitting.coarse_layout.total) /
                             static_cast<double>(split.T.A->columns.layout.total);
  const bool guarded = split.T.guarded && split.guide.nodeSize() == 1;
  return sweepsOnLevel(usual, levelId, coarseShare, guarded ? split.T.largest_opposed_coupling : 0);
}

} // namespace

RCP<const ParameterList> Smoother::GetValidParameterList() const {
  return validParameters("Smoother");
}

void Smoother::DeclareInput(MueLu::Level &level) const {
  Input(level, "A");
  Input(level, "Splitting");
}

void Smoother::Setup(MueLu::Level &level) {
  const MueLu::FactoryMonitor monitor(*this, "Setup smoother", level);
  const ParameterList &options = GetParameterList();
  level_ = Get<RCP<SplitLevel>>(level, "Splitting");
  level_->require(Get<RCP<XpetraMatrix>>(level, "A"));
  noteUnused(level, options, {"rbamg: memory depth", "rbamg: memory form", "rbamg: post sweeps"},
             "without \"rbamg: scheme\"");
  const auto method = choiceOf<rbamg_relaxation_method>(options, "rbamg: relaxation");
  sweeps_ = options.get<int>("rbamg: sweeps");
  if (sweeps_ == 0) {
    sweeps_ = method == RBAMG_GAUSS_SEIDEL ? gaussSeidelSweeps(*level_, level.GetLevelID()) : 1;
  }
  const double damping = options.get<double>("rbamg: damping");
  prepared_ = level_->latestRelaxation.lock();
  if (!prepared_ || prepared_->relaxation.method != method || prepared_->damping != damping) {
    prepared_ = std::make_shared<PreparedRelaxation>(level_->pool.comm(), damping);
    prepared_->relaxation = level_->guide.relaxation(prepared_->pool, level, method, damping);
    level_->latestRelaxation = prepared_;
  }

  IsSetup(true);
}

void Smoother::Apply(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess) const {
  for (size_t column = 0; column < X.getNumVectors(); column++) {
    const auto b = B.getData(column);
    const auto x = X.getDataNonConst(column);
    rbamg_relax(&relaxation(), side_, sweeps_, zeroGuess, b.getRawPtr(), x.getRawPtr());
  }
}

RCP<SmootherPrototype> Smoother::Copy() const {
  const RCP<Smoother> copy = Teuchos::rcp(new Smoother(side_));
  copy->SetParameterList(GetParameterList());
  return copy;
}

size_t Smoother::getNodeSmootherComplexity() const {
  return sweeps_ * rbamg_csr_entries(&relaxation().A->local);
}

std::string Smoother::description() const {
  const ParameterList &options = GetParameterList();
  return (prepared_ && relaxation().blocks ? "RBAMG block " : "RBAMG ") +
         options.get<std::string>("rbamg: relaxation") + ", sweeps: " + std::to_string(sweeps_);
}

bool Smoother::isMirroredBy(const Smoother &other) const {
  return side_ == RBAMG_BEFORE_CORRECTION && other.side_ == RBAMG_AFTER_CORRECTION &&
         sweeps_ == other.sweeps_ && prepared_ == other.prepared_;
}

RCP<MueLu::FactoryBase> makeSmootherFactory(const ParameterList &parameters) {
  const bool standard = !parameters.isParameter("rbamg: scheme") ||
                        parameters.get<std::string>("rbamg: scheme") == "standard";
  const RCP<SmootherPrototype> stock = stockRelaxation(parameters);
  if (standard && !stock.is_null()) {
    throw Error(Cause::Option, "RBAMGSmoother takes a \"Smoother\" only with \"rbamg: scheme\"");
  }
  const auto prototype = [&](rbamg_side side) {
    RCP<SmootherPrototype> smoother(standard ? static_cast<SmootherPrototype *>(new Smoother(side))
                                             : new SchemeSmoother(side, stock));
    smoother->SetParameterList(parameters);
    return smoother;
  };
  return Teuchos::rcp(
      new SmootherPair(prototype(RBAMG_BEFORE_CORRECTION), prototype(RBAMG_AFTER_CORRECTION)));
}

} // namespace RBAMG
