// The basis of a level beyond the default: the general flow that makes it, and its dual.
#ifndef RBAMG_MUELU_FACTORIES_LEVEL_BASIS_HPP
#define RBAMG_MUELU_FACTORIES_LEVEL_BASIS_HPP

#include "core/balance.h"
#include "core/flow.h"
#include "core/general_flow.h"
#include "muelu/factories/factories.hpp"
#include "muelu/factories/split_level.hpp"

namespace RBAMG {

// All that takes a matrix or a level is collective.
class LevelBasis {
public:
  // For a P = [I; W] whose columns are spread as `coarse`.
  LevelBasis(const SplitLevel &split, const rbamg_layout &coarse);
  // For a flow from another factory's P. The coarse nullspace may be null.
  LevelBasis(const SplitLevel &split, const RCP<XpetraMatrix> &start,
             const RCP<XpetraVectors> &nullspace);

  // The basis that was last kept on the level, or null. It outlives setup, as a reused P does.
  static RCP<LevelBasis> of(MueLu::Level &fine);
  static void keep(MueLu::Level &fine, const RCP<LevelBasis> &basis);

  const rbamg_dual &dual() const { return dual_; }
  const MatrixView *start() const { return start_ ? &*start_ : nullptr; }
  rbamg_pattern pattern(const ParameterList &options) const;

  // A prolongator with the maps and block structure of this basis.
  RCP<XpetraMatrix> wrap(const std::shared_ptr<Pool> &pool, const rbamg_sparse &P) const;

  std::optional<MatrixView> P;

private:
  Pool pool_;
  rbamg_dual dual_{};
  std::optional<MatrixView> start_;
  std::vector<double> nullspace_;
  int nullspaceCount_ = 0;
  RCP<const XpetraMap> fineMap_, coarseMap_;
};

// The default flow's settings, from the options of a prolongator or restriction factory.
rbamg_flow_settings flowSettingsOf(const ParameterList &options);

// Whether the options ask for the general flow.
bool namesGeneralFlow(const ParameterList &options);

// P from the general flow.
RCP<XpetraMatrix> flowProlongator(MueLu::Level &fine, const SplitLevel &split,
                                  const LevelBasis &basis, const ParameterList &options);

// R = Z' diag(scale), where Z comes from the general flow on the transpose of diag(scale) A.
rbamg_sparse flowRestriction(Pool &pool, MueLu::Level &fine, const SplitLevel &split,
                             const LevelBasis &basis, const double *scale,
                             const ParameterList &options);

} // namespace RBAMG
#endif
