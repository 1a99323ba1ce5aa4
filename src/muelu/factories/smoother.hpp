// RBAMG's relaxation as a MueLu smoother.
#ifndef RBAMG_MUELU_FACTORIES_SMOOTHER_HPP
#define RBAMG_MUELU_FACTORIES_SMOOTHER_HPP

#include "core/relaxation.h"
#include "muelu/factories/split_level.hpp"

#include <MueLu_SmootherPrototype.hpp>

namespace RBAMG {

using SmootherPrototype = MueLu::SmootherPrototype<Scalar, LO, GO, Node>;

class Smoother : public SmootherPrototype {
public:
  explicit Smoother(rbamg_side side) : side_(side) {}

  RCP<const ParameterList> GetValidParameterList() const override;
  void DeclareInput(MueLu::Level &level) const override;
  void Setup(MueLu::Level &level) override;
  void Apply(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess) const override;
  RCP<SmootherPrototype> Copy() const override;
  size_t getNodeSmootherComplexity() const override;
  std::string description() const override;

  // After Setup. Whether `other` undoes this smoother's order, as a symmetric cycle needs.
  bool isMirroredBy(const Smoother &other) const;
  SplitLevel &level() const { return *level_; }
  const rbamg_relaxation &relaxation() const { return prepared_->relaxation; }
  int sweeps() const { return sweeps_; }

private:
  rbamg_side side_;
  int sweeps_ = 0;
  RCP<SplitLevel> level_;
  std::shared_ptr<PreparedRelaxation> prepared_;
};

} // namespace RBAMG
#endif
