// A relaxation seen through a basis: its coarse history, memory term and compatible sweeps.
// The counterpart of core/history.h. All functions are collective, and vectors hold the own rows.
#ifndef RBAMG_KOKKOS_HISTORY_HPP
#define RBAMG_KOKKOS_HISTORY_HPP

#include "kernels/history.h"
#include "kokkos/relaxation.hpp"

namespace RBAMG::portable {

// P and its dual, each with the halo of its columns.
template <class On>
struct Basis {
  Basis(const WithHalo<On> &prolongator, const WithHalo<On> &itsDual)
      : P(prolongator), dual(itsDual), memory(uninitialized<On, double>(P.local.rows)),
        fine(uninitialized<On, double>(dual.halo->size())),
        coarse(uninitialized<On, double>(P.halo->size())),
        present(uninitialized<On, double>(dual.local.rows)) {}

  WithHalo<On> P, dual;
  Array<On, double> memory, fine, coarse, present; // work
};

// v <- v + factor w.
template <class On>
void addScaled(int count, double factor, const double *w, double *v) {
  On::forEach(
      "RBAMG add", count, KOKKOS_LAMBDA(int i) { v[i] += factor * w[i]; });
}

// part <- P† v.
template <class On>
void coarsePart(const Basis<On> &basis, const double *v, double *part) {
  const rbamg_csr dual = basis.dual.local.csr();
  if (basis.dual.halo->shared) {
    copy<On>(basis.P.local.rows, v, basis.fine.data());
    update(*basis.dual.halo, basis.fine.data());
    v = basis.fine.data();
  }
  On::forEach(
      "RBAMG coarse part", dual.rows,
      KOKKOS_LAMBDA(int c) { part[c] = rbamg_coarse_part_row(rbamg_row_of(&dual, c), v); });
}

// v <- Q Q† v.
template <class On>
void keepFinePart(const Basis<On> &basis, double *v) {
  const rbamg_csr P = basis.P.local.csr();
  double *part = basis.coarse.data();
  coarsePart(basis, v, part);
  update(*basis.P.halo, part);
  On::forEach(
      "RBAMG fine part", P.rows,
      KOKKOS_LAMBDA(int i) { v[i] = rbamg_fine_part_row(rbamg_row_of(&P, i), v[i], part); });
}

// The history gets P† x before each sweep: depth times the own coarse rows.
template <class On>
void relaxWithHistory(const Relaxation<On> &M, const Basis<On> &basis, int depth, bool zeroGuess,
                      const double *b, double *x, double *history) {
  const int coarse = basis.dual.local.rows;
  for (int l = 0; l < depth; l++, history += coarse, zeroGuess = false) {
    if (zeroGuess) {
      copy<On>(coarse, nullptr, history);
    } else {
      coarsePart(basis, x, history);
    }
    relax(M, Side::Before, 1, zeroGuess, b, x);
  }
}

// Adds the memory term h, by Horner's rule. After a coarse correction P e, it adds h + (P' - P) e.
template <class On>
void addMemory(const Relaxation<On> &M, const Basis<On> &basis, int depth, const double *history,
               double *x) {
  const rbamg_csr P = basis.P.local.csr();
  const int coarse = basis.dual.local.rows;
  double *present = basis.present.data();
  double *shift = basis.coarse.data();
  double *h = basis.memory.data();
  coarsePart(basis, x, present);
  copy<On>(P.rows, nullptr, h);
  for (int l = 0; l < depth; l++, history += coarse) {
    On::forEach(
        "RBAMG shift", coarse, KOKKOS_LAMBDA(int c) { shift[c] = present[c] - history[c]; });
    update(*basis.P.halo, shift);
    On::forEach(
        "RBAMG Horner", P.rows,
        KOKKOS_LAMBDA(int i) { h[i] = rbamg_horner_row(rbamg_row_of(&P, i), h[i], shift); });
    relax(M, Side::Before, 1, false, nullptr, h);
    keepFinePart(basis, h);
  }
  addScaled<On>(P.rows, 1, h, x);
}

// Sweeps x <- x + Q Q† M (b - A x).
template <class On>
void relaxCompatibly(const Relaxation<On> &M, const Basis<On> &basis, int depth, bool zeroGuess,
                     const double *b, double *x) {
  const int rows = basis.P.local.rows;
  double *step = basis.memory.data();
  if (zeroGuess) {
    relax(M, Side::Before, 1, true, b, x);
    keepFinePart(basis, x);
  }
  for (int l = zeroGuess ? 1 : 0; l < depth; l++) {
    copy<On>(rows, x, step);
    relax(M, Side::Before, 1, false, b, step);
    addScaled<On>(rows, -1, x, step);
    keepFinePart(basis, step);
    addScaled<On>(rows, 1, step, x);
  }
}

} // namespace RBAMG::portable
#endif
