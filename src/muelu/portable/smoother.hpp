// RBAMGSmoother on the Kokkos path.
#ifndef RBAMG_MUELU_PORTABLE_SMOOTHER_HPP
#define RBAMG_MUELU_PORTABLE_SMOOTHER_HPP

#include "kokkos/relaxation.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/unused_options.hpp"
#include "muelu/portable/scheme.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_SmootherPrototype.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

namespace RBAMG::portable {

template <class N>
class Smoother : public MueLu::SmootherPrototype<Scalar, LO, GO, N> {
public:
  using Vectors = Xpetra::MultiVector<Scalar, LO, GO, N>;

  // The smoothers before and after a correction share their colouring through this.
  struct Latest {
    std::weak_ptr<const Relaxation<OnNode<N>>> relaxation;
  };

  Smoother(Side side, std::shared_ptr<Latest> latest) : side_(side), latest_(std::move(latest)) {}

  RCP<const ParameterList> GetValidParameterList() const override {
    return validParameters("Smoother");
  }

  void DeclareInput(MueLu::Level &level) const override {
    this->Input(level, "A");
    this->Input(level, "Splitting");
  }

  void Setup(MueLu::Level &level) override {
    const MueLu::FactoryMonitor monitor(*this, "Setup smoother", level);
    const ParameterList &options = this->GetParameterList();
    const RCP<DeviceLevel<N>> split = DeviceLevel<N>::of(level, *this);
    relaxation_ = latest_->relaxation.lock();
    if (!relaxation_ || relaxation_->T.halo != split->T.halo) {
      const auto method = choiceOf<Method>(options, "rbamg: relaxation");
      const RelaxationSettings settings{method, options.get<double>("rbamg: damping"),
                                        split->sweep.weight.data()};
      latest_->relaxation = relaxation_ = std::make_shared<Relaxation<OnNode<N>>>(
          relaxationOf(split->T, split->sweep.half.data(), settings));
    }
    if (options.get<std::string>("rbamg: scheme") == "standard") {
      noteUnused(level, options,
                 {"rbamg: memory depth", "rbamg: memory form", "rbamg: post sweeps"},
                 "without \"rbamg: scheme\"");
      const int asked = options.get<int>("rbamg: sweeps");
      sweeps_ = asked > 0 ? asked : defaultSweeps(level, *split);
    } else {
      noteUnused(level, options, {"rbamg: sweeps"}, "with \"rbamg: scheme\"");
      joinScheme(level);
      sweeps_ = scheme_->sweepsOn(side_);
    }
    this->IsSetup(true);
  }

  void Apply(Vectors &X, const Vectors &B, bool zeroGuess) const override {
    for (size_t column = 0; column < X.getNumVectors(); column++) {
      const auto b =
          Xpetra::toTpetra(B).getVector(column)->getLocalViewDevice(Tpetra::Access::ReadOnly);
      const auto x = Xpetra::toTpetra(X).getVectorNonConst(column)->getLocalViewDevice(
          Tpetra::Access::ReadWrite);
      if (scheme_.is_null()) {
        relax(*relaxation_, side_, sweeps_, zeroGuess, b.data(), x.data());
      } else if (side_ == Side::Before) {
        scheme_->beforeCorrection(column, zeroGuess, b.data(), x.data());
      } else {
        scheme_->afterCorrection(column, b.data(), x.data());
      }
    }
  }

  RCP<MueLu::SmootherPrototype<Scalar, LO, GO, N>> Copy() const override {
    const RCP<Smoother> twin = Teuchos::rcp(new Smoother(side_, latest_));
    twin->SetParameterList(this->GetParameterList());
    return twin;
  }

  size_t getNodeSmootherComplexity() const override {
    return sweeps_ * relaxation_->T.A.value.size();
  }

  std::string description() const override {
    const ParameterList &options = this->GetParameterList();
    return "RBAMG " + options.get<std::string>("rbamg: relaxation") +
           " on Kokkos, scheme: " + options.get<std::string>("rbamg: scheme") +
           ", sweeps: " + std::to_string(sweeps_);
  }

private:
  int defaultSweeps(MueLu::Level &level, const DeviceLevel<N> &split) const {
    // With one, the sparser splitting and the order of colours can double the iterations.
    constexpr int usual = 2;
    const bool alone = levelReport(level).spared && relaxation_->method == Method::GaussSeidel;
    return alone ? sweepsOnLevel(usual, level.GetLevelID(), 0, split.sweep.guardedCoupling) : usual;
  }

  void joinScheme(MueLu::Level &level) {
    if (side_ == Side::Before) {
      DeviceScheme<N>::keep(
          level, Teuchos::rcp(new DeviceScheme<N>(relaxation_, this->GetParameterList())));
    }
    scheme_ = DeviceScheme<N>::of(level);
    if (scheme_.is_null()) {
      throw Error(Cause::Option, "\"rbamg: scheme\" relaxes before the correction, so RBAMG's "
                                 "smoother must be the pre-smoother too");
    }
    if (side_ == Side::After) {
      scheme_->notePostSmoother();
    }
  }

  Side side_;
  std::shared_ptr<Latest> latest_;
  int sweeps_ = 0;
  std::shared_ptr<const Relaxation<OnNode<N>>> relaxation_;
  RCP<DeviceScheme<N>> scheme_; // null for the standard cycle
};

} // namespace RBAMG::portable
#endif
