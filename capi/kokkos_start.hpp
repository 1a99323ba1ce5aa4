// Starts Kokkos for a host that has not.
#ifndef RBAMG_CAPI_KOKKOS_START_HPP
#define RBAMG_CAPI_KOKKOS_START_HPP

#include <Kokkos_Core.hpp>
#include <Tpetra_Details_initializeKokkos.hpp>

#include <algorithm>
#include <cstdlib>
#include <memory>

#ifdef KOKKOS_ENABLE_OPENMP
#include <omp.h>
#endif

namespace RBAMG {

// Left alone, OpenMP gives each rank a thread for every core that it may use, and ranks that share
// cores spin against each other. So Kokkos gets `threads`, unless the environment names a number.
inline void startKokkos([[maybe_unused]] int threads) {
#ifdef KOKKOS_ENABLE_OPENMP
  const int ofHost = omp_get_max_threads();
  const auto restore = [](const int *count) { omp_set_num_threads(*count); };
  const std::unique_ptr<const int, decltype(restore)> afterwards(&ofHost, restore);
  if (!std::getenv("OMP_NUM_THREADS")) {
    omp_set_num_threads(std::max(threads, 1));
  }
#endif
  Tpetra::Details::initializeKokkos();
}

} // namespace RBAMG
#endif
