// What the algorithms of this folder ask of other ranks. src/muelu provides it through Tpetra.
#ifndef RBAMG_KOKKOS_HALO_HPP
#define RBAMG_KOKKOS_HALO_HPP

#include "kokkos/launch.hpp"

#include <cstdint>

namespace RBAMG::portable {

// As it stands, the halo of a single rank. All functions are collective, on device pointers.
template <class On>
struct Halo {
  explicit Halo(int rows) : owned(rows) {}
  Halo(const Halo &) = delete;
  Halo &operator=(const Halo &) = delete;
  virtual ~Halo() = default;

  // Copies ofSent to the ofGhosts of the ranks that see those points.
  virtual void forward() const {}
  // Sets ofSent to the sums of the ofGhosts of those ranks.
  virtual void reverse() const {}
  virtual double largest(double mine) const { return mine; }
  virtual int64_t sumOverLowerRanks(int /* mine */) const { return 0; }

  int ghosts() const { return static_cast<int>(ofGhosts.size()); }
  int sends() const { return static_cast<int>(sent.size()); }
  int size() const { return owned + ghosts(); }

  int owned;
  bool shared = false; // whether there are other ranks
  Array<On, int> sent; // the own points that other ranks see, each once
  Array<On, double> ofSent, ofGhosts;
};

// Collective. Calls take(g, give(i)) for each ghost g, counted from 0, where i is the owner's index
// of that point. Values travel as doubles, which hold any index exactly.
template <class On, class Give, class Take>
void exchange(const Halo<On> &halo, const Give &give, const Take &take) {
  if (!halo.shared) {
    return;
  }
  const int *sent = halo.sent.data();
  double *ofSent = halo.ofSent.data();
  const double *ofGhosts = halo.ofGhosts.data();
  On::forEach(
      "RBAMG pack", halo.sends(), KOKKOS_LAMBDA(int k) { ofSent[k] = give(sent[k]); });
  halo.forward();
  On::forEach(
      "RBAMG unpack", halo.ghosts(), KOKKOS_LAMBDA(int g) { take(g, ofGhosts[g]); });
}

// Collective. Fills the ghost part of an array from the owners.
template <class On, class Item>
void update(const Halo<On> &halo, Item *values) {
  Item *ghosts = values + halo.owned;
  exchange(
      halo, KOKKOS_LAMBDA(int i) { return static_cast<double>(values[i]); },
      KOKKOS_LAMBDA(int g, double value) { ghosts[g] = static_cast<Item>(value); });
}

// Collective. Adds the ghost part of an array to the owners' entries.
template <class On>
void accumulate(const Halo<On> &halo, double *values) {
  if (!halo.shared) {
    return;
  }
  const int *sent = halo.sent.data();
  const double *ofSent = halo.ofSent.data();
  Kokkos::deep_copy(halo.ofGhosts, Array<On, double>(values + halo.owned, halo.ghosts()));
  halo.reverse();
  On::forEach(
      "RBAMG add ghosts", halo.sends(), KOKKOS_LAMBDA(int k) { values[sent[k]] += ofSent[k]; });
}

} // namespace RBAMG::portable
#endif
