// Passes matrices between Tpetra and the core without copying them.
#ifndef RBAMG_MUELU_FACTORIES_MATRIX_BRIDGE_HPP
#define RBAMG_MUELU_FACTORIES_MATRIX_BRIDGE_HPP

#include "core/sparse.h"
#include "muelu/factories/identity.hpp"
#include "muelu/factories/pool.hpp"

#include <Xpetra_Map_fwd.hpp>

#include <memory>

namespace RBAMG {

using XpetraMap = Xpetra::Map<LO, GO, Node>;

// The core's view of a Tpetra matrix, which it keeps alive.
class MatrixView {
public:
  // Collective. Throws unless the matrix is a fill-complete CrsMatrix that owns whole rows.
  explicit MatrixView(const RCP<XpetraMatrix> &matrix);

  const rbamg_sparse *get() const { return &sparse_; }
  const RCP<XpetraMatrix> &matrix() const { return matrix_; }

private:
  void adoptImporter(const TpetraMatrix &matrix);

  RCP<XpetraMatrix> matrix_;
  Pool pool_;
  std::shared_ptr<void> hostArrays_;
  rbamg_plan plan_;
  rbamg_sparse sparse_{};
};

// What is known of a coarse operator from the way that it was made. A restriction carries what will
// be known of its product with the matrix and prolongator that it was made for.
struct Provenance {
  bool balanced = false; // the constant is a left near-null vector
  bool symmetric = false;
  bool transposesP = false; // of a restriction
  Identity<XpetraMatrix> A{}, P{};
  bool rough = false;     // the balance is still to be refined
  bool driven = false;    // of a restriction: the product needs stabilizing
  bool thinnable = false; // of a restriction: the product need only keep its row and column sums
  int preciseWeights = 0; // the most in a row, if the finest level needed them
  bool stretchedCells = false; // found on the finest level: see core/stretched_cells.h
  bool aggregable = false;     // the finest level is an M-matrix: see core/aggregation.h
  double finestEntries = 0;    // of the matrix that a coarse operator descends from
};

// Collective. A Tpetra matrix on the arrays of `sparse`, which it takes over with their pool. The
// pool must hold the halo too, since views of the matrix use it.
RCP<XpetraMatrix> wrapMatrix(const std::shared_ptr<Pool> &pool, const rbamg_sparse &sparse,
                             const RCP<const XpetraMap> &rows, const RCP<const XpetraMap> &domain,
                             const Provenance &provenance = {});

RCP<XpetraMatrix> asXpetra(const RCP<TpetraMatrix> &A);

// Throws unless the matrix is a fill-complete CrsMatrix.
RCP<TpetraMatrix> asTpetra(const XpetraMatrix &matrix);

// Whether RBAMG made the matrix. Others may get new values in place.
bool isImmutable(const XpetraMatrix &matrix);

// Nothing is known of a matrix that RBAMG did not make.
Provenance provenanceOf(const XpetraMatrix &matrix);

// Collective.
RCP<const XpetraMap> mapOf(const rbamg_layout &layout, const RCP<const Comm> &comm);

} // namespace RBAMG
#endif
