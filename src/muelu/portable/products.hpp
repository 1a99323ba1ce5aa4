// Transposes and the coarse product, through Tpetra.
#ifndef RBAMG_MUELU_PORTABLE_PRODUCTS_HPP
#define RBAMG_MUELU_PORTABLE_PRODUCTS_HPP

#include "kernels/cancellation.h"
#include "kernels/product.h"
#include "muelu/portable/matrices.hpp"

#include <TpetraExt_MatrixMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>

namespace RBAMG::portable {

// Collective. The transpose of diag(rowScale) matrix; the scale may be null.
template <class N>
RCP<CrsOn<N>> transposeOf(const RCP<const CrsOn<N>> &matrix, const VectorOn<N> *rowScale) {
  // Tpetra's radix sort takes several times as long as the transposition, on rows this short.
  const RCP<ParameterList> unsorted = Teuchos::parameterList();
  unsorted->set("sort", false);
  RCP<CrsOn<N>> result =
      Tpetra::RowMatrixTransposer<Scalar, LO, GO, N>(matrix).createTranspose(unsorted);
  sortRows<OnNode<N>>(localPart(*result).csr());
  if (rowScale) {
    result->rightScale(*rowScale);
  }
  return result;
}

// Collective. What rbamg_row_is_eliminated reads of P's rows at the ghosts: the one entry of those
// that have just one, and else the column -1.
template <class N>
Matrix<OnNode<N>> singleEntries(const CrsOn<N> &P, const Halo<OnNode<N>> &halo) {
  using On = OnNode<N>;
  const Matrix<On> local = localPart(P);
  Matrix<On> result = matrixWithRoom<On>(
      halo.ghosts(), KOKKOS_LAMBDA(int /* ghost */) { return 1; });
  const rbamg_csr own = local.csr();
  const rbamg_csr out = result.csr();
  const auto columns = P.getColMap()->getLocalMap();
  exchange(
      halo,
      KOKKOS_LAMBDA(int i) {
        const rbamg_row row = rbamg_row_of(&own, i);
        return row.length == 1 ? static_cast<double>(columns.getGlobalElement(*row.column)) : -0.5;
      },
      KOKKOS_LAMBDA(int g, double id) {
        out.column[g] = id == -0.5 ? -1 : columns.getLocalElement(static_cast<GO>(id));
      });
  exchange(
      halo,
      KOKKOS_LAMBDA(int i) {
        const rbamg_row row = rbamg_row_of(&own, i);
        return row.length == 1 ? *row.value : 0;
      },
      KOKKOS_LAMBDA(int g, double value) { out.value[g] = value; });
  return result;
}

// Collective. A without the rows in which AP vanishes. Their rounding errors would become entries
// of the coarse operator.
template <class N>
RCP<const CrsOn<N>> withoutEliminatedRows(const CrsOn<N> &A, const CrsOn<N> &P) {
  using On = OnNode<N>;
  const auto view = withHalo<N>(Teuchos::rcpFromRef(A));
  const Matrix<On> ownWeights = localPart(P);
  const Matrix<On> ghostWeights = singleEntries(P, *view.halo);
  const rbamg_csr rows = view.local.csr();
  const rbamg_overlap weights{ownWeights.csr(), ghostWeights.csr()};
  const auto lengths = uninitialized<On, int>(rows.rows);
  int *length = lengths.data();
  On::forEach(
      "RBAMG eliminated rows", rows.rows, KOKKOS_LAMBDA(int i) {
        length[i] = rbamg_row_is_eliminated(&rows, &weights, i) ? 0 : rbamg_row_of(&rows, i).length;
      });
  const Matrix<On> kept = compact<On>(localPart(A).csr(), length);
  return Teuchos::rcp(new CrsOn<N>(localMatrixOf(kept, *A.getColMap()), A.getRowMap(),
                                   A.getColMap(), A.getDomainMap(), A.getRangeMap(),
                                   A.getCrsGraph()->getImporter(), A.getCrsGraph()->getExporter()));
}

// Collective.
template <class N>
RCP<CrsOn<N>> productOf(const CrsOn<N> &left, const CrsOn<N> &right) {
  RCP<CrsOn<N>> result = Teuchos::rcp(new CrsOn<N>(left.getRowMap(), 0));
  Tpetra::MatrixMatrix::Multiply(left, false, right, false, *result);
  return result;
}

// Collective. R times A's diagonal stands for the terms, as the weights of P are about 1 here.
template <class N>
void cleanCancelledRows(const CrsOn<N> &R, const CrsOn<N> &A, CrsOn<N> &product) {
  VectorOn<N> fine(A.getRowMap(), false);
  VectorOn<N> restricted(product.getRowMap(), false);
  A.getLocalDiagCopy(fine);
  R.apply(fine, restricted);
  const auto terms = restricted.getLocalViewDevice(Tpetra::Access::ReadOnly);
  const auto rowMap = product.getRowMap()->getLocalMap();
  const auto columnMap = product.getColMap()->getLocalMap();
  const rbamg_csr rows = localPart(product).csr();
  OnNode<N>::forEach(
      "RBAMG cancelled rows", rows.rows, KOKKOS_LAMBDA(int c) {
        const rbamg_row row = rbamg_row_of(&rows, c);
        const int own = columnMap.getLocalElement(rowMap.getGlobalElement(c));
        if (rbamg_has_cancelled(rbamg_survey_row(row, own).diagonal, terms(c, 0))) {
          rbamg_remove_noise(own, terms(c, 0), row.length, row.column, rows.value + rows.start[c]);
        }
      });
}

// Collective.
template <class N>
RCP<CrsOn<N>> coarseProduct(const CrsOn<N> &R, const CrsOn<N> &A, const CrsOn<N> &P) {
  if (P.getDomainMap()->getGlobalNumElements() > 0) {
    RCP<CrsOn<N>> product = productOf(R, *productOf(*withoutEliminatedRows(A, P), P));
    cleanCancelledRows(R, A, *product);
    return product;
  }
  // On several ranks, Tpetra refuses a product without columns.
  RCP<CrsOn<N>> empty = Teuchos::rcp(new CrsOn<N>(P.getDomainMap(), 0));
  empty->fillComplete();
  return empty;
}

} // namespace RBAMG::portable
#endif
