// A Tpetra matrix that belongs to the caller, whose rows are moved in a copy.
#ifndef RBAMG_MUELU_ARRANGEMENT_MOVED_COPY_HPP
#define RBAMG_MUELU_ARRANGEMENT_MOVED_COPY_HPP

#include "core/permutation.h"
#include "muelu/arrangement/choice.hpp"
#include "muelu/compat.hpp"
#include "muelu/errors.hpp"
#include "muelu/factories/matrix_bridge.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Xpetra_Matrix.hpp>

namespace RBAMG {

class MovedCopy : public MovableRows {
public:
  // The row map is the domain map.
  explicit MovedCopy(const RCP<TpetraMatrix> &given) : given_(given), matrix_(given) {}

  const RCP<TpetraMatrix> &given() const { return given_; }
  const RCP<TpetraMatrix> &matrix() const override { return matrix_; }
  rbamg_row_order order() const override { return order_; }
  const int *positions() const override { return positions_; }

  bool areScattered() const override {
    return rbamg_is_scattered(&MatrixView(asXpetra(given_)).get()->local);
  }

  // Collective. Takes another matrix with as many rows on each rank, and moves it alike.
  void replace(const RCP<TpetraMatrix> &given) {
    given_ = matrix_ = given;
    if (areMoved()) {
      copy(MatrixView(asXpetra(given_)));
    }
  }

  // Collective. Transfers of matrix(), with their fine side in the caller's order.
  RCP<XpetraMatrix> prolongatorOfGiven(const RCP<XpetraMatrix> &P) const {
    return areMoved() ? permuted(MatrixView(P), origins_, nullptr, givenMap(), P->getDomainMap())
                      : P;
  }

  RCP<XpetraMatrix> restrictionOfGiven(const RCP<XpetraMatrix> &R) const {
    return areMoved() ? permuted(MatrixView(R), nullptr, origins_, R->getRowMap(), givenMap()) : R;
  }

  // Carry a rank's part of a vector into the order of matrix(), and back.
  void takeVector(const double *given, double *moved) const { gather(origins_, given, moved); }
  void returnVector(const double *moved, double *given) const { gather(positions_, moved, given); }

  // The caller's global index for that of a moved row, or 0 if another rank owns it.
  long long givenId(long long row) const {
    const LO local = matrix_->getRowMap()->getLocalElement(static_cast<GO>(row));
    return local < 0 ? 0
                     : given_->getRowMap()->getGlobalElement(areMoved() ? origins_[local] : local);
  }

private:
  void move(rbamg_row_order wanted) override {
    if (areMoved()) {
      *this = MovedCopy(given_);
      return;
    }
    const MatrixView view(asXpetra(given_));
    const rbamg_csr &A = view.get()->local;
    pool_ = std::make_shared<Pool>(given_->getComm());
    positions_ = RBAMG_NEW(pool_->get(), int, A.rows);
    origins_ = RBAMG_NEW(pool_->get(), int, A.rows);
    collectively(*given_->getComm(), [&] {
      if (!rbamg_sound(pool_->get()) || !rbamg_number_rows(&A, wanted, positions_)) {
        throw std::bad_alloc();
      }
    });
    for (int i = 0; i < A.rows; i++) {
      origins_[positions_[i]] = i;
    }
    copy(view);
    order_ = wanted;
  }

  // A contiguous map costs far less than one with the caller's indices in another order.
  void copy(const MatrixView &view) {
    const RCP<const XpetraMap> map = mapOf(view.get()->columns.layout, given_->getComm());
    matrix_ = asTpetra(*permuted(view, positions_, positions_, map, map));
    matrix_->setObjectLabel(given_->getObjectLabel());
  }

  RCP<XpetraMatrix> permuted(const MatrixView &view, const int *rows, const int *columns,
                             const RCP<const XpetraMap> &rowMap,
                             const RCP<const XpetraMap> &domain) const {
    const auto pool = std::make_shared<Pool>(given_->getComm());
    rbamg_sparse moved{};
    pool->check(rbamg_sparse_permute(pool->get(), view.get(), rows, columns, &moved));
    return wrapMatrix(pool, moved, rowMap, domain);
  }

  void gather(const int *sources, const double *from, double *to) const {
    const int rows = static_cast<int>(compat::localRows(*given_));
    if (areMoved()) {
      rbamg_from_positions(rows, sources, from, to);
    } else {
      std::copy_n(from, rows, to);
    }
  }

  RCP<const XpetraMap> givenMap() const { return asXpetra(given_)->getRowMap(); }

  RCP<TpetraMatrix> given_, matrix_;
  rbamg_row_order order_{};
  std::shared_ptr<Pool> pool_;
  int *positions_ = nullptr, *origins_ = nullptr; // inverse to each other
};

} // namespace RBAMG
#endif
