// Tpetra's types on one node, and the launcher for that node.
#ifndef RBAMG_MUELU_PORTABLE_TPETRA_TYPES_HPP
#define RBAMG_MUELU_PORTABLE_TPETRA_TYPES_HPP

#include "kokkos/launch.hpp"
#include "muelu/types.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

namespace RBAMG::portable {

template <class N>
using OnNode = Launcher<typename N::device_type>;
template <class N>
using MapOn = Tpetra::Map<LO, GO, N>;
template <class N>
using VectorOn = Tpetra::Vector<Scalar, LO, GO, N>;
template <class N>
using CrsOn = Tpetra::CrsMatrix<Scalar, LO, GO, N>;

// Collective.
template <class N>
RCP<const MapOn<N>> mapOfIds(const std::vector<GO> &ids, const MapOn<N> &like) {
  return Teuchos::rcp(new MapOn<N>(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                   ids.data(), static_cast<LO>(ids.size()), like.getIndexBase(),
                                   like.getComm()));
}

} // namespace RBAMG::portable
#endif
