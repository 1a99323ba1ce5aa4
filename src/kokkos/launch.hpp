// Arrays on a Kokkos device, and the three ways to run over rows: for each, largest and scan.
//
// Everything in this folder takes such a launcher as its parameter `On`. Bodies capture plain
// pointers, as the row kernels take them. nvcc allows no device lambda in a constructor or a
// private member, so the algorithms are free functions.
#ifndef RBAMG_KOKKOS_LAUNCH_HPP
#define RBAMG_KOKKOS_LAUNCH_HPP

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace RBAMG::portable {

template <class Body>
struct LargestOf {
  Body body;
  KOKKOS_FUNCTION void operator()(int i, double &largest) const {
    const double value = body(i);
    largest = value > largest ? value : largest;
  }
};

template <class Count>
struct ExclusiveSum {
  Count *counts;
  KOKKOS_FUNCTION void operator()(int i, Count &sum, bool final) const {
    const Count count = counts[i];
    if (final) {
      counts[i] = sum;
    }
    sum += count;
  }
};

// The parameter is an execution space or a Kokkos::Device.
template <class SpaceOrDevice>
struct Launcher {
  using Space = typename SpaceOrDevice::execution_space;
  using Device = Kokkos::Device<Space, typename SpaceOrDevice::memory_space>;
  using Range = Kokkos::RangePolicy<Space, Kokkos::IndexType<int>>;

  template <class Body>
  static void forEach(const char *label, int count, const Body &body) {
    Kokkos::parallel_for(label, Range(0, count), body);
  }

  // At least 0. Unlike a sum of reals, a maximum does not depend on the order.
  template <class Body>
  static double largest(const char *label, int count, const Body &body) {
    double result = 0;
    Kokkos::parallel_reduce(label, Range(0, count), LargestOf<Body>{body},
                            Kokkos::Max<double>(result));
    return result > 0 ? result : 0;
  }

  // Within a body. Adds one atomically, and returns the count before.
  KOKKOS_FUNCTION static uint32_t increment(uint32_t *count) {
    return Kokkos::atomic_fetch_add(count, uint32_t{1});
  }

  // Replaces each count by the sum of those before it.
  template <class Count>
  static void scan(int size, Count *counts) {
    Kokkos::parallel_scan("RBAMG scan", Range(0, size), ExclusiveSum<Count>{counts});
  }
};

template <class On, class Item>
using Array = Kokkos::View<Item *, typename On::Device>;

template <class On, class Item>
Array<On, Item> zeros(std::size_t size) {
  return Array<On, Item>("RBAMG array", size);
}

template <class On, class Item>
Array<On, Item> uninitialized(std::size_t size) {
  return Array<On, Item>(Kokkos::view_alloc(Kokkos::WithoutInitializing, "RBAMG array"), size);
}

template <class On, class Item>
Array<On, Item> toDevice(const Item *items, std::size_t size) {
  Array<On, Item> array = uninitialized<On, Item>(size);
  Kokkos::deep_copy(array, Kokkos::View<const Item *, Kokkos::HostSpace>(items, size));
  return array;
}

template <class On, class Item>
std::vector<Item> toHost(const Item *items, std::size_t size) {
  std::vector<Item> copy(size);
  Kokkos::deep_copy(Kokkos::View<Item *, Kokkos::HostSpace>(copy.data(), size),
                    Array<On, const Item>(items, size));
  return copy;
}

// Within the device. A null source stands for zeros.
template <class On>
void copy(int count, const double *from, double *to) {
  On::forEach(
      "RBAMG copy", count, KOKKOS_LAMBDA(int i) { to[i] = from ? from[i] : 0; });
}

// Turns the counts of the rows into their starts, and returns the total, which goes last.
template <class On, class Count>
Count countsToStarts(int rows, Count *counts) {
  On::scan(rows + 1, counts);
  return toHost<On>(counts + rows, 1)[0];
}

// The items for which keep(item) holds, in their order. It is called once for each. Null items
// stand for 0, 1, 2 and so on.
template <class On, class Keep>
Array<On, int> keepWhere(int count, const int *item, const Keep &keep) {
  const auto places = uninitialized<On, int>(count + std::size_t{1});
  int *place = places.data();
  On::forEach(
      "RBAMG mark kept", count + 1,
      KOKKOS_LAMBDA(int k) { place[k] = k < count && keep(item ? item[k] : k); });
  Array<On, int> result = uninitialized<On, int>(countsToStarts<On>(count, place));
  int *kept = result.data();
  On::forEach(
      "RBAMG keep", count, KOKKOS_LAMBDA(int k) {
        if (place[k] != place[k + 1]) {
          kept[place[k]] = item ? item[k] : k;
        }
      });
  return result;
}

} // namespace RBAMG::portable
#endif
