// A scaled or padded copy L A V of a matrix, whose hierarchy serves in place of that of A. The
// cycle then gets its input multiplied by L, and its output by V.
#ifndef RBAMG_MUELU_ARRANGEMENT_STAND_IN_HPP
#define RBAMG_MUELU_ARRANGEMENT_STAND_IN_HPP

#include "core/padding.h"
#include "muelu/errors.hpp"
#include "muelu/factories/matrix_bridge.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Xpetra_Matrix.hpp>
#include <Xpetra_TpetraMap.hpp>

#include <functional>

namespace RBAMG {

using SystemWork = std::function<void(const RCP<TpetraVectors> &b, const RCP<TpetraVectors> &x)>;

class StandIn {
public:
  virtual ~StandIn() = default;

  // Collective. The like copy of a matrix with new values, for a hierarchy that is reused.
  virtual std::shared_ptr<StandIn> ofNewValues(const RCP<TpetraMatrix> &A) const = 0;

  // Whether the copy is symmetric only if A is.
  virtual bool showsSymmetry() const = 0;

  // Null if the copy has the rows of A.
  virtual const rbamg_padding *padding() const { return nullptr; }

  const RCP<TpetraMatrix> &matrix() const { return matrix_; }

  // The global index in A for one in the copy. Only its owner is sure to know, and others get -1.
  virtual long long originalRow(long long row) const { return row; }

  // Runs the work on vectors of the copy's system, for those of A.
  void run(const double *b, const RCP<TpetraVectors> &x, bool readsX,
           const SystemWork &work) const {
    takeRightHandSide(b, input_->getDataNonConst(0).getRawPtr());
    work(input_, takeSolution(x, readsX));
    returnSolution(*x);
  }

  // The preconditioner of A from that of matrix(). It refers to this object.
  RCP<const TpetraOperator> around(const RCP<const TpetraOperator> &cycle) const {
    return Teuchos::rcp(new OriginalCycle(*this, cycle));
  }

  // Collective. V P and R L.
  virtual RCP<XpetraMatrix> prolongatorOfOriginal(const RCP<XpetraMatrix> &P) const { return P; }
  virtual RCP<XpetraMatrix> restrictionOfOriginal(const RCP<XpetraMatrix> &R) const = 0;

protected:
  // Collective. The pool holds `copy`, which has the row map of A unless it is given another.
  void adopt(const std::shared_ptr<Pool> &pool, const rbamg_sparse &copy,
             const RCP<TpetraMatrix> &A, const RCP<const XpetraMap> &otherRows = Teuchos::null) {
    originalRows_ = asXpetra(A)->getRowMap();
    const RCP<const XpetraMap> rows = otherRows.is_null() ? originalRows_ : otherRows;
    matrix_ = asTpetra(*wrapMatrix(pool, copy, rows, rows));
    matrix_->setObjectLabel(A->getObjectLabel());
    collectively(*A->getComm(),
                 [&] { input_ = Teuchos::rcp(new TpetraVectors(matrix_->getRowMap(), 1)); });
  }

  const RCP<const XpetraMap> &originalRows() const { return originalRows_; }

private:
  virtual void takeRightHandSide(const double *b, double *ofCopy) const = 0;

  // Turn a solution of A into one of matrix(), perhaps in place, and back.
  virtual RCP<TpetraVectors> takeSolution(const RCP<TpetraVectors> &x, bool /* isRead */) const {
    return x;
  }
  virtual void returnSolution(TpetraVectors &) const {}

  class OriginalCycle : public TpetraOperator {
  public:
    OriginalCycle(const StandIn &copy, const RCP<const TpetraOperator> &cycle)
        : copy_(copy), cycle_(cycle) {}

    RCP<const TpetraMap> getDomainMap() const override {
      return Xpetra::toTpetra(copy_.originalRows_);
    }
    RCP<const TpetraMap> getRangeMap() const override { return getDomainMap(); }

    void apply(const TpetraVectors &B, TpetraVectors &X, Teuchos::ETransp mode, Scalar alpha,
               Scalar beta) const override {
      for (size_t column = 0; column < B.getNumVectors(); column++) {
        copy_.run(B.getData(column).getRawPtr(), X.getVectorNonConst(column), beta != 0,
                  [&](const auto &b, const auto &x) { cycle_->apply(*b, *x, mode, alpha, beta); });
      }
    }

  private:
    const StandIn &copy_;
    RCP<const TpetraOperator> cycle_;
  };

  RCP<const XpetraMap> originalRows_;
  RCP<TpetraMatrix> matrix_;
  RCP<TpetraVectors> input_;
};

} // namespace RBAMG
#endif
