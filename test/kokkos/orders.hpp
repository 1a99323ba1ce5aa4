// A launcher that runs the rows in ways that expose a dependence on their order.
#ifndef RBAMG_TEST_KOKKOS_ORDERS_HPP
#define RBAMG_TEST_KOKKOS_ORDERS_HPP

#include "kokkos/launch.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <random>
#include <thread>

namespace RBAMG::portable {

enum class Order { Native, Shuffled, Threads };

template <class Body>
struct InOrder {
  Body body;
  const int *order;
  KOKKOS_FUNCTION void operator()(int k) const { body(order[k]); }
};

struct TestLauncher : Launcher<Kokkos::DefaultExecutionSpace> {
  using Base = Launcher<Kokkos::DefaultExecutionSpace>;
  static constexpr bool onHost =
      Kokkos::SpaceAccessibility<Kokkos::HostSpace, Device::memory_space>::accessible;
  static inline Order order = Order::Native;
  static inline std::mt19937 random{1};

  template <class Body>
  static void forEach(const char *label, int count, const Body &body) {
    if (order == Order::Threads) {
      onThreads(count, body);
    } else if (order == Order::Shuffled) {
      const auto rows = shuffled(count);
      Base::forEach(label, count, InOrder<Body>{body, rows.data()});
      Kokkos::fence();
    } else {
      Base::forEach(label, count, body);
    }
  }

#if !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__)
  // The atomics of a Kokkos with only the Serial back end are plain operations.
  // NOLINTNEXTLINE(readability-non-const-parameter)
  KOKKOS_FUNCTION static uint32_t increment(uint32_t *count) {
    return order == Order::Threads ? __atomic_fetch_add(count, 1, __ATOMIC_RELAXED)
                                   : Base::increment(count);
  }
#endif

  static Array<Base, int> shuffled(int count) {
    std::vector<int> rows(count);
    std::iota(rows.begin(), rows.end(), 0);
    std::shuffle(rows.begin(), rows.end(), random);
    return toDevice<Base>(rows.data(), rows.size());
  }

  // Neighbouring rows go to different threads.
  static void onThreads(int count, const std::function<void(int)> &body) {
    constexpr int threads = 3;
    std::vector<std::thread> team;
    team.reserve(threads);
    for (int first = 0; first < std::min(threads, count); first++) {
      team.emplace_back([&body, first, count] {
        for (int i = first; i < count; i += threads) {
          body(i);
        }
      });
    }
    for (std::thread &thread : team) {
      thread.join();
    }
  }
};

} // namespace RBAMG::portable
#endif
