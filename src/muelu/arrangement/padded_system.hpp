// A system in which nodes lack rows: the copy is ordered by node, and has them all.
#ifndef RBAMG_MUELU_ARRANGEMENT_PADDED_SYSTEM_HPP
#define RBAMG_MUELU_ARRANGEMENT_PADDED_SYSTEM_HPP

#include "core/partial_nodes.h"
#include "core/permutation.h"
#include "muelu/arrangement/stand_in.hpp"

namespace RBAMG {

class PaddedSystem : public StandIn {
public:
  // Collective. Null unless search(pool, padding), one of core/partial_nodes.h, finds nodes.
  template <class Search>
  static std::shared_ptr<StandIn> find(const RCP<TpetraMatrix> &A, const Search &search) {
    const auto found = std::make_shared<Found>(A->getComm());
    found->pool.check(search(found->pool.get(), &found->padding));
    return found->padding.node_size == 1
               ? nullptr
               : std::make_shared<PaddedSystem>(
                     A, std::shared_ptr<const rbamg_padding>(found, &found->padding),
                     mapOf(found->padding.padded, A->getComm()));
  }

  // Collective.
  PaddedSystem(const RCP<TpetraMatrix> &A, std::shared_ptr<const rbamg_padding> padding,
               const RCP<const XpetraMap> &rows)
      : padding_(std::move(padding)) {
    const auto pool = std::make_shared<Pool>(A->getComm());
    rbamg_sparse padded{};
    pool->check(
        rbamg_pad_matrix(pool->get(), padding_.get(), MatrixView(asXpetra(A)).get(), &padded));
    adopt(pool, padded, A, rows);
    collectively(*A->getComm(),
                 [&] { solution_ = Teuchos::rcp(new TpetraVectors(matrix()->getRowMap(), 1)); });
  }

  std::shared_ptr<StandIn> ofNewValues(const RCP<TpetraMatrix> &A) const override {
    return std::make_shared<PaddedSystem>(A, padding_, asXpetra(matrix())->getRowMap());
  }

  bool showsSymmetry() const override { return true; }
  const rbamg_padding *padding() const override { return padding_.get(); }

  long long originalRow(long long row) const override {
    const int origin = rbamg_layout_owns(&padding_->padded, row)
                           ? padding_->origins[row - padding_->padded.first]
                           : RBAMG_ADDED_ROW;
    return origin == RBAMG_ADDED_ROW ? -1 : originalRows()->getGlobalElement(origin);
  }

  RCP<XpetraMatrix> prolongatorOfOriginal(const RCP<XpetraMatrix> &P) const override {
    return unpadded(rbamg_unpad_prolongator, P, originalRows(), P->getDomainMap());
  }

  RCP<XpetraMatrix> restrictionOfOriginal(const RCP<XpetraMatrix> &R) const override {
    return unpadded(rbamg_unpad_restriction, R, R->getRowMap(), originalRows());
  }

private:
  struct Found {
    explicit Found(const RCP<const Comm> &comm) : pool(comm) {}
    Pool pool;
    rbamg_padding padding{};
  };

  void takeRightHandSide(const double *b, double *ofCopy) const override {
    rbamg_pad_vector(padding_.get(), b, ofCopy);
  }

  RCP<TpetraVectors> takeSolution(const RCP<TpetraVectors> &x, bool isRead) const override {
    if (isRead) {
      rbamg_pad_vector(padding_.get(), x->getData(0).getRawPtr(),
                       solution_->getDataNonConst(0).getRawPtr());
    }
    return solution_;
  }

  void returnSolution(TpetraVectors &x) const override {
    rbamg_from_positions(padding_->given.owned, padding_->places, solution_->getData(0).getRawPtr(),
                         x.getDataNonConst(0).getRawPtr());
  }

  RCP<XpetraMatrix> unpadded(decltype(rbamg_unpad_prolongator) &unpad,
                             const RCP<XpetraMatrix> &transfer, const RCP<const XpetraMap> &rows,
                             const RCP<const XpetraMap> &domain) const {
    const auto pool = std::make_shared<Pool>(matrix()->getComm());
    rbamg_sparse result{};
    pool->check(unpad(pool->get(), padding_.get(), MatrixView(transfer).get(), &result));
    return wrapMatrix(pool, result, rows, domain);
  }

  std::shared_ptr<const rbamg_padding> padding_;
  RCP<TpetraVectors> solution_;
};

} // namespace RBAMG
#endif
