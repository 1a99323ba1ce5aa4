// RBAMG in place of MueLu::CreateTpetraPreconditioner. The templates exist for double, int and
// Tpetra's default global ordinal and node. All calls are collective.
#ifndef RBAMG_CREATETPETRAPRECONDITIONER_HPP
#define RBAMG_CREATETPETRAPRECONDITIONER_HPP

#include <MueLu_TpetraOperator.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>

#include <string>

namespace RBAMG {

// Takes a list of either of MueLu's formats; one that never mentions RBAMG goes to MueLu as it is.
// Keys without effect are reported on rank 0's standard error. Faults are std::exceptions.
template <class SC, class LO, class GO, class NO>
Teuchos::RCP<MueLu::TpetraOperator<SC, LO, GO, NO>>
CreateTpetraPreconditioner(const Teuchos::RCP<Tpetra::Operator<SC, LO, GO, NO>> &A,
                           const Teuchos::ParameterList &list);

template <class SC, class LO, class GO, class NO>
Teuchos::RCP<MueLu::TpetraOperator<SC, LO, GO, NO>>
CreateTpetraPreconditioner(const Teuchos::RCP<Tpetra::Operator<SC, LO, GO, NO>> &A,
                           const std::string &xmlFileName);

// RBAMG with its defaults, and silent.
template <class SC, class LO, class GO, class NO>
Teuchos::RCP<MueLu::TpetraOperator<SC, LO, GO, NO>>
CreateTpetraPreconditioner(const Teuchos::RCP<Tpetra::Operator<SC, LO, GO, NO>> &A) {
  Teuchos::ParameterList list;
  list.set("multigrid algorithm", "rbamg");
  list.set("verbosity", "none");
  return RBAMG::CreateTpetraPreconditioner(A, list);
}

// Sets the preconditioner up for new values on the same pattern, keeping what "reuse: type" says.
template <class SC, class LO, class GO, class NO>
void ReuseTpetraPreconditioner(const Teuchos::RCP<Tpetra::CrsMatrix<SC, LO, GO, NO>> &A,
                               MueLu::TpetraOperator<SC, LO, GO, NO> &preconditioner);

} // namespace RBAMG
#endif
