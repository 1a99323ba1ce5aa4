// A matrix whose product with vectors is the core's: faster than a Serial Tpetra's, and threaded.
#ifndef RBAMG_MUELU_CORE_MATRIX_HPP
#define RBAMG_MUELU_CORE_MATRIX_HPP

#include "muelu/factories/matrix_bridge.hpp"

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <Xpetra_Matrix.hpp>
#include <Xpetra_TpetraMap.hpp>

namespace RBAMG {

class CoreMatrix : public TpetraOperator {
public:
  // Collective.
  explicit CoreMatrix(const RCP<XpetraMatrix> &A)
      : A_(A), pool_(A->getRowMap()->getComm()),
        work_(RBAMG_RESERVE(pool_.get(), double, rbamg_halo_size(&A_.get()->columns), 0)) {
    pool_.check(rbamg_agree(pool_.get()));
  }

  RCP<const TpetraMap> getDomainMap() const override {
    return Xpetra::toTpetra(A_.matrix()->getDomainMap());
  }

  RCP<const TpetraMap> getRangeMap() const override {
    return Xpetra::toTpetra(A_.matrix()->getRangeMap());
  }

  // The Krylov methods ask for Y = AX alone.
  void apply(const TpetraVectors &X, TpetraVectors &Y, Teuchos::ETransp, Scalar,
             Scalar) const override {
    for (size_t column = 0; column < X.getNumVectors(); column++) {
      rbamg_sparse_multiply(A_.get(), X.getData(column).getRawPtr(), work_,
                            Y.getDataNonConst(column).getRawPtr());
    }
  }

private:
  MatrixView A_;
  Pool pool_;
  double *work_;
};

} // namespace RBAMG
#endif
