// The Trilinos types that RBAMG is built for, declared without their heavy headers.
#ifndef RBAMG_MUELU_TYPES_HPP
#define RBAMG_MUELU_TYPES_HPP

#include <MueLu_Hierarchy_fwd.hpp>
#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_Map_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Operator_fwd.hpp>
#include <Xpetra_Matrix_fwd.hpp>
#include <Xpetra_MultiVector_fwd.hpp>

namespace RBAMG {

using Teuchos::ParameterList;
using Teuchos::RCP;

using Scalar = double;
using LO = int;
using GO = Tpetra::Details::DefaultTypes::global_ordinal_type;
using Node = Tpetra::Details::DefaultTypes::node_type;

using Comm = Teuchos::Comm<int>;
using TpetraMap = Tpetra::Map<LO, GO, Node>;
using TpetraMatrix = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;
using TpetraVectors = Tpetra::MultiVector<Scalar, LO, GO, Node>;
using TpetraOperator = Tpetra::Operator<Scalar, LO, GO, Node>;
using XpetraMatrix = Xpetra::Matrix<Scalar, LO, GO, Node>;
using XpetraVectors = Xpetra::MultiVector<Scalar, LO, GO, Node>;
using Hierarchy = MueLu::Hierarchy<Scalar, LO, GO, Node>;

} // namespace RBAMG
#endif
