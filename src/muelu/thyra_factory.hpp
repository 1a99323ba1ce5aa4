// Thyra's view of RBAMG::CreateTpetraPreconditioner.
#ifndef RBAMG_MUELU_THYRA_FACTORY_HPP
#define RBAMG_MUELU_THYRA_FACTORY_HPP

#include "muelu/errors.hpp"
#include "muelu/parameters.hpp"

#include <RBAMG_CreateTpetraPreconditioner.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_LinearOpSourceBase.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>
#include <Thyra_TpetraLinearOp.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace RBAMG {

class ThyraFactory : public Thyra::PreconditionerFactoryBase<Scalar> {
  using Source = Thyra::LinearOpSourceBase<Scalar>;
  using Preconditioner = Thyra::PreconditionerBase<Scalar>;
  using Holder = Thyra::DefaultPreconditioner<Scalar>;
  using Wrapper = Thyra::TpetraLinearOp<Scalar, LO, GO, Node>;
  using Operator = MueLu::TpetraOperator<Scalar, LO, GO, Node>;

public:
  bool isCompatible(const Source &source) const override { return !matrixOf(source).is_null(); }

  RCP<Preconditioner> createPrec() const override { return Teuchos::rcp(new Holder()); }

  void initializePrec(const RCP<const Source> &source, Preconditioner *preconditioner,
                      Thyra::ESupportSolveUse) const override {
    const RCP<TpetraMatrix> A = matrixOf(*source);
    if (A.is_null()) {
      throw Error(Cause::Argument, "RBAMG needs a Thyra operator that wraps a Tpetra::CrsMatrix");
    }
    ParameterList list = list_.is_null() ? ParameterList() : *list_;
    if (!isHierarchyFormat(list) && !list.isParameter("multigrid algorithm")) {
      list.set("multigrid algorithm", "rbamg");
    }
    auto &holder = dynamic_cast<Holder &>(*preconditioner);
    const auto earlier = Teuchos::rcp_dynamic_cast<Wrapper>(holder.getNonconstUnspecifiedPrecOp());
    if (!earlier.is_null() && valueOr<std::string>(list, "reuse: type", "none") != "none") {
      RBAMG::ReuseTpetraPreconditioner(A, dynamic_cast<Operator &>(*earlier->getTpetraOperator()));
      return;
    }
    holder.uninitialize();
    const RCP<TpetraOperator> cycle =
        RBAMG::CreateTpetraPreconditioner(RCP<TpetraOperator>(A), list);
    const RCP<Thyra::LinearOpBase<Scalar>> wrapped = Thyra::tpetraLinearOp<Scalar, LO, GO, Node>(
        Thyra::tpetraVectorSpace<Scalar, LO, GO, Node>(cycle->getRangeMap()),
        Thyra::tpetraVectorSpace<Scalar, LO, GO, Node>(cycle->getDomainMap()), cycle);
    holder.initializeUnspecified(wrapped);
  }

  void uninitializePrec(Preconditioner *preconditioner, RCP<const Source> *source,
                        Thyra::ESupportSolveUse *use) const override {
    if (source) {
      *source = Teuchos::null;
    }
    if (use) {
      *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
    }
    dynamic_cast<Holder &>(*preconditioner).uninitialize();
  }

  void setParameterList(const RCP<ParameterList> &list) override { list_ = list; }
  RCP<ParameterList> getNonconstParameterList() override { return list_; }
  RCP<const ParameterList> getParameterList() const override { return list_; }
  RCP<ParameterList> unsetParameterList() override { return std::exchange(list_, Teuchos::null); }

  // Stratimikos does not look inside; the list is checked when it is used.
  RCP<const ParameterList> getValidParameters() const override { return Teuchos::parameterList(); }

  std::string description() const override { return "RBAMG"; }

private:
  static RCP<TpetraMatrix> matrixOf(const Source &source) {
    const auto wrapper = Teuchos::rcp_dynamic_cast<const Wrapper>(source.getOp());
    return wrapper.is_null() ? Teuchos::null
                             : Teuchos::rcp_const_cast<TpetraMatrix>(
                                   Teuchos::rcp_dynamic_cast<const TpetraMatrix>(
                                       wrapper->getConstTpetraOperator()));
  }

  RCP<ParameterList> list_;
};

} // namespace RBAMG
#endif
