// A scaled copy L A V of a matrix, whose hierarchy serves in place of that of A. The cycle then
// gets its input multiplied by L, and its output by V.
#ifndef RBAMG_MUELU_ARRANGEMENT_SCALED_COPY_HPP
#define RBAMG_MUELU_ARRANGEMENT_SCALED_COPY_HPP

#include "muelu/errors.hpp"
#include "muelu/factories/matrix_bridge.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Xpetra_Matrix.hpp>

namespace RBAMG {

class ScaledCopy {
public:
  virtual ~ScaledCopy() = default;

  // Collective. The like copy of a matrix with new values, for a hierarchy that is reused.
  virtual std::shared_ptr<ScaledCopy> ofNewValues(const RCP<TpetraMatrix> &A) const = 0;

  // Whether the copy is symmetric only if A is.
  virtual bool showsSymmetry() const = 0;

  const RCP<TpetraMatrix> &matrix() const { return matrix_; }

  // The right-hand side for matrix(), in a vector that the next call overwrites.
  const RCP<TpetraVectors> &scaled(const double *b) const {
    scaleRows(b, input_->getDataNonConst(0).getRawPtr());
    return input_;
  }

  // Turn a solution of A into one of matrix(), and back.
  virtual void takeSolution(TpetraVectors &) const {}
  virtual void returnSolution(TpetraVectors &) const {}

  // The preconditioner of A from that of matrix(). It refers to this object.
  RCP<const TpetraOperator> around(const RCP<const TpetraOperator> &cycle) const {
    return Teuchos::rcp(new ScaledCycle(*this, cycle));
  }

  // Collective. V P and R L.
  virtual RCP<XpetraMatrix> prolongatorOfUnscaled(const RCP<XpetraMatrix> &P) const { return P; }
  virtual RCP<XpetraMatrix> restrictionOfUnscaled(const RCP<XpetraMatrix> &R) const = 0;

protected:
  // Collective. The pool holds `scaled`.
  void adopt(const std::shared_ptr<Pool> &pool, const rbamg_sparse &scaled,
             const RCP<TpetraMatrix> &A) {
    const RCP<const XpetraMap> rows = asXpetra(A)->getRowMap();
    matrix_ = asTpetra(*wrapMatrix(pool, scaled, rows, rows));
    matrix_->setObjectLabel(A->getObjectLabel());
    collectively(*A->getComm(),
                 [&] { input_ = Teuchos::rcp(new TpetraVectors(A->getRowMap(), 1)); });
  }

private:
  virtual void scaleRows(const double *b, double *scaled) const = 0;

  class ScaledCycle : public TpetraOperator {
  public:
    ScaledCycle(const ScaledCopy &copy, const RCP<const TpetraOperator> &cycle)
        : copy_(copy), cycle_(cycle) {}

    RCP<const TpetraMap> getDomainMap() const override { return cycle_->getDomainMap(); }
    RCP<const TpetraMap> getRangeMap() const override { return cycle_->getRangeMap(); }

    void apply(const TpetraVectors &B, TpetraVectors &X, Teuchos::ETransp mode, Scalar alpha,
               Scalar beta) const override {
      for (size_t column = 0; column < B.getNumVectors(); column++) {
        const RCP<TpetraVectors> b = copy_.scaled(B.getData(column).getRawPtr());
        const RCP<TpetraVectors> x = X.getVectorNonConst(column);
        if (beta != 0) {
          copy_.takeSolution(*x);
        }
        cycle_->apply(*b, *x, mode, alpha, beta);
        copy_.returnSolution(*x);
      }
    }

  private:
    const ScaledCopy &copy_;
    RCP<const TpetraOperator> cycle_;
  };

  RCP<TpetraMatrix> matrix_;
  RCP<TpetraVectors> input_;
};

} // namespace RBAMG
#endif
