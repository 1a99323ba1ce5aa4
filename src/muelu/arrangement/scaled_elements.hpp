// Discontinuous Galerkin with upwind fluxes: the hierarchy is that of the matrix times its
// inverse diagonal blocks, and the cycle gets its input scaled alike.
#ifndef RBAMG_MUELU_ARRANGEMENT_SCALED_ELEMENTS_HPP
#define RBAMG_MUELU_ARRANGEMENT_SCALED_ELEMENTS_HPP

#include "core/element_scaling.h"
#include "muelu/errors.hpp"
#include "muelu/factories/matrix_bridge.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Xpetra_Matrix.hpp>

namespace RBAMG {

class ScaledElements {
public:
  // Collective.
  ScaledElements(const RCP<TpetraMatrix> &A, int size)
      : pool_(std::make_shared<Pool>(A->getComm())) {
    const MatrixView view(asXpetra(A));
    rbamg_sparse scaled{};
    pool_->check(rbamg_scale_by_elements(pool_->get(), view.get(), size, &scaling_, &scaled));
    const RCP<const XpetraMap> rows = view.matrix()->getRowMap();
    matrix_ = asTpetra(*wrapMatrix(pool_, scaled, rows, rows));
    matrix_->setObjectLabel(A->getObjectLabel());
    collectively(*A->getComm(),
                 [&] { input_ = Teuchos::rcp(new TpetraVectors(A->getRowMap(), 1)); });
  }

  int size() const { return scaling_.size; }
  const RCP<TpetraMatrix> &matrix() const { return matrix_; }

  // The right-hand side for matrix(), in a vector that the next call overwrites.
  const RCP<TpetraVectors> &scaled(const double *b) const {
    rbamg_scale_vector(&scaling_, b, input_->getDataNonConst(0).getRawPtr());
    return input_;
  }

  // The preconditioner of A from that of matrix(). It refers to this object.
  RCP<const TpetraOperator> before(const RCP<const TpetraOperator> &cycle) const {
    return Teuchos::rcp(new ScaledCycle(*this, cycle));
  }

  // Collective. R times the inverse blocks.
  RCP<XpetraMatrix> restrictionOfUnscaled(const RCP<XpetraMatrix> &R) const {
    const auto pool = std::make_shared<Pool>(matrix_->getComm());
    rbamg_sparse product{};
    pool->check(rbamg_scale_restriction(pool->get(), &scaling_, MatrixView(R).get(), &product));
    return wrapMatrix(pool, product, R->getRowMap(), R->getDomainMap());
  }

private:
  class ScaledCycle : public TpetraOperator {
  public:
    ScaledCycle(const ScaledElements &elements, const RCP<const TpetraOperator> &cycle)
        : elements_(elements), cycle_(cycle) {}

    RCP<const TpetraMap> getDomainMap() const override { return cycle_->getDomainMap(); }
    RCP<const TpetraMap> getRangeMap() const override { return cycle_->getRangeMap(); }

    void apply(const TpetraVectors &B, TpetraVectors &X, Teuchos::ETransp mode, Scalar alpha,
               Scalar beta) const override {
      for (size_t column = 0; column < B.getNumVectors(); column++) {
        cycle_->apply(*elements_.scaled(B.getData(column).getRawPtr()),
                      *X.getVectorNonConst(column), mode, alpha, beta);
      }
    }

  private:
    const ScaledElements &elements_;
    RCP<const TpetraOperator> cycle_;
  };

  std::shared_ptr<Pool> pool_;
  rbamg_element_scaling scaling_{};
  RCP<TpetraMatrix> matrix_;
  RCP<TpetraVectors> input_;
};

} // namespace RBAMG
#endif
