// Discontinuous Galerkin with upwind fluxes: the copy is the matrix times its inverse diagonal
// blocks.
#ifndef RBAMG_MUELU_ARRANGEMENT_SCALED_ELEMENTS_HPP
#define RBAMG_MUELU_ARRANGEMENT_SCALED_ELEMENTS_HPP

#include "core/element_scaling.h"
#include "muelu/arrangement/stand_in.hpp"

namespace RBAMG {

class ScaledElements : public StandIn {
public:
  // Collective.
  ScaledElements(const RCP<TpetraMatrix> &A, int size)
      : pool_(std::make_shared<Pool>(A->getComm())) {
    rbamg_sparse scaled{};
    pool_->check(rbamg_scale_by_elements(pool_->get(), MatrixView(asXpetra(A)).get(), size,
                                         &scaling_, &scaled));
    adopt(pool_, scaled, A);
  }

  std::shared_ptr<StandIn> ofNewValues(const RCP<TpetraMatrix> &A) const override {
    return std::make_shared<ScaledElements>(A, scaling_.size);
  }

  bool showsSymmetry() const override { return false; }

  RCP<XpetraMatrix> restrictionOfOriginal(const RCP<XpetraMatrix> &R) const override {
    const auto pool = std::make_shared<Pool>(pool_->comm());
    rbamg_sparse product{};
    pool->check(rbamg_scale_restriction(pool->get(), &scaling_, MatrixView(R).get(), &product));
    return wrapMatrix(pool, product, R->getRowMap(), R->getDomainMap());
  }

private:
  void takeRightHandSide(const double *b, double *scaled) const override {
    rbamg_scale_vector(&scaling_, b, scaled);
  }

  std::shared_ptr<Pool> pool_;
  rbamg_element_scaling scaling_{};
};

} // namespace RBAMG
#endif
