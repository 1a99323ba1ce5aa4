// Jacobi sweeps that keep the coarse part of their history, and the memory term made from it.
#ifndef RBAMG_KOKKOS_HISTORY_HPP
#define RBAMG_KOKKOS_HISTORY_HPP

#include "kernels/history.h"
#include "kokkos/relaxation.hpp"

namespace RBAMG::portable {

// P and its dual, each with the halo of its columns.
template <class On>
struct Basis {
  Matrix<On> P, dual;
  std::shared_ptr<const Halo<On>> coarse, fine;
};

// Collective. P† x, of own points and ghosts. x has room for its ghosts.
template <class On>
Array<On, double> coarsePart(const Basis<On> &basis, double *x) {
  Array<On, double> parts = uninitialized<On, double>(basis.coarse->size());
  const rbamg_csr dual = basis.dual.csr();
  double *part = parts.data();
  update(*basis.fine, x);
  On::forEach(
      "RBAMG coarse part", dual.rows,
      KOKKOS_LAMBDA(int c) { part[c] = rbamg_coarse_part_row(rbamg_row_of(&dual, c), x); });
  update(*basis.coarse, part);
  return parts;
}

// Collective. Relaxes x with either Jacobi method, and returns P† x before each sweep and after the
// last. x has room for the ghosts of the basis.
template <class On>
std::vector<Array<On, double>> relaxWithHistory(const Relaxation<On> &relaxation,
                                                const Basis<On> &basis, int sweeps, const double *b,
                                                double *x) {
  std::vector<Array<On, double>> history = {coarsePart(basis, x)};
  for (int sweep = 0; sweep < sweeps; sweep++) {
    jacobiSweep(relaxation, b, x);
    history.push_back(coarsePart(basis, x));
  }
  return history;
}

// Collective. The memory term h, by Horner's rule.
template <class On>
Array<On, double> memoryOf(const Relaxation<On> &relaxation, const Basis<On> &basis,
                           const std::vector<Array<On, double>> &history) {
  Array<On, double> memory = zeros<On, double>(basis.fine->size());
  const auto shifts = uninitialized<On, double>(basis.coarse->size());
  const rbamg_csr P = basis.P.csr();
  const double *last = history.back().data();
  double *shift = shifts.data();
  double *h = memory.data();
  for (size_t l = 0; l + 1 < history.size(); l++) {
    const double *earlier = history[l].data();
    On::forEach(
        "RBAMG shift", basis.coarse->size(),
        KOKKOS_LAMBDA(int c) { shift[c] = last[c] - earlier[c]; });
    On::forEach(
        "RBAMG Horner", P.rows,
        KOKKOS_LAMBDA(int i) { h[i] = rbamg_horner_row(rbamg_row_of(&P, i), h[i], shift); });
    jacobiSweep(relaxation, nullptr, h);
    const auto parts = coarsePart(basis, h);
    const double *part = parts.data();
    On::forEach(
        "RBAMG fine part", P.rows,
        KOKKOS_LAMBDA(int i) { h[i] = rbamg_fine_part_row(rbamg_row_of(&P, i), h[i], part); });
  }
  return memory;
}

} // namespace RBAMG::portable
#endif
