#include "muelu/patches/patched_cycle.hpp"

#include "muelu/compat.hpp"
#include "muelu/core_matrix.hpp"
#include "muelu/krylov.hpp"
#include "muelu/krylov/columns.hpp"
#include "muelu/patches/patch_relaxation.h"

namespace RBAMG {
namespace {

class PatchOperator : public TpetraOperator {
public:
  // Collective.
  PatchOperator(const RCP<XpetraMatrix> &A, int mostGathered)
      : A_(A), pool_(A->getRowMap()->getComm()), rows_(A_.get()->local.rows),
        residual_(RBAMG_NEW(pool_.get(), double, rows_)),
        correction_(RBAMG_NEW(pool_.get(), double, rows_)) {
    pool_.check(rbamg_agree(pool_.get()) &&
                rbamg_patch_relaxation_create(pool_.get(), A_.get(), mostGathered, &relaxation_));
  }

  void setCycle(const RCP<const TpetraOperator> &cycle) { cycle_ = cycle; }

  // Collective. Both are over all ranks.
  double patches() const { return sumOf(relaxation_.cover.count); }
  double fill() const { return sumOf(relaxation_.cover.entries) / rbamg_sparse_entries(A_.get()); }

  RCP<const TpetraMap> getDomainMap() const override {
    return Xpetra::toTpetra(A_.matrix()->getDomainMap());
  }

  RCP<const TpetraMap> getRangeMap() const override { return getDomainMap(); }

  // Its callers ask for X = MB alone.
  void apply(const TpetraVectors &B, TpetraVectors &X, Teuchos::ETransp, Scalar,
             Scalar) const override {
    for (size_t column = 0; column < B.getNumVectors(); column++) {
      rbamg_relax_patches_forward(&relaxation_, B.getData(column).getRawPtr());
      if (!cycle_.is_null()) {
        rbamg_find_patches_residual(&relaxation_, residual_);
        applyToArrays(*cycle_, 1, residual_, correction_);
        std::transform(correction_, correction_ + rows_, relaxation_.x, relaxation_.x,
                       std::plus<>());
      }
      rbamg_relax_patches_backward(&relaxation_);
      std::copy_n(relaxation_.x, rows_, X.getDataNonConst(column).getRawPtr());
    }
  }

private:
  double sumOf(double value) const {
    return rbamg_reduced(A_.get()->columns.network, RBAMG_SUM, value);
  }

  MatrixView A_;
  Pool pool_;
  int rows_;
  double *residual_, *correction_;
  rbamg_patch_relaxation relaxation_{};
  RCP<const TpetraOperator> cycle_;
};

// Collective. GMRES soon removes a few errors that grow a little.
bool takesCycle(const RCP<XpetraMatrix> &A, PatchOperator &patches,
                const RCP<const TpetraOperator> &cycle) {
  constexpr double harmless = 100;
  patches.setCycle(cycle);
  const double withCycle = growthOfError(A, patches);
  if (withCycle <= harmless) {
    return true;
  }
  patches.setCycle(Teuchos::null);
  const bool takes = withCycle <= harmless * growthOfError(A, patches);
  patches.setCycle(takes ? cycle : Teuchos::null);
  return takes;
}

} // namespace

double growthOfError(const RCP<XpetraMatrix> &A, const TpetraOperator &preconditioner) {
  const CoreMatrix product(A);
  const auto map = A->getRowMap();
  const Layout layout = {*map->getComm(), compat::localRows(*A), 0};
  const Columns error(layout, 1), image(layout, 1), estimate(layout, 1);
  for (LO i = 0; i < static_cast<LO>(layout.rows); i++) {
    error.column()[i] = rbamg_random_of(map->getGlobalElement(i)) - 0.5;
  }
  double size = 1;
  for (int step = 0; step < 2 && std::isnormal(size); step++) {
    error.assign(1 / size, error);
    applyToArrays(product, 1, error.column(), image.column());
    applyToArrays(preconditioner, 1, image.column(), estimate.column());
    error.assign(1, error, -1, estimate);
    size = error.norm();
  }
  return size;
}

PatchedCycle patchCycle(const RCP<XpetraMatrix> &A, const RCP<const TpetraOperator> &cycle,
                        int mostGathered) {
  const RCP<PatchOperator> patches = Teuchos::rcp(new PatchOperator(A, mostGathered));
  const long long count = std::llround(patches->patches());
  const std::string factors = ", whose factors have " +
                              std::to_string(std::llround(patches->fill())) + " times its entries";
  if (count == 1) {
    return {patches, false,
            "one patch holds the matrix" + factors + ": this is a direct solve, not multigrid"};
  }
  const std::string note = std::to_string(count) + " patches relax the matrix" + factors;
  if (cycle.is_null()) {
    return {patches, false, note + "; this is not multigrid"};
  }
  if (!takesCycle(A, *patches, cycle)) {
    return {patches, false,
            note + "; the cycle diverges and is left out, so this is not multigrid"};
  }
  return {patches, true, note + ", before and after the cycle"};
}

} // namespace RBAMG
