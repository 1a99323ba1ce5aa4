// A system with scaled columns: the copy is V A V, for the diagonal V of core/system_scale.h.
#ifndef RBAMG_MUELU_ARRANGEMENT_SCALED_SYSTEM_HPP
#define RBAMG_MUELU_ARRANGEMENT_SCALED_SYSTEM_HPP

#include "core/system_scale.h"
#include "muelu/arrangement/stand_in.hpp"
#include "muelu/compat.hpp"

#include <algorithm>
#include <functional>

namespace RBAMG {

class ScaledSystem : public StandIn {
public:
  // Collective. Null for most systems.
  static std::shared_ptr<StandIn> find(const RCP<TpetraMatrix> &A, int nodeSize) {
    const auto pool = std::make_shared<Pool>(A->getComm());
    double *scale = nullptr;
    pool->check(
        rbamg_find_system_scale(pool->get(), MatrixView(asXpetra(A)).get(), nodeSize, &scale));
    return scale ? std::make_shared<ScaledSystem>(A, std::shared_ptr<const double>(pool, scale))
                 : nullptr;
  }

  // Collective.
  ScaledSystem(const RCP<TpetraMatrix> &A, std::shared_ptr<const double> scale)
      : scale_(std::move(scale)) {
    const auto pool = std::make_shared<Pool>(A->getComm());
    rbamg_sparse scaled{};
    pool->check(rbamg_scale_sides(pool->get(), scale_.get(), MatrixView(asXpetra(A)).get(),
                                  scale_.get(), &scaled));
    adopt(pool, scaled, A);
  }

  // The transfers that are kept belong to this scale.
  std::shared_ptr<StandIn> ofNewValues(const RCP<TpetraMatrix> &A) const override {
    return std::make_shared<ScaledSystem>(A, scale_);
  }

  bool showsSymmetry() const override { return true; }

  RCP<XpetraMatrix> prolongatorOfOriginal(const RCP<XpetraMatrix> &P) const override {
    return product(scale_.get(), P, nullptr);
  }

  RCP<XpetraMatrix> restrictionOfOriginal(const RCP<XpetraMatrix> &R) const override {
    return product(nullptr, R, scale_.get());
  }

private:
  void takeRightHandSide(const double *b, double *scaled) const override {
    std::transform(b, b + compat::localRows(*matrix()), scale_.get(), scaled, std::multiplies<>());
  }

  RCP<TpetraVectors> takeSolution(const RCP<TpetraVectors> &x, bool isRead) const override {
    if (isRead) {
      const Teuchos::ArrayRCP<double> entries = x->getDataNonConst(0);
      std::transform(entries.begin(), entries.end(), scale_.get(), entries.begin(),
                     std::divides<>());
    }
    return x;
  }

  void returnSolution(TpetraVectors &x) const override {
    const Teuchos::ArrayRCP<double> entries = x.getDataNonConst(0);
    takeRightHandSide(entries.getRawPtr(), entries.getRawPtr());
  }

  RCP<XpetraMatrix> product(const double *left, const RCP<XpetraMatrix> &transfer,
                            const double *right) const {
    const auto pool = std::make_shared<Pool>(matrix()->getComm());
    rbamg_sparse scaled{};
    pool->check(rbamg_scale_sides(pool->get(), left, MatrixView(transfer).get(), right, &scaled));
    return wrapMatrix(pool, scaled, transfer->getRowMap(), transfer->getDomainMap());
  }

  std::shared_ptr<const double> scale_;
};

} // namespace RBAMG
#endif
