#include "muelu/factories/smoother.hpp"

#include "muelu/factories/settings.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_SmootherFactory.hpp>
#include <Xpetra_Matrix.hpp>
#include <Xpetra_MultiVector.hpp>

namespace RBAMG {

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
  sweeps_ = options.get<int>("rbamg: sweeps");
  damping_ = options.get<double>("rbamg: damping");
  pool_ = std::make_unique<Pool>(level_->pool.comm());
  pool_->check(rbamg_relaxation_create(
      pool_->get(), &level_->T, &level_->splitting,
      choiceOf<rbamg_relaxation_method>(options, "rbamg: relaxation"), damping_, &relaxation_));
  IsSetup(true);
}

void Smoother::Apply(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess) const {
  for (size_t column = 0; column < X.getNumVectors(); column++) {
    const auto b = B.getData(column);
    const auto x = X.getDataNonConst(column);
    rbamg_relax(&relaxation_, side_, sweeps_, zeroGuess, b.getRawPtr(), x.getRawPtr());
  }
}

RCP<SmootherPrototype> Smoother::Copy() const {
  const RCP<Smoother> copy = Teuchos::rcp(new Smoother(side_));
  copy->SetParameterList(GetParameterList());
  return copy;
}

size_t Smoother::getNodeSmootherComplexity() const {
  return sweeps_ * rbamg_csr_entries(&relaxation_.A->local);
}

std::string Smoother::description() const {
  const ParameterList &options = GetParameterList();
  return "RBAMG " + options.get<std::string>("rbamg: relaxation") +
         ", sweeps: " + std::to_string(sweeps_);
}

bool Smoother::isMirroredBy(const Smoother &other) const {
  return side_ == RBAMG_BEFORE_CORRECTION && other.side_ == RBAMG_AFTER_CORRECTION &&
         level_ == other.level_ && sweeps_ == other.sweeps_ && damping_ == other.damping_ &&
         relaxation_.method == other.relaxation_.method;
}

RCP<MueLu::FactoryBase> makeSmootherFactory(const ParameterList &parameters) {
  const auto prototype = [&](rbamg_side side) {
    RCP<SmootherPrototype> smoother = Teuchos::rcp(new Smoother(side));
    smoother->SetParameterList(parameters);
    return smoother;
  };
  return Teuchos::rcp(new MueLu::SmootherFactory<Scalar, LO, GO, Node>(
      prototype(RBAMG_BEFORE_CORRECTION), prototype(RBAMG_AFTER_CORRECTION)));
}

} // namespace RBAMG
