// The level data "Splitting" of the Kokkos path, and the matrices that its factories hand on.
#ifndef RBAMG_MUELU_PORTABLE_DEVICE_LEVEL_HPP
#define RBAMG_MUELU_PORTABLE_DEVICE_LEVEL_HPP

#include "kokkos/splitting.hpp"
#include "muelu/errors.hpp"
#include "muelu/factories/matrix_bridge.hpp"
#include "muelu/portable/matrices.hpp"

#include <MueLu_Factory.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>

namespace RBAMG::portable {

template <class N>
using XpetraOn = Xpetra::Matrix<Scalar, LO, GO, N>;

template <class N>
struct DeviceMatrix : Xpetra::CrsMatrixWrap<Scalar, LO, GO, N> {
  DeviceMatrix(const RCP<CrsOn<N>> &matrix, const Provenance &known)
      : Xpetra::CrsMatrixWrap<Scalar, LO, GO, N>(RCP<Xpetra::CrsMatrix<Scalar, LO, GO, N>>(
            new Xpetra::TpetraCrsMatrix<Scalar, LO, GO, N>(matrix))),
        provenance(known) {}
  const Provenance provenance;
};

template <class N>
RCP<XpetraOn<N>> wrap(const RCP<CrsOn<N>> &matrix, const Provenance &known = {}) {
  return Teuchos::rcp(new DeviceMatrix<N>(matrix, known));
}

template <class N>
Provenance knownOf(const XpetraOn<N> &matrix) {
  const auto *built = dynamic_cast<const DeviceMatrix<N> *>(&matrix);
  return built ? built->provenance : provenanceOf(matrix);
}

template <class N>
RCP<const CrsOn<N>> unwrap(const XpetraOn<N> &matrix) {
  using Inner = Xpetra::TpetraCrsMatrix<Scalar, LO, GO, N>;
  const auto *outer = dynamic_cast<const Xpetra::CrsMatrixWrap<Scalar, LO, GO, N> *>(&matrix);
  const auto *inner = outer ? dynamic_cast<const Inner *>(outer->getCrsMatrix().get()) : nullptr;
  if (!inner || !matrix.isFillComplete() ||
      !inner->getTpetra_CrsMatrix()->getCrsGraph()->getExporter().is_null()) {
    throw Error(Cause::Matrix, "RBAMG needs a Tpetra::CrsMatrix on which fillComplete was called, "
                               "and whose row map is its range map");
  }
  return inner->getTpetra_CrsMatrix();
}

// What Gauss-Seidel needs of a level.
template <class On>
struct Sweep {
  Kinds<On> half;
  Array<On, double> weight = {}; // of own rows; if empty, each row finds its own
  double guardedCoupling = 0;    // as for sweepsOnLevel
};

template <class N>
struct DeviceLevel {
  RCP<XpetraOn<N>> A;
  Propagator<OnNode<N>> T;
  Kinds<OnNode<N>> kind;
  int coarse = 0; // how many of the own rows are coarse
  Sweep<OnNode<N>> sweep;

  // The inputs "Splitting" and "A" of a factory, which must belong together.
  static RCP<DeviceLevel> of(MueLu::Level &level, const MueLu::Factory &reader) {
    const MueLu::FactoryBase *source = reader.GetFactory("Splitting").get();
    RCP<DeviceLevel> split;
    try {
      split = level.Get<RCP<DeviceLevel>>("Splitting", source);
    } catch (const Teuchos::bad_any_cast &) {
      throw Error(Cause::Option, "an RBAMG factory and its \"Splitting\" must have the same "
                                 "\"rbamg: execution\"");
    }
    if (level.Get<RCP<XpetraOn<N>>>("A", reader.GetFactory("A").get()).get() != split->A.get()) {
      throw Error(Cause::Option,
                  "an RBAMG factory and its \"Splitting\" must take \"A\" from the same factory");
    }
    return split;
  }
};

} // namespace RBAMG::portable
#endif
