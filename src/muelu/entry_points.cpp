// The public C++ functions.
#include "muelu/errors.hpp"
#include "muelu/multigrid.hpp"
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
  explicit MultigridOperator(Multigrid &&multigrid)
      : StockOperator(multigrid.hierarchy()), multigrid_(std::move(multigrid)) {
    allowStockReuse();
  }

  void apply(const TpetraVectors &B, TpetraVectors &X, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    // MueLu's operator ignores alpha and beta, and its callers rely on that: beta defaults to 1.
    const bool plain = alpha == 1 && (beta == 0 || beta == 1);
    if (mode != Teuchos::NO_TRANS || !plain) {
      throw Error(Cause::Argument, "RBAMG applies its cycle neither transposed nor scaled");
    }
    const VerbosityScope verbosity(multigrid_.verbosity());
    multigrid_.cycle().preconditioner->apply(B, X, mode, 1, 0);
  }

  void reuse(const RCP<TpetraMatrix> &A) {
    multigrid_.reuse(A);
    allowStockReuse();
  }

private:
  // MueLu::ReuseTpetraPreconditioner throws on a hierarchy that has no work vectors.
  void allowStockReuse() { multigrid_.hierarchy()->AllocateLevelMultiVectors(1); }
  mutable Multigrid multigrid_;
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
  Multigrid multigrid(matrix, list);
  report(multigrid, list, *comm);
  return Teuchos::rcp(new MultigridOperator(std::move(multigrid)));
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
