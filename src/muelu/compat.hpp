// Every difference between the Trilinos versions that RBAMG supports, and nothing else.
// The functions are templates so that this header needs no header of Tpetra or MueLu; they take
// Tpetra and Xpetra objects alike, unless they say otherwise.
#ifndef RBAMG_MUELU_COMPAT_HPP
#define RBAMG_MUELU_COMPAT_HPP

#include <Kokkos_Core.hpp>
#include <Trilinos_version.h>

#include <algorithm>
#include <cstddef>
#include <type_traits>

// Trilinos 13.4 renamed getNode* to getLocal*, and 14 removed the old names.
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
#define RBAMG_LOCAL(what) getLocal##what
#else
#define RBAMG_LOCAL(what) getNode##what
#endif

// Later versions compile MueLu's HierarchyManager into its library, which may hide members that a
// subclass needs. This header has their definitions.
#if __has_include(<MueLu_HierarchyManager_def.hpp>)
#define RBAMG_HIERARCHY_MANAGER_HEADER <MueLu_HierarchyManager_def.hpp>
#else
#define RBAMG_HIERARCHY_MANAGER_HEADER <MueLu_HierarchyManager.hpp>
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

// A Kokkos view, of the type that a Tpetra matrix wants, of an array that outlives it. Tpetra
// refuses a view that owns nothing, so this one shares the ownership of a token. Where that cannot
// be (device memory, another item type), it is a copy.
template <class View, class Item>
View viewOfArray(Item *items, std::size_t count) {
  using Writable = typename View::non_const_type;
  if constexpr (std::is_same_v<typename Writable::value_type, Item> &&
                std::is_same_v<typename View::memory_space, Kokkos::HostSpace>) {
    const Writable token("RBAMG token", 1);
    const Writable unowned(items, count);
#if KOKKOS_VERSION < 40700 || defined(KOKKOS_ENABLE_IMPL_VIEW_LEGACY)
    return Writable(token.impl_track(), unowned.impl_map());
#else
    // Kokkos 4.7 rebuilt its views on mdspan, whose handle carries the ownership.
    using Handle = std::decay_t<decltype(token.data_handle())>;
    return Writable(Handle(token.impl_track(), items), unowned.mapping());
#endif
  }
  Writable copy(Kokkos::view_alloc(Kokkos::WithoutInitializing, "RBAMG array"), count);
  const auto host = Kokkos::create_mirror_view(copy);
  std::copy_n(items, count, host.data());
  Kokkos::deep_copy(copy, host);
  return copy;
}

// Starts a Belos::CGIter from a residual. Trilinos 16.1 takes it beside the state, not in it.
template <class Iteration, class Residual>
void startCg(Iteration &cg, const Residual &residual) {
  auto state = cg.getState();
  if constexpr (std::is_invocable_v<decltype(&Iteration::initializeCG), Iteration &,
                                    decltype(state) &>) {
    state.R = residual;
    cg.initializeCG(state);
  } else {
    cg.initializeCG(state, residual);
  }
}

} // namespace RBAMG::compat

#undef RBAMG_LOCAL
#endif
