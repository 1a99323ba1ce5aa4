// The public C++ functions.
#include "muelu/arrangement/callers_hierarchy.hpp"
#include "muelu/errors.hpp"
#include "muelu/parameters.hpp"
#include "muelu/xml_list.hpp"

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <RBAMG_CreateTpetraPreconditioner.hpp>
#include <RBAMG_FactoryFactory.hpp>

#include <iostream>

#if defined(HAVE_MUELU_STRATIMIKOS) && defined(HAVE_MUELU_THYRA)
#include "muelu/thyra_factory.hpp"
#include <RBAMG_Stratimikos.hpp>
#endif

namespace RBAMG {
namespace {

using StockOperator = MueLu::TpetraOperator<Scalar, LO, GO, Node>;

class MultigridOperator : public StockOperator {
public:
  explicit MultigridOperator(const RCP<Hierarchy> &hierarchy) : StockOperator(hierarchy) {
    allowStockReuse();
  }

  void apply(const TpetraVectors &B, TpetraVectors &X, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    // MueLu's operator ignores alpha and beta, and its callers rely on that: beta defaults to 1.
    const bool plain = alpha == 1 && (beta == 0 || beta == 1);
    if (mode != Teuchos::NO_TRANS || !plain) {
      throw Error(Cause::Argument, "RBAMG applies its cycle neither transposed nor scaled");
    }
    applyCycle(B, X);
  }

  void reuse(const RCP<TpetraMatrix> &A) {
    setUpAgain(A);
    allowStockReuse();
  }

protected:
  virtual void applyCycle(const TpetraVectors &B, TpetraVectors &X) const = 0;
  virtual void setUpAgain(const RCP<TpetraMatrix> &A) = 0;

private:
  // MueLu::ReuseTpetraPreconditioner throws on a hierarchy that has no work vectors.
  void allowStockReuse() { GetHierarchy()->AllocateLevelMultiVectors(1); }
};

// The hierarchy is that of the caller's own matrix.
class DirectOperator : public MultigridOperator {
public:
  explicit DirectOperator(Multigrid &&multigrid)
      : MultigridOperator(multigrid.hierarchy()), multigrid_(std::move(multigrid)) {}

private:
  void applyCycle(const TpetraVectors &B, TpetraVectors &X) const override {
    multigrid_.apply(B, X);
  }

  void setUpAgain(const RCP<TpetraMatrix> &A) override { multigrid_.reuse(A); }

  mutable Multigrid multigrid_;
};

class ArrangedOperator : public MultigridOperator {
public:
  ArrangedOperator(const std::shared_ptr<ArrangedMultigrid> &arranged, const RCP<TpetraMatrix> &A,
                   const ParameterList &list)
      : MultigridOperator(makeCallersHierarchy(arranged, A, list)), arranged_(arranged) {}

private:
  void applyCycle(const TpetraVectors &B, TpetraVectors &X) const override {
    arranged_->apply(B, X);
  }

  void setUpAgain(const RCP<TpetraMatrix> &A) override {
    reuseCallersHierarchy(*GetHierarchy(), arranged_, A);
  }

  std::shared_ptr<ArrangedMultigrid> arranged_;
};

void report(const Multigrid &multigrid, const ParameterList &list, const Comm &comm) {
  std::vector<std::string> lines;
  if (valueOr(list, "print unused parameters", true)) {
    lines = multigrid.keysWithoutEffect();
  }
  if (multigrid.verbosity() & MueLu::Warnings0) {
    const std::vector<std::string> notes = multigrid.summarize().notes;
    lines.insert(lines.end(), notes.begin(), notes.end());
  }
  for (const std::string &line : lines) {
    if (comm.getRank() == 0) {
      std::cerr << "RBAMG: " << line << '\n';
    }
  }
}

RCP<StockOperator> create(const RCP<TpetraOperator> &A, const ParameterList &given) {
  if (A.is_null()) {
    throw Error(Cause::Argument, "the matrix is null");
  }
  const RCP<const Comm> comm = A->getDomainMap()->getComm();
  ParameterList list = withParameterFile(given, *comm);
  if (!mentionsRbamg(list)) {
    return MueLu::CreateTpetraPreconditioner(A, list);
  }
  const RCP<TpetraMatrix> matrix = Teuchos::rcp_dynamic_cast<TpetraMatrix>(A);
  collectively(*comm, [&] {
    checkParameters(list);
    if (matrix.is_null() || !matrix->isFillComplete()) {
      throw Error(Cause::Argument, "RBAMG needs a Tpetra::CrsMatrix that is fill-complete");
    }
  });
  const auto arranged = std::make_shared<ArrangedMultigrid>(matrix, list);
  report(arranged->multigrid(), list, *comm);
  // MueLu's reuse function cannot add the levels that a later matrix may need.
  if (arranged->usesCopy() || arranged->releasesLevels() || arranged->hasFoundData() ||
      arranged->multigrid().lacksCoarsePoints()) {
    return Teuchos::rcp(new ArrangedOperator(arranged, matrix, list));
  }
  return Teuchos::rcp(new DirectOperator(std::move(arranged->multigrid())));
}

} // namespace

template <class SC, class L, class G, class N>
RCP<MueLu::TpetraOperator<SC, L, G, N>>
CreateTpetraPreconditioner(const RCP<Tpetra::Operator<SC, L, G, N>> &A, const ParameterList &list) {
  return create(A, list);
}

template <class SC, class L, class G, class N>
RCP<MueLu::TpetraOperator<SC, L, G, N>>
CreateTpetraPreconditioner(const RCP<Tpetra::Operator<SC, L, G, N>> &A,
                           const std::string &xmlFileName) {
  return create(A, ParameterList().set("xml parameter file", xmlFileName));
}

template <class SC, class L, class G, class N>
void ReuseTpetraPreconditioner(const RCP<Tpetra::CrsMatrix<SC, L, G, N>> &A,
                               MueLu::TpetraOperator<SC, L, G, N> &preconditioner) {
  if (auto *ours = dynamic_cast<MultigridOperator *>(&preconditioner)) {
    ours->reuse(A);
  } else {
    MueLu::ReuseTpetraPreconditioner(A, preconditioner);
  }
}

template <class SC, class L, class G, class N>
RCP<MueLu::FactoryFactory<SC, L, G, N>>
CreateFactoryFactory(const RCP<MueLu::FactoryFactory<SC, L, G, N>> &next) {
  return makeFactoryFactory(next);
}

template RCP<StockOperator> CreateTpetraPreconditioner(const RCP<TpetraOperator> &,
                                                       const ParameterList &);
template RCP<StockOperator> CreateTpetraPreconditioner(const RCP<TpetraOperator> &,
                                                       const std::string &);
template void ReuseTpetraPreconditioner(const RCP<TpetraMatrix> &, StockOperator &);
template RCP<MueLu::FactoryFactory<Scalar, LO, GO, Node>>
CreateFactoryFactory(const RCP<MueLu::FactoryFactory<Scalar, LO, GO, Node>> &);

#if defined(HAVE_MUELU_STRATIMIKOS) && defined(HAVE_MUELU_THYRA)
template <class SC>
RCP<Thyra::PreconditionerFactoryBase<SC>> CreatePreconditionerFactory() {
  return Teuchos::rcp(new ThyraFactory());
}

template RCP<Thyra::PreconditionerFactoryBase<Scalar>> CreatePreconditionerFactory<Scalar>();
#endif

} // namespace RBAMG
