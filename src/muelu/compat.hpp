// Every difference between the Trilinos versions that RBAMG supports, and nothing else.
// The functions are templates so that this header needs none of Trilinos's heavy ones; they take
// Tpetra and Xpetra objects alike, unless they say otherwise.
#ifndef RBAMG_MUELU_COMPAT_HPP
#define RBAMG_MUELU_COMPAT_HPP

#include <Trilinos_version.h>

#include <cstddef>

// Trilinos 13.4 renamed getNode* to getLocal*, and 14 removed the old names.
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
#define RBAMG_LOCAL(what) getLocal##what
#else
#define RBAMG_LOCAL(what) getNode##what
#endif

namespace RBAMG::compat {

template <class Map>
std::size_t localSize(const Map &map) {
  return map.RBAMG_LOCAL(NumElements)();
}

// The map's global indices on this rank. A contiguous map builds and keeps the list.
template <class Map>
auto localElements(const Map &map) {
  return map.RBAMG_LOCAL(ElementList)();
}

template <class Matrix>
std::size_t localRows(const Matrix &matrix) {
  return matrix.RBAMG_LOCAL(NumRows)();
}

template <class Matrix>
std::size_t localEntries(const Matrix &matrix) {
  return matrix.RBAMG_LOCAL(NumEntries)();
}

} // namespace RBAMG::compat

#undef RBAMG_LOCAL
#endif
