# Header-only. Kokkos is that of Trilinos or, without Trilinos, one that Kokkos_ROOT or Kokkos_DIR
# names.
if(RBAMG_WITH_TRILINOS)
  set(kokkos RBAMG::trilinos)
elseif(Kokkos_ROOT OR Kokkos_DIR)
  find_package(Kokkos REQUIRED)
  set(kokkos Kokkos::kokkos)
else()
  return()
endif()

add_library(rbamg_kokkos INTERFACE)
target_link_libraries(rbamg_kokkos INTERFACE ${kokkos})
